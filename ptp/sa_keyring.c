#include "ptp/sa_keyring.h"

#include <inttypes.h>
#include <stdlib.h>

const struct association *keyring_association(const struct keyring *keys,
					      int spp)
{
	if (!keys || spp < 0 || spp >= SPP_COUNT || !keys->by_spp[spp].defined)
		return NULL;
	return &keys->by_spp[spp];
}

const struct auth_key *association_key(const struct association *sa,
				       uint32_t id)
{
	if (!sa)
		return NULL;
	for (const struct numbered_key *k = sa->keys; k; k = k->next) {
		if (k->id == id)
			return &k->key;
	}
	return NULL;
}

void keyring_destroy(struct keyring *keys)
{
	if (!keys)
		return;
	for (int spp = 0; spp < SPP_COUNT; spp++) {
		struct numbered_key *next;

		for (struct numbered_key *k = keys->by_spp[spp].keys; k;
		     k = next) {
			next = k->next;
			explicit_bzero(k, sizeof(*k));
			free(k);
		}
	}
	free(keys);
}

static bool serves_port(const struct keyring *keys, const struct config *c,
			int port, const struct log *log)
{
	int spp = (int)config_int(c, port, OPT_SPP);
	uint32_t id = config_int(c, port, OPT_ACTIVE_KEY_ID);
	const struct association *sa = keyring_association(keys, spp);
	const char *file = config_string(c, GLOBAL, OPT_SA_FILE);
	const char *section = config_port_name(c, port);

	if (spp == NO_SPP || association_key(sa, id))
		return true;
	if (!keys)
		log_error(log, "%s: spp needs an sa_file", section);
	else if (!sa)
		log_error(log, "%s: %s has no association with spp %d", section,
			  file, spp);
	else
		log_error(log,
			  "%s: %s has no key under spp %d for active_key_id "
			  "%" PRIu32,
			  section, file, spp, id);
	return false;
}

bool keyring_serves(const struct keyring *keys, const struct config *c,
		    const struct log *log)
{
	for (int port = GLOBAL; port < config_port_count(c); port++) {
		if (!serves_port(keys, c, port, log))
			return false;
	}
	return true;
}

unsigned int keyring_seqid_window(const struct keyring *keys, int spp)
{
	const struct association *sa = keyring_association(keys, spp);

	return sa ? sa->seqid_window : 0;
}
