/* Each message as the standard lays it out, beside the struct that it means. */
#include <stdlib.h>

#include "tests/unit/hex.h"

#define SOURCE_BYTES "020000fffe000001 0002"
#define SOURCE .source = { 0x020000fffe000001, 2 }, .sequence = 0x1234
#define PEER_BYTES "a1a2a3a4a5a6a7a8 b1b2"
#define PEER .peer = { 0xa1a2a3a4a5a6a7a8, 0xb1b2 }
#define TIME_BYTES "00006b49d200 075bcd15"
#define TIME .timestamp = { 1800000000123456789 }
#define ANNOUNCE_BYTES "ffdb 00 40 06 21 4e5d 80 c1c2c3c4c5c6c7c8 0103 20"
#define ANNOUNCE                                                              \
	.announce = { -37, 64,	{ 6, 0x21, 0x4e5d }, 128, 0xc1c2c3c4c5c6c7c8, \
		      259, 0x20 }
#define MEAS_BYTES "01 03 07 00 abcd fedcba98 0123456789abcdef"
#define MEAS 1, 3, 7, 0xabcd, 0xfedcba98, 0x0123456789abcdef

/* Version 2.0, domain 0, no flags and no correction. */
#define HEADER(type, length, control, interval)                              \
	type "02" length "00 00 0000 0000000000000000 00000000" SOURCE_BYTES \
	     "1234" control interval

struct example {
	const char *name;
	const char *bytes;
	struct msg msg;
};

static const struct example examples[] = {
	{ "SYNC",
	  "10 02 002c fe 00 06 00 fffffffffffe8000 00000000" SOURCE_BYTES
	  "1234 00 fd" TIME_BYTES,
	  { MSG_SYNC, .transport_specific = 1, .domain = 254,
	    .flags = FLAG_TWO_STEP | FLAG_UNICAST, .correction = -98304, SOURCE,
	    .log_interval = -3, TIME } },
	{ "DELAY_REQ",
	  HEADER("01", "002c", "01", "7f") TIME_BYTES,
	  { MSG_DELAY_REQ, SOURCE, .log_interval = NO_INTERVAL, TIME } },
	{ "PDELAY_REQ",
	  HEADER("02", "0036", "05", "00") TIME_BYTES "00000000000000000000",
	  { MSG_PDELAY_REQ, SOURCE, TIME } },
	{ "PDELAY_RESP",
	  HEADER("03", "0036", "05", "00") TIME_BYTES PEER_BYTES,
	  { MSG_PDELAY_RESP, SOURCE, TIME, PEER } },
	{ "FOLLOW_UP",
	  HEADER("08", "002c", "02", "00") TIME_BYTES,
	  { MSG_FOLLOW_UP, SOURCE, TIME } },
	{ "DELAY_RESP",
	  HEADER("09", "0036", "03", "04") TIME_BYTES PEER_BYTES,
	  { MSG_DELAY_RESP, SOURCE, .log_interval = 4, TIME, PEER } },
	{ "PDELAY_RESP_FOLLOW_UP",
	  HEADER("0a", "0036", "05", "00") TIME_BYTES PEER_BYTES,
	  { MSG_PDELAY_RESP_FOLLOW_UP, SOURCE, TIME, PEER } },
	{ "ANNOUNCE",
	  "0b 02 0040 00 00 00 3d 0000000000000000 00000000" SOURCE_BYTES
	  "1234 05 01" TIME_BYTES ANNOUNCE_BYTES,
	  { MSG_ANNOUNCE,
	    .time_flags = TIME_LEAP_61 | TIME_UTC_OFFSET_VALID |
			  TIME_PTP_TIMESCALE | TIME_TRACEABLE |
			  TIME_FREQUENCY_TRACEABLE,
	    SOURCE, .log_interval = 1, TIME, ANNOUNCE } },
	/* Version 2.1 has no controlField. */
	{ "SIGNALING",
	  "0c 12 0032 00 00 0000 0000000000000000 00000000" SOURCE_BYTES
	  "1234 00 00" PEER_BYTES "0006 0002 b000",
	  { MSG_SIGNALING, .minor_version = 1, SOURCE, PEER,
	    .tlvs = (const uint8_t *)"\0\6\0\2\xb0", .tlvs_length = 6 } },
	{ "MANAGEMENT",
	  HEADER("0d", "0030", "04", "00") PEER_BYTES "05 04 03 00",
	  { MSG_MANAGEMENT, SOURCE, PEER,
	    .management = { 5, 4, ACTION_COMMAND } } },
	{ "MEAS",
	  HEADER("04", "0048", "05", "00") TIME_BYTES PEER_BYTES MEAS_BYTES,
	  { MSG_MEAS, SOURCE, TIME, PEER, .meas = { MEAS } } },
	{ "MEAS_FUP",
	  HEADER("0e", "0074", "05", "00") TIME_BYTES PEER_BYTES MEAS_BYTES
	  "000000000002 00000003 ffffffffffff0000 000006a4 03e8" ANNOUNCE_BYTES,
	  { MSG_MEAS_FUP, SOURCE, TIME, PEER, ANNOUNCE,
	    .meas = { MEAS, { 2000000003 }, -65536, 1700, 1000 } } },
};

