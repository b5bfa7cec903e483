/* An sa_file. Each key that it yields must sign, and notice an altered byte. */
#include "ptp/sa_keyring.h"
#include "tests/fuzz/harness.h"

#define SEQUENCE_OFFSET 30

static bool verifies(const struct keyring *keys, int spp, const uint8_t *bytes,
		     size_t length)
{
	struct msg m;

	REQUIRE(msg_decode(bytes, length, &m) == MSG_VALID);
	return auth_verify(keys, spp, &m);
}

static void check_key(const struct keyring *keys, int spp, uint32_t id)
{
	const struct msg sync = { .type = MSG_SYNC };
	uint8_t bytes[MSG_MAX_LENGTH];
	size_t length = msg_encode(&sync, bytes, sizeof(bytes));

	REQUIRE(id > 0);
	length = auth_sign(keys, spp, id, bytes, length, sizeof(bytes));
	REQUIRE(verifies(keys, spp, bytes, length));
	bytes[SEQUENCE_OFFSET] ^= 1;
	REQUIRE(!verifies(keys, spp, bytes, length));
}

int LLVMFuzzerTestOneInput(const uint8_t *input, size_t size)
{
	struct complaints complaints = { 0 };
	struct log log = log_into(&complaints);
	struct keyring *keys = keyring_parse(FUZZED_FILE, input, size, &log);

	require_explained(keys, &complaints);
	for (int spp = 0; keys && spp < SPP_COUNT; spp++) {
		const struct numbered_key *key = keys->by_spp[spp].keys;

		for (; key; key = key->next)
			check_key(keys, spp, key->id);
	}
	keyring_destroy(keys);
	return 0;
}
