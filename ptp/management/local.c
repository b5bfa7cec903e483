#include "ptp/management/local.h"

#include <errno.h>

#include "ptp/auth.h"

static int64_t option(const struct instance *instance, enum option_id id)
{
	return config_int(instance->config, GLOBAL, id);
}

static bool is_ours(const struct instance *instance, const struct msg *m)
{
	return m->type == MSG_MANAGEMENT && m->domain == instance->own.domain &&
	       (m->transport_specific ==
			option(instance, OPT_TRANSPORT_SPECIFIC) ||
		option(instance, OPT_IGNORE_TRANSPORT_SPECIFIC));
}

static bool refuse(const struct instance *instance,
		   struct log_limit *complaints, const char *why)
{
	if (log_limit_allows(complaints, instance->now))
		log_error(instance->log, "port 0: %s", why);
	return false;
}

bool local_accept(const struct instance *instance, struct log_limit *complaints,
		  const uint8_t *bytes, size_t length, struct msg *out)
{
	enum msg_verdict verdict = msg_decode(bytes, length, out);
	int spp = option(instance, OPT_SPP);

	if (verdict == MSG_MALFORMED)
		return refuse(instance, complaints, "bad message");
	if (verdict != MSG_VALID || !is_ours(instance, out))
		return false;
	if (spp != NO_SPP && !auth_verify(instance->keys, spp, out))
		return refuse(instance, complaints, "auth: bad message");
	return true;
}

size_t local_encode(const struct instance *instance, const struct msg *m,
		    uint8_t out[MSG_MAX_LENGTH])
{
	int spp = option(instance, OPT_SPP);
	struct msg copy = *m;
	size_t length;

	copy.transport_specific = option(instance, OPT_TRANSPORT_SPECIFIC);
	copy.minor_version = option(instance, OPT_PTP_MINOR_VERSION);
	length = msg_encode(&copy, out, MSG_MAX_LENGTH);
	if (!length || spp == NO_SPP)
		return length;
	return auth_sign(instance->keys, spp,
			 option(instance, OPT_ACTIVE_KEY_ID), out, length,
			 MSG_MAX_LENGTH);
}

int local_send(const struct instance *instance, enum local_socket socket,
	       const struct local_address *to, const struct msg *m)
{
	uint8_t bytes[MSG_MAX_LENGTH];
	size_t length = local_encode(instance, m, bytes);

	if (!length)
		return -EMSGSIZE;
	return host_call(instance->host, send_local, socket, to, bytes, length);
}