#define EXAMPLES_END (examples + ARRAY_SIZE(examples))

#define SAME(member) assert_int_equal(got->member, expected->member)

static void expect_same_bodies(const struct msg *got,
			       const struct msg *expected)
{
	SAME(announce.utc_offset);
	SAME(announce.priority1);
	SAME(announce.quality.class);
	SAME(announce.quality.accuracy);
	SAME(announce.quality.variance);
	SAME(announce.priority2);
	SAME(announce.grandmaster);
	SAME(announce.steps_removed);
	SAME(announce.time_source);
	SAME(management.starting_hops);
	SAME(management.hops);
	SAME(management.action);
	SAME(meas.version);
	SAME(meas.flags);
	SAME(meas.path);
	SAME(meas.delay_req_sequence);
	SAME(meas.round);
	SAME(meas.nonce);
	SAME(meas.receipt.ns);
	SAME(meas.receipt_correction);
	SAME(meas.uncertainty);
	SAME(meas.slaves);
}

static void expect_same(const struct msg *got, const struct msg *expected)
{
	SAME(type);
	SAME(transport_specific);
	SAME(minor_version);
	SAME(domain);
	SAME(flags);
	SAME(time_flags);
	SAME(correction);
	SAME(source.clock);
	SAME(source.number);
	SAME(sequence);
	SAME(log_interval);
	SAME(timestamp.ns);
	SAME(peer.clock);
	SAME(peer.number);
	SAME(tlvs_length);
	assert_memory_equal(got->tlvs, expected->tlvs, expected->tlvs_length);
	expect_same_bodies(got, expected);
}

static void set_length(struct hex *packet, size_t length)
{
	packet->bytes[2] = length >> 8;
	packet->bytes[3] = length & 0xff;
}

/* From a buffer of just that size, so that a read past it is caught. */
static enum msg_verdict verdict_on(const struct hex *packet, size_t length)
{
	uint8_t *bytes = memcpy(malloc(MAX(length, 1)), packet->bytes, length);
	struct msg m;
	enum msg_verdict verdict = msg_decode(bytes, length, &m);

	free(bytes);
	return verdict;
}

static void each_type_is_read_field_by_field(void **state)
{
	(void)state;
	for (const struct example *e = examples; e < EXAMPLES_END; e++) {
		struct hex packet = hex_read(e->bytes);
		struct msg m;

		memset(&m, 0xa5, sizeof(m));
		assert_int_equal(msg_decode(packet.bytes, packet.length, &m),
				 MSG_VALID);
		expect_same(&m, &e->msg);
		assert_string_equal(msg_type_name(m.type), e->name);
	}
}

