/*
 * Signing and verifying. The ICVs were computed with Python's hmac and with
 * `openssl mac CMAC`, over bytes laid out by hand.
 */
#include <stdio.h>

#include "ptp/auth.h"
#include "ptp/auth_key.h"
#include "tests/unit/transcript.h"

#define KEY16 "HEX:000102030405060708090a0b0c0d0e0f"
#define KEY32 KEY16 "101112131415161718191a1b1c1d1e1f"
#define STRICT 7
#define MUTABLE 8

/* With a correction of 5 ns. */
#define SYNC                                       \
	"0012002c00000200000000000005000000000000" \
	"020000fffe00000100011234000000000000000000000000"
#define SYNC_LENGTH 44

static struct keyring *keys;

struct packet {
	uint8_t bytes[2 * MSG_MAX_LENGTH];
	size_t length;
};

static void append_hex(struct packet *p, const char *hex)
{
	for (; *hex; hex += 2)
		assert_int_equal(sscanf(hex, "%2hhx", &p->bytes[p->length++]),
				 1);
}

static struct packet sync_with(const char *tlvs)
{
	struct packet p = { 0 };

	append_hex(&p, SYNC);
	append_hex(&p, tlvs);
	p.bytes[MSG_LENGTH_OFFSET + 1] = p.length;
	return p;
}

static struct packet signed_sync(int spp, uint32_t key_id)
{
	struct packet p = sync_with("");

	p.length = auth_sign(keys, spp, key_id, p.bytes, p.length,
			     sizeof(p.bytes));
	return p;
}

static bool verifies(int spp, const struct packet *p)
{
	struct msg m;

	return msg_decode(p->bytes, p->length, &m) == MSG_VALID &&
	       auth_verify(keys, spp, &m);
}

struct signing {
	int spp;
	uint32_t key_id;
	const char *tlv;
};

static void sign_then_flip_each_bit(void **state)
{
	const struct signing *row = *state;
	struct packet expected = sync_with(row->tlv);
	struct packet p = signed_sync(row->spp, row->key_id);

	assert_int_equal(p.length, expected.length);
	assert_memory_equal(p.bytes, expected.bytes, p.length);
	assert_true(verifies(row->spp, &p));
	for (size_t bit = 0; bit < 8 * p.length; bit++) {
		bool in_correction = bit / 8 >= 8 && bit / 8 < 16;

		p.bytes[bit / 8] ^= 1 << bit % 8;
		assert_int_equal(verifies(row->spp, &p),
				 row->spp == MUTABLE && in_correction);
		p.bytes[bit / 8] ^= 1 << bit % 8;
	}
}

struct arrival {
	const char *tlvs;
	bool accepted;
};

static void receive(void **state)
{
	const struct arrival *row = *state;
	struct packet p = sync_with(row->tlvs);
	struct msg m;

	assert_int_equal(msg_decode(p.bytes, p.length, &m), MSG_VALID);
	assert_int_equal(auth_verify(keys, STRICT, &m), row->accepted);
}

struct vector {
	int algorithm;
	const char *key;
	const char *data;
	const char *icv;
};

static void compute_published_vector(void **state)
{
	const struct vector *row = *state;
	struct packet secret = { 0 }, data = { 0 }, expected = { 0 };
	uint8_t icv[ICV_MAX_LENGTH];
	struct auth_key key;

	append_hex(&secret, row->key);
	append_hex(&data, row->data);
	append_hex(&expected, row->icv);
	auth_key_init(&key, &auth_algorithms[row->algorithm], secret.bytes,
		      secret.length);
	auth_key_digest(&key, data.bytes, data.length, false, icv);
	assert_memory_equal(icv, expected.bytes, expected.length);
}

static void a_forwarder_signs_its_correction(void **state)
{
	struct packet p = signed_sync(STRICT, 3);
	struct packet bare = sync_with("");

	(void)state;
	p.bytes[MSG_CORRECTION_OFFSET + 5] = 9;
	assert_false(verifies(STRICT, &p));
	assert_true(auth_resign(keys, p.bytes, p.length));
	assert_true(verifies(STRICT, &p));
	assert_int_equal(p.bytes[MSG_CORRECTION_OFFSET + 5], 9);
	assert_false(auth_resign(NULL, p.bytes, p.length));
	assert_false(auth_resign(keys, bare.bytes, bare.length));
}

