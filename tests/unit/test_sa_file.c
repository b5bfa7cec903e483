/* The key file. Python's hmac gave the ICV that identifies each key. */
#include <stdio.h>

#include "ptp/auth.h"
#include "tests/unit/transcript.h"

#define SA "[security_association]\nspp 7\n"
#define KEY SA "1 SHA256-128 "
#define SECRET "0123456789abcdef"
#define SECRET_ICV "1a6075d1e121feed03893c34087dbb52"
#define X20 "xxxxxxxxxxxxxxxxxxxx"

static struct transcript said;

static struct keyring *parse(const char *file)
{
	return keyring_parse("k", file, strlen(file), transcript_start(&said));
}

struct row {
	const char *file;
	const char *icv;
	const char *message;
};

static void sign_a_sync(void **state)
{
	const struct msg sync = { .type = MSG_SYNC,
				  .minor_version = 1,
				  .flags = FLAG_TWO_STEP,
				  .correction = 5 << 16,
				  .source = { UINT64_C(0x020000fffe000001), 1 },
				  .sequence = 0x1234 };
	const struct row *row = *state;
	struct keyring *keys = parse(row->file);
	uint8_t bytes[70];
	char icv[33];

	transcript_expect(&said, row->message);
	assert_int_equal(auth_sign(keys, 7, 1, bytes,
				   msg_encode(&sync, bytes, sizeof(bytes)),
				   sizeof(bytes)),
			 sizeof(bytes));
	for (size_t i = 0; i < 16; i++)
		snprintf(icv + 2 * i, 3, "%02x", bytes[54 + i]);
	assert_string_equal(icv, row->icv);
	keyring_destroy(keys);
}

static void refuse_without_quoting(void **state)
{
	const struct row *row = *state;

	assert_null(parse(row->file));
	transcript_expect(&said, row->message);
	assert_null(strstr(said.text, "0123"));
}

static void each_association_has_its_own_window(void **state)
{
	struct keyring *keys = parse("spp 0\nseqid_window 0\nspp 1\n"
				     "spp 255\nSeqid_Window = 32767 # wide\n"
				     "seqnum_length 0\nres_length 0\n");

	(void)state;
	assert_int_equal(keyring_seqid_window(keys, 0), 0);
	assert_int_equal(keyring_seqid_window(keys, 1), 3);
	assert_int_equal(keyring_seqid_window(keys, 255), 32767);
	keyring_destroy(keys);
}

static void a_short_key_draws_a_warning(void **state)
{
	struct keyring *keys = parse(KEY "0123456789abcde");

	(void)state;
	assert_non_null(keys);
	transcript_expect(&said, "k:3: a key of fewer than 16 bytes");
	keyring_destroy(keys);
}

static void serve_a_configuration(void **state)
{
	const struct row *row = *state;
	struct keyring *keys = parse(KEY SECRET);
	struct config *c = config_create(&said.log);

	assert_true(config_parse(c, "f", row->file, strlen(row->file)));
	assert_int_equal(keyring_serves(keys, c, &said.log), !row->message);
	transcript_expect(&said, row->message);
	config_destroy(c);
	keyring_destroy(keys);
}

#define READS(sentence, file, icv, warning) \
	TABLE_ROW(sign_a_sync, row, sentence, file, icv, warning)
#define SAME(sentence, file) READS(sentence, file, SECRET_ICV, NULL)
#define REFUSES(sentence, file, error) \
	TABLE_ROW(refuse_without_quoting, row, sentence, file, NULL, error)
#define SERVES(sentence, file, error)                   \
	TABLE_ROW(serve_a_configuration, row, sentence, \
		  "[global]\nsa_file k\n" file, NULL, error)