static void each_type_is_written_byte_by_byte(void **state)
{
	(void)state;
	for (const struct example *e = examples; e < EXAMPLES_END; e++) {
		uint8_t bytes[MSG_MAX_LENGTH];

		memset(bytes, 0xa5, sizeof(bytes));
		assert_hex_equal(bytes,
				 msg_encode(&e->msg, bytes, sizeof(bytes)),
				 e->bytes);
	}
}

static void a_buffer_too_small_is_refused_and_not_overrun(void **state)
{
	(void)state;
	for (const struct example *e = examples; e < EXAMPLES_END; e++) {
		size_t length = hex_read(e->bytes).length;

		for (size_t room = 1; room <= length; room++) {
			uint8_t *bytes = malloc(room);

			assert_int_equal(msg_encode(&e->msg, bytes, room),
					 room == length ? length : 0);
			free(bytes);
		}
	}
}

static void padding_after_the_message_is_ignored(void **state)
{
	(void)state;
	for (const struct example *e = examples; e < EXAMPLES_END; e++) {
		struct hex packet = hex_read(e->bytes);
		struct msg m;

		memset(packet.bytes + packet.length, 0xff, 16);
		for (size_t padding = 1; padding <= 16; padding++) {
			assert_int_equal(msg_decode(packet.bytes,
						    packet.length + padding,
						    &m),
					 MSG_VALID);
			assert_int_equal(m.wire_length, packet.length);
			expect_same(&m, &e->msg);
		}
	}
}

static void a_packet_cut_anywhere_is_malformed(void **state)
{
	(void)state;
	for (const struct example *e = examples; e < EXAMPLES_END; e++) {
		struct hex packet = hex_read(e->bytes);

		for (size_t length = 0; length < packet.length; length++)
			assert_int_equal(verdict_on(&packet, length),
					 MSG_MALFORMED);
	}
}

static void a_length_field_that_lies_is_malformed(void **state)
{
	(void)state;
	for (const struct example *e = examples; e < EXAMPLES_END; e++) {
		struct hex packet = hex_read(e->bytes);
		size_t body_end = packet.length - e->msg.tlvs_length;

		for (size_t claim = 0; claim < 200; claim++) {
			bool whole =
				claim == packet.length || claim == body_end;

			set_length(&packet, claim);
			assert_int_equal(verdict_on(&packet, packet.length),
					 whole ? MSG_VALID : MSG_MALFORMED);
		}
		set_length(&packet, 0xffff);
		assert_int_equal(verdict_on(&packet, packet.length),
				 MSG_MALFORMED);
	}
}

static void a_tlv_cannot_reach_into_the_padding(void **state)
{
	struct hex packet = hex_read(HEADER("00", "0032", "00", "00") TIME_BYTES
				     "7777 0004 aabb ccdd");

	(void)state;
	assert_int_equal(verdict_on(&packet, 52), MSG_MALFORMED);
	set_length(&packet, 52);
	assert_int_equal(verdict_on(&packet, 52), MSG_VALID);
}

static void no_message_exceeds_1500_bytes(void **state)
{
	struct hex packet = hex_read(HEADER("00", "05dc", "00", "00") TIME_BYTES
				     "7777 05ac");
	uint8_t bytes[2000];
	struct msg m;

	(void)state;
	assert_int_equal(msg_decode(packet.bytes, 2000, &m), MSG_VALID);
	assert_int_equal(msg_encode(&m, bytes, sizeof(bytes)), 1500);
	m.tlvs_length += 2;
	assert_int_equal(msg_encode(&m, bytes, sizeof(bytes)), 0);
	packet.bytes[47] += 2;
	set_length(&packet, 1502);
	assert_int_equal(verdict_on(&packet, 2000), MSG_MALFORMED);
}

