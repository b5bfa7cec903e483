#include "ptp/tlv.h"
#include "tests/unit/hex.h"

#define ZEROS_8 "0000000000000000"

struct chain {
	bool valid;
	const char *bytes;
};

static void judge_chain(void **state)
{
	const struct chain *row = *state;
	struct hex chain = hex_read(row->bytes);

	assert_int_equal(tlvs_are_valid(chain.bytes, chain.length), row->valid);
}

struct sized {
	const char *opening; /* The type, a blank length, any extension id. */
	size_t least;
	size_t most;
	size_t step;
};

static void try_every_length(void **state)
{
	const struct sized *row = *state;
	struct hex tlv = hex_read(row->opening);

	for (size_t length = 0; length <= 64; length++) {
		tlv.bytes[3] = length;
		assert_int_equal(tlvs_are_valid(tlv.bytes, 4 + length),
				 length >= row->least && length <= row->most &&
					 length % row->step == 0);
	}
}

static void the_first_tlv_of_a_type_is_found(void **state)
{
	struct hex chain = hex_read("7777 0004 00060000  0006 0002 b001"
				    "0006 0002 9002");
	struct reader value;

	(void)state;
	assert_true(tlv_find(chain.bytes, chain.length, TLV_CANCEL_UNICAST,
			     &value));
	assert_hex_equal(value.pos, value.left, "b001");
	assert_false(
		tlv_find(chain.bytes, chain.length, TLV_GRANT_UNICAST, &value));
	assert_false(tlv_find(chain.bytes, 13, TLV_CANCEL_UNICAST, &value));
	assert_false(tlv_find(NULL, 0, TLV_CANCEL_UNICAST, &value));
}

static void an_extension_is_found_by_oui_and_subtype(void **state)
{
	struct hex chain = hex_read("7777 0008 0080c2 000002 1111"
				    "0003 0008 0019a7 000002 2222"
				    "0003 0002 0080"
				    "0003 000c 0080c2 000002 80fd7e000000");
	struct reader value;

	(void)state;
	assert_true(tlv_find_extension(chain.bytes, chain.length,
				       EXTENSION_INTERVAL_REQUEST, &value));
	assert_hex_equal(value.pos, value.left, "80fd7e000000");
	assert_false(tlv_find_extension(chain.bytes, chain.length,
					EXTENSION_FOLLOW_UP_INFO, &value));
}

static void a_written_tlv_is_padded_and_measured(void **state)
{
	uint8_t bytes[64];
	struct writer w = writer_of(memset(bytes, 0xa5, 64), sizeof(bytes));
	size_t begun = tlv_begin(&w, TLV_MANAGEMENT);

	(void)state;
	writer_put(&w, 3, 0x2005c8);
	tlv_end(&w, begun);
	tlv_end(&w, tlv_begin(&w, TLV_NSM_REQUEST));
	begun = tlv_begin_extension(&w, EXTENSION_POWER_2017);
	writer_put(&w, 2, 0xbeef);
	tlv_end(&w, begun);
	assert_hex_equal(
		bytes, w.length,
		"0001 0004 2005c8 00  21fe 0000  0003 0008 1c129d000002 beef");
}

static void a_tlv_without_room_writes_nothing_outside(void **state)
{
	(void)state;
	for (size_t room = 0; room < 8; room++) {
		uint8_t bytes[16];
		struct writer w = writer_of(bytes + 4, room);
		size_t begun;

		memset(bytes, 0xa5, sizeof(bytes));
		begun = tlv_begin(&w, TLV_MANAGEMENT);
		writer_put(&w, 3, 0);
		tlv_end(&w, begun);
		assert_true(w.overrun);
		assert_hex_equal(bytes, 4, "a5a5a5a5");
		assert_hex_equal(bytes + 4 + room, 4, "a5a5a5a5");
	}
}

#define CHAIN(...) TABLE_ROW(judge_chain, chain, __VA_ARGS__)
#define SIZED(...) TABLE_ROW(try_every_length, sized, __VA_ARGS__)

int main(void)
{
	const struct CMUnitTest tests[] = {
		CHAIN("no TLV at all is valid", true, ""),
		CHAIN("zero padding reads as empty TLVs", true, ZEROS_8),
		CHAIN("an unknown type is skipped", true,
		      "7777 0002 ffff 0006 0002 0000"),
		CHAIN("half a header is not", false, "7777"),
		CHAIN("nor a stray byte at the end", false, "7777 0000 00"),
		CHAIN("nor a length past the end", false, "7777 0004 0000"),
		CHAIN("nor the largest length", false, "7777 fffe" ZEROS_8),
		CHAIN("nor odd lengths that add up", false,
		      "7777 0001 00 7777 0001 00"),
		CHAIN("nor a bad TLV behind a good one", false,
		      "0006 0002 0000 0006 0000"),
		SIZED("an unknown type is even", "7777 0000", 0, 64, 2),
		SIZED("MANAGEMENT has an id", "0001 0000", 2, 64, 2),
		SIZED("an error status may add text", "0002 0000", 8, 64, 2),
		SIZED("an extension has an id", "0003 0000", 6, 64, 2),
		SIZED("a unicast request is 6", "0004 0000", 6, 6, 1),
		SIZED("a grant is 8", "0005 0000", 8, 8, 1),
		SIZED("a cancellation is 2", "0006 0000", 2, 2, 1),
		SIZED("its acknowledgement is 2", "0007 0000", 2, 2, 1),
		SIZED("a path trace holds whole clocks", "0008 0000", 0, 64, 8),
		SIZED("an alternate time has a name", "0009 0000", 16, 64, 2),
		SIZED("a signature names its key", "8009 0000", 6, 64, 2),
		SIZED("follow-up information is 28", "0003 0000 0080c2000001",
		      28, 28, 1),
		SIZED("an interval request is 12", "0003 0000 0080c2000002", 12,
		      12, 1),
		SIZED("an interface rate is 18", "0003 0000 0019a7000002", 18,
		      18, 1),
		cmocka_unit_test(the_first_tlv_of_a_type_is_found),
		cmocka_unit_test(an_extension_is_found_by_oui_and_subtype),
		cmocka_unit_test(a_written_tlv_is_padded_and_measured),
		cmocka_unit_test(a_tlv_without_room_writes_nothing_outside),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