static void signing_needs_a_key_and_room(void **state)
{
	struct packet p = sync_with("");

	(void)state;
	assert_int_equal(signed_sync(STRICT, 9).length, 0);
	assert_int_equal(signed_sync(NO_SPP, 1).length, 0);
	assert_int_equal(auth_sign(keys, STRICT, 2, p.bytes, SYNC_LENGTH, 85),
			 0);
	assert_int_equal(auth_sign(keys, STRICT, 2, p.bytes, SYNC_LENGTH, 86),
			 SYNC_LENGTH + AUTH_MAX_TLV_LENGTH);
	assert_int_equal(
		auth_sign(keys, STRICT, 2, p.bytes, 1460, sizeof(p.bytes)), 0);
}

static int load_keys(void **state)
{
	static const char file[] =
		"spp 7\n1 SHA256-128 " KEY32 "\n2 SHA256 " KEY32 "\n"
		"3 AES128 " KEY16 "\n4294967295 AES256 " KEY32 "\n"
		"spp 8\nallow_mutable 1\n1 SHA256-128 " KEY32 "\n"
		"3 AES128 " KEY16 "\n";
	struct transcript said;

	(void)state;
	keys = keyring_parse("k", file, strlen(file), transcript_start(&said));
	return !keys;
}

static int drop_keys(void **state)
{
	(void)state;
	keyring_destroy(keys);
	return 0;
}

#define SIGNS(...) TABLE_ROW(sign_then_flip_each_bit, signing, __VA_ARGS__)
#define RECEIVES(...) TABLE_ROW(receive, arrival, __VA_ARGS__)
#define VECTOR(...) TABLE_ROW(compute_published_vector, vector, __VA_ARGS__)

static const struct CMUnitTest tests[] = {
	VECTOR("HMAC-SHA256 gives case 2 of RFC 4231", 1, "4a656665",
	       "7768617420646f2079612077616e7420666f72206e6f7468696e673f",
	       "5bdcc146bf60754e6a042426089575c7"
	       "5a003f089d2739839dec58b964ec3843"),
	VECTOR("AES-CMAC gives example 2 of RFC 4493", 2,
	       "2b7e151628aed2a6abf7158809cf4f3c",
	       "6bc1bee22e409f96e93d7e117393172a",
	       "070a16b46b4d4144f79bdd9dd04a287c"),
	SIGNS("SHA256-128 covers every bit", STRICT, 1,
	      "800900160700000000011c434139b4f813e2839c235981ae76f3"),
	SIGNS("SHA256 covers every bit", STRICT, 2,
	      "80090026070000000002bce4ffc09640da0842dc0561df1eeac8"
	      "84acacff89ac1f266c86a60284e5ed82"),
	SIGNS("AES128 covers every bit", STRICT, 3,
	      "8009001607000000000380813ae377d1c121fde190fcc65c55b4"),
	SIGNS("AES256 covers every bit", STRICT, UINT32_MAX,
	      "800900160700ffffffff8a3cb1fdee8107a6f73cdb85ec5ec38e"),
	SIGNS("a mutable HMAC covers all but the correction", MUTABLE, 1,
	      "80090016080000000001615a9696dca57b3cb34e921399e8473f"),
	SIGNS("a mutable CMAC covers all but the correction", MUTABLE, 3,
	      "80090016080000000003a55cc34d8dc911bfecae7bf7cc2cd7e5"),
	RECEIVES("an unsigned message is refused", "", false),
	RECEIVES("another association's signature is refused",
		 "80090016080000000001615a9696dca57b3cb34e921399e8473f", false),
	RECEIVES("an empty ICV is refused", "80090006070000000001", false),
	RECEIVES("a true ICV cut to half is refused",
		 "8009001607000000000202f96a813dca0f9bf44e319a234985df", false),
	RECEIVES("an unsigned TLV at the end is refused",
		 "8009001607000000000183d40a6c31d4266842ddd8ffb9b2f1d8"
		 "7f010000",
		 false),
	RECEIVES("optional fields are refused",
		 "8009001607010000000169c754dfe10224120a4c9aca20e3fcf9", false),
	RECEIVES("a reserved indicator bit is ignored",
		 "80090016070800000001f4fca51063aaba25567de4aa1a02c64f", true),
	RECEIVES("two true signatures are accepted",
		 "800900160700000000011a0107f8e362f084e53ef8ede52ed7c9"
		 "8009001607000000000320570ca907213c1459640e280cc609a7",
		 true),
	cmocka_unit_test(a_forwarder_signs_its_correction),
	cmocka_unit_test(signing_needs_a_key_and_room),
};

int main(void)
{
	return cmocka_run_group_tests(tests, load_keys, drop_keys);
}