static void only_the_major_version_counts(void **state)
{
	struct hex packet = hex_read(examples[0].bytes);

	(void)state;
	for (int version = 0; version < 256; version++) {
		packet.bytes[1] = version;
		assert_int_equal(verdict_on(&packet, packet.length),
				 version % 16 == 2 ? MSG_VALID
						   : MSG_OTHER_VERSION);
	}
}

static void reserved_types_are_malformed(void **state)
{
	static const uint8_t reserved[] = { 0x5, 0x6, 0x7, 0xf };
	struct hex packet = hex_read(examples[0].bytes);

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(reserved); i++) {
		packet.bytes[0] = reserved[i];
		assert_int_equal(verdict_on(&packet, packet.length),
				 MSG_MALFORMED);
		assert_string_equal(msg_type_name(reserved[i]), "unknown");
	}
}

static void reserved_bits_and_the_control_field_are_ignored(void **state)
{
	struct hex packet = hex_read(
		"0d 02 0030 00 ff 0000 0000000000000000 ffffffff" SOURCE_BYTES
		"1234 ff 00" PEER_BYTES "05 04 f1 ff");
	struct msg expected = { MSG_MANAGEMENT, SOURCE, PEER,
				.management = { 5, 4, ACTION_SET } };
	struct msg m;

	(void)state;
	assert_int_equal(msg_decode(packet.bytes, packet.length, &m),
			 MSG_VALID);
	expect_same(&m, &expected);
}

static int64_t time_of(const char *text)
{
	struct hex field = hex_read(text);
	struct reader r = reader_of(field.bytes, field.length);

	return reader_take_timestamp(&r).ns;
}

/* 2^63 ns are 9,223,372,036 s (0x225c17d04) and 854,775,808 ns (0x32f2d800). */
static void timestamps_saturate_at_both_ends(void **state)
{
	uint8_t bytes[20];
	struct writer w = writer_of(bytes, sizeof(bytes));

	(void)state;
	assert_int_equal(time_of("000225c17d04 32f2d7fe"), INT64_MAX - 1);
	assert_int_equal(time_of("000225c17d04 32f2d800"), INT64_MAX);
	assert_int_equal(time_of("ffffffffffff ffffffff"), INT64_MAX);
	assert_int_equal(time_of("000000000001 ffffffff"), 5294967295);
	writer_put_timestamp(&w, (struct instant){ -1 });
	writer_put_timestamp(&w, (struct instant){ INT64_MAX });
	assert_hex_equal(bytes, w.length,
			 "000000000000 00000000 000225c17d04 32f2d7ff");
}

static void meas_is_stamped_and_its_follow_up_is_not(void **state)
{
	unsigned int events = 0, peer_delay = 0;

	(void)state;
	for (const struct example *e = examples; e < EXAMPLES_END; e++) {
		events |= msg_is_event(e->msg.type) << e->msg.type;
		peer_delay |= msg_is_peer_delay(e->msg.type) << e->msg.type;
	}
	assert_int_equal(events, 0x001f);
	assert_int_equal(peer_delay, 0x040c);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_type_is_read_field_by_field),
		cmocka_unit_test(each_type_is_written_byte_by_byte),
		cmocka_unit_test(a_buffer_too_small_is_refused_and_not_overrun),
		cmocka_unit_test(padding_after_the_message_is_ignored),
		cmocka_unit_test(a_packet_cut_anywhere_is_malformed),
		cmocka_unit_test(a_length_field_that_lies_is_malformed),
		cmocka_unit_test(a_tlv_cannot_reach_into_the_padding),
		cmocka_unit_test(no_message_exceeds_1500_bytes),
		cmocka_unit_test(only_the_major_version_counts),
		cmocka_unit_test(reserved_types_are_malformed),
		cmocka_unit_test(
			reserved_bits_and_the_control_field_are_ignored),
		cmocka_unit_test(timestamps_saturate_at_both_ends),
		cmocka_unit_test(meas_is_stamped_and_its_follow_up_is_not),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
