#include "tools/pmc/client.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#include "os/batch.h"
#include "os/local_socket.h"
#include "os/settings.h"
#include "ptp/tlv.h"

/* The values of `allow_unauth`. */
#define ALLOW_UNSIGNED 1
#define ALLOW_ANY 2

struct client {
	struct client_setup setup;
	int port; /* Whose options apply. */
	struct keyring *keys;
	struct port_id identity;
	uint16_t sequence;

	struct bound_socket local;
	struct local_address server;

	struct sockets network;
	struct batch *batch; /* NULL on a local socket. */
};

static int64_t option(const struct client *c, enum option_id id)
{
	return config_int(c->setup.config, c->port, id);
}

bool client_set_transport_specific(struct config *config, const char *hex,
				   const struct log *log)
{
	char decimal[sizeof("15")];
	char *end;
	unsigned long value = strtoul(hex, &end, 16);

	if (end == hex || *end || value > 0xf) {
		log_error(log, "-t takes 0 to f in hex, not '%s'", hex);
		return false;
	}
	snprintf(decimal, sizeof(decimal), "%lu", value);
	return config_override(config, "transportSpecific", decimal);
}

/* Without an `spp` of our own, the ports' keys are none of our business. */
static bool load_keys(struct client *c)
{
	return option(c, OPT_SPP) == NO_SPP ||
	       settings_load_keys(c->setup.config, c->setup.log, &c->keys);
}

static bool open_network(struct client *c, const char *interface)
{
	struct device device;
	const struct sockets_setup setup = {
		.config = c->setup.config,
		.port = c->port,
		.device = &device,
		.log = c->setup.log,
	};
	int error = device_find(interface, &device);

	if (error) {
		device_explain(interface, error, c->setup.log);
		return false;
	}
	c->identity = (struct port_id){ clock_id_from_mac(device.mac), 1 };
	c->batch = batch_create();
	if (!c->batch)
		log_error(c->setup.log, "out of memory");
	return c->batch && sockets_open(&c->network, &setup) == 0;
}

static int section_of(const struct config *config, const char *interface)
{
	for (int port = 0; interface && port < config_port_count(config);
	     port++) {
		if (strcmp(config_port_name(config, port), interface) == 0)
			return port;
	}
	return GLOBAL;
}

struct client *client_create(const struct client_setup *setup,
			     const char *interface)
{
	struct client *c = malloc(sizeof(*c));

	if (!c) {
		log_error(setup->log, "out of memory");
		return NULL;
	}
	*c = (struct client){
		.setup = *setup,
		.port = section_of(setup->config, interface),
		.local = BOUND_SOCKET_CLOSED,
		.network = SOCKETS_CLOSED,
	};
	if (load_keys(c) && (!interface || open_network(c, interface)))
		return c;
	client_destroy(c);
	return NULL;
}

void client_destroy(struct client *c)
{
	if (!c)
		return;
	local_socket_close(&c->local);
	sockets_close(&c->network);
	batch_destroy(c->batch);
	keyring_destroy(c->keys);
	free(c);
}

int client_bind(struct client *c, const char *own_path, const char *server,
		struct port_id identity)
{
	const char *read_only =
		config_string(c->setup.config, GLOBAL, OPT_UDS_RO_ADDRESS);
	enum option_id mode = strcmp(own_path, read_only) == 0
				      ? OPT_UDS_RO_FILE_MODE
				      : OPT_UDS_FILE_MODE;

	local_socket_close(&c->local);
	c->server = local_address_of(server);
	c->identity = identity;
	return local_socket_open(&c->local, own_path, option(c, mode));
}

static int transmit(const struct client *c, const uint8_t *bytes, size_t length)
{
	const struct outgoing packet = {
		.bytes = bytes,
		.length = length,
		.destination = TO_PRIMARY_GROUP,
	};

	if (c->batch)
		return sockets_send(&c->network, &packet);
	return local_socket_send(&c->local, &c->server, bytes, length);
}

int client_send(struct client *c, enum management_action action,
		struct port_id target, uint8_t hops, const uint8_t *tlv,
		size_t length)
{
	const struct msg m = {
		.type = MSG_MANAGEMENT,
		.transport_specific = option(c, OPT_TRANSPORT_SPECIFIC),
		.minor_version = option(c, OPT_PTP_MINOR_VERSION),
		.domain = option(c, OPT_DOMAIN_NUMBER),
		.source = c->identity,
		.sequence = c->sequence++,
		.log_interval = NO_INTERVAL,
		.peer = target,
		.management = { hops, hops, action },
		.tlvs = tlv,
		.tlvs_length = length,
	};
	uint8_t bytes[MSG_MAX_LENGTH];
	size_t size = msg_encode(&m, bytes, sizeof(bytes));
	int error;

	if (size && c->keys)
		size = auth_sign(c->keys, option(c, OPT_SPP),
				 option(c, OPT_ACTIVE_KEY_ID), bytes, size,
				 sizeof(bytes));
	error = size ? transmit(c, bytes, size) : -EMSGSIZE;
	return error ? error : m.sequence;
}

static enum socket_role listening_role(const struct client *c)
{
	return c->network.fd[SOCKET_GENERAL] >= 0 ? SOCKET_GENERAL
						  : SOCKET_EVENT;
}

int client_descriptor(const struct client *c)
{
	return c->batch ? c->network.fd[listening_role(c)] : c->local.fd;
}

static bool is_credible(const struct client *c, const struct msg *m)
{
	int64_t allowed = option(c, OPT_ALLOW_UNAUTH);
	struct reader signature;

	if (!c->keys || allowed == ALLOW_ANY)
		return true;
	if (!tlv_find(m->tlvs, m->tlvs_length, TLV_AUTHENTICATION, &signature))
		return allowed == ALLOW_UNSIGNED;
	return auth_verify(c->keys, option(c, OPT_SPP), m);
}

static void deliver(const struct client *c, const uint8_t *bytes, size_t length)
{
	struct msg m;
	enum msg_verdict verdict = msg_decode(bytes, length, &m);

	if (verdict == MSG_MALFORMED)
		log_error(c->setup.log, "bad message");
	if (verdict != MSG_VALID ||
	    (m.type != MSG_MANAGEMENT && m.type != MSG_SIGNALING))
		return;
	if (is_credible(c, &m))
		c->setup.receive(c->setup.context, &m);
	else
		log_error(c->setup.log, "auth: bad message from %s",
			  port_id_format(m.source).text);
}

static void read_network(struct client *c)
{
	struct incoming packets[BATCH_SIZE];
	int count = batch_read_packets(c->batch, &c->network, listening_role(c),
				       packets);

	for (int i = 0; i < count; i++)
		deliver(c, packets[i].bytes, packets[i].length);
}

static void read_local(struct client *c)
{
	uint8_t bytes[MSG_MAX_LENGTH];
	struct local_address from;

	for (int i = 0; i < BATCH_SIZE; i++) {
		ssize_t length = local_socket_receive(&c->local, &from, bytes,
						      sizeof(bytes));

		if (length < 0)
			return;
		deliver(c, bytes, length);
	}
}

void client_read(struct client *c)
{
	if (c->batch)
		read_network(c);
	else
		read_local(c);
}

struct port_id client_identity(const struct client *c)
{
	return c->identity;
}