static const struct CMUnitTest tests[] = {
	SAME("a key may be plain text", KEY SECRET),
	SAME("a key may be marked as text", KEY "ASCII:" SECRET),
	SAME("a key may be hex", KEY "HEX:30313233343536373839616263646566"),
	SAME("a key may be base64", KEY "B64:MDEyMzQ1Njc4OWFiY2RlZg=="),
	SAME("base64 needs no padding", KEY "B64:MDEyMzQ1Njc4OWFiY2RlZg"),
	SAME("a length may be stated", KEY "16 " SECRET),
	SAME("a length of 0 states nothing", KEY "0 " SECRET),
	SAME("a comment may follow a key", KEY SECRET " # since May"),
	SAME("a file may come from Windows",
	     "\xef\xbb\xbf# cl\xe9\r\n[Security_Association]\r\n"
	     "SPP=7\r\n1\tsha256-128\xc2\xa0" SECRET "\r\n"),
	READS("a key may start with a hash sign", KEY "16 #123456789abcdef",
	      "d926e8971fb7bbc4e745973dc979b131", NULL),
	READS("a Latin-1 key keeps its bytes", KEY "p\xe4ssword-p\xe4ssword",
	      "5e2e56680a481ac5ac1e2e3a6494d21c", NULL),
	READS("a UTF-8 key keeps its bytes", KEY "p\u00e4ssword-p\u00e4ssword",
	      "f85b1aed077bf518a3a8d82f073fbe37", NULL),
	READS("a key may be longer than a hash block", KEY X20 X20 X20 X20 X20,
	      "3fafafa373eb3609901b205cf090eddf", NULL),
	READS("a lower-case prefix is text, with a warning", KEY "hex:" SECRET,
	      "759b3e50257bdfb6baeaab9551884f9e",
	      "k:3: the key is taken as plain text"),
	REFUSES("a key before any spp", "1 SHA256 " SECRET,
		"k:1: spp must come before"),
	REFUSES("a heading ends the association",
		SA "[security_association]\nallow_mutable 1",
		"k:4: spp must come before"),
	REFUSES("an unknown heading", "[" SECRET "]", "k:1: unknown section"),
	REFUSES("a repeated spp", SA SA, "k:4: spp 7 is defined twice"),
	REFUSES("an spp past 255", "spp 256", "k:1: spp must be from 0 to 255"),
	REFUSES("a window past 32767", SA "seqid_window 32768",
		"k:3: seqid_window must be"),
	REFUSES("a sequence number field", SA "seqnum_length 2",
		"k:3: only seqnum_length 0"),
	REFUSES("a misspelt setting", SA "seqid_windw 3",
		"did you mean seqid_window?"),
	REFUSES("a lone equals sign", SA "=", "k:3: neither a setting"),
	REFUSES("a key on a line of its own", SA "HEX:" SECRET,
		"k:3: neither a setting"),
	REFUSES("key ID 0", SA "0 SHA256 " SECRET, "k:3: a key's ID"),
	REFUSES("a key ID past 32 bits", SA "4294967297 SHA256 " SECRET,
		"k:3: a key's ID"),
	REFUSES("a repeated key ID", KEY SECRET "\n1 AES128 " SECRET,
		"k:4: key 1 is defined twice"),
	REFUSES("a key without a type", SA "1 " SECRET,
		"k:3: unknown key type"),
	REFUSES("a type without a key", KEY, "k:3: the key is missing"),
	REFUSES("an empty key", KEY "HEX:", "k:3: the key is empty"),
	REFUSES("a key with a blank", KEY SECRET " more",
		"k:3: a key cannot contain blanks"),
	REFUSES("a wrong stated length", KEY "32 " SECRET,
		"k:3: the key has 16 bytes"),
	REFUSES("an odd number of hex digits", KEY "HEX:01234", "k:3: HEX:"),
	REFUSES("a sign that is not base64", KEY "B64:0123!567", "k:3: B64:"),
	REFUSES("base64 cut within a byte", KEY "B64:01234", "k:3: B64:"),
	REFUSES("an AES key of the wrong size", SA "1 AES256 " SECRET,
		"k:3: AES256 needs a key of 32 bytes, not 16"),
	SERVES("a known key serves its port",
	       "[a]\nspp 7\nactive_key_id 1\n[b]", NULL),
	SERVES("a missing key is named", "[a]\nspp 7\nactive_key_id 2",
	       "a: k has no key under spp 7 for active_key_id 2"),
	SERVES("a missing association is named", "spp 6\nactive_key_id 1",
	       "global: k has no association with spp 6"),
	cmocka_unit_test(each_association_has_its_own_window),
	cmocka_unit_test(a_short_key_draws_a_warning),
};

int main(void)
{
	return cmocka_run_group_tests(tests, NULL, NULL);
}
