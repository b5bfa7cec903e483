/* One key, ready to compute integrity check values (ICVs). */
#ifndef PTP_AUTH_KEY_H
#define PTP_AUTH_KEY_H

#include <nettle/cmac.h>
#include <nettle/hmac.h>

#include "base/bytes.h"

#define ICV_MAX_LENGTH SHA256_DIGEST_SIZE
#define AUTH_ALGORITHM_COUNT 4

struct auth_algorithm {
	const char *name; /* As an sa_file spells it. */
	const struct nettle_mac *mac;
	size_t key_length; /* In bytes; 0 if any will do. */
	size_t icv_length;
};

extern const struct auth_algorithm auth_algorithms[AUTH_ALGORITHM_COUNT];

union mac_state {
	struct hmac_sha256_ctx hmac;
	struct cmac_aes128_ctx cmac128;
	struct cmac_aes256_ctx cmac256;
};

struct auth_key {
	const struct auth_algorithm *algorithm;
	union mac_state schedule; /* As secret as the key itself. */
};

/* @length must suit @algorithm. */
void auth_key_init(struct auth_key *key, const struct auth_algorithm *algorithm,
		   const uint8_t *secret, size_t length);

/*
 * Writes the ICV of the first @covered bytes of a message, which include its
 * header. With @mutable, the correction field counts as zero.
 */
void auth_key_digest(const struct auth_key *key, const uint8_t *message,
		     size_t covered, bool mutable, uint8_t *icv);

#endif
