#include "ptp/auth_key.h"

#include "msg.h"

#define CORRECTION_LENGTH 8
#define CORRECTION_END (MSG_CORRECTION_OFFSET + CORRECTION_LENGTH)

const struct auth_algorithm auth_algorithms[AUTH_ALGORITHM_COUNT] = {
	{ "SHA256-128", &nettle_hmac_sha256, 0, SHA256_DIGEST_SIZE / 2 },
	{ "SHA256", &nettle_hmac_sha256, 0, SHA256_DIGEST_SIZE },
	{ "AES128", &nettle_cmac_aes128, AES128_KEY_SIZE, CMAC128_DIGEST_SIZE },
	{ "AES256", &nettle_cmac_aes256, AES256_KEY_SIZE, CMAC128_DIGEST_SIZE },
};

void auth_key_init(struct auth_key *key, const struct auth_algorithm *algorithm,
		   const uint8_t *secret, size_t length)
{
	key->algorithm = algorithm;
	/* The generic call knows only one length of key. */
	if (algorithm->key_length)
		algorithm->mac->set_key(&key->schedule, secret);
	else
		hmac_sha256_set_key(&key->schedule.hmac, length, secret);
}

void auth_key_digest(const struct auth_key *key, const uint8_t *message,
		     size_t covered, bool mutable, uint8_t *icv)
{
	static const uint8_t no_correction[CORRECTION_LENGTH];
	const struct nettle_mac *mac = key->algorithm->mac;
	union mac_state state = key->schedule;

	if (mutable) {
		mac->update(&state, MSG_CORRECTION_OFFSET, message);
		mac->update(&state, CORRECTION_LENGTH, no_correction);
		message += CORRECTION_END;
		covered -= CORRECTION_END;
	}
	mac->update(&state, covered, message);
	mac->digest(&state, key->algorithm->icv_length, icv);
	explicit_bzero(&state, sizeof(state));
}
