/* The inside of struct keyring: security associations and their keys. */
#ifndef PTP_SA_KEYRING_H
#define PTP_SA_KEYRING_H

#include "ptp/auth.h"
#include "ptp/auth_key.h"

#define SPP_COUNT 256

struct numbered_key {
	struct numbered_key *next;
	uint32_t id;
	struct auth_key key;
};

struct association {
	struct numbered_key *keys;
	uint16_t seqid_window;
	bool allow_mutable;
	bool defined;
};

struct keyring {
	struct association by_spp[SPP_COUNT];
};

/* Each takes a NULL first argument, and gives NULL if there is none. */
const struct association *keyring_association(const struct keyring *keys,
					      int spp);
const struct auth_key *association_key(const struct association *sa,
				       uint32_t id);

#endif
