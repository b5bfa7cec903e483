/* The byte reader and writer, identities, addresses and the log. */
#include "tests/unit/hex.h"

static void fields_are_big_endian_and_signed_by_width(void **state)
{
	struct hex in = hex_read("fedcba9876543210 010203 80 ff7f 7fff"
				 "8000000000000000");
	struct reader r = reader_of(in.bytes, in.length);

	(void)state;
	assert_int_equal(reader_take(&r, 8), 0xfedcba9876543210);
	assert_int_equal(reader_take(&r, 3), 66051);
	assert_int_equal(reader_take_signed(&r, 1), -128);
	assert_int_equal(reader_take_signed(&r, 2), -129);
	assert_int_equal(reader_take_signed(&r, 2), 32767);
	assert_int_equal(reader_take_signed(&r, 8), INT64_MIN);
	assert_true(!r.left && !r.overrun);
}

static void a_reader_that_ran_out_gives_only_zeros(void **state)
{
	uint8_t bytes[] = { 1, 2, 3 }, copy[] = { 9, 9 };
	struct reader r = reader_of(bytes, sizeof(bytes));

	(void)state;
	assert_null(reader_skip(&r, SIZE_MAX));
	assert_int_equal(reader_take(&r, 1), 0);
	assert_int_equal(reader_take_signed(&r, 1), 0);
	reader_copy(&r, copy, sizeof(copy));
	assert_hex_equal(copy, sizeof(copy), "0000");
	assert_true(r.overrun);
}

static void a_writer_fills_its_buffer_exactly(void **state)
{
	uint8_t bytes[9];
	struct writer w = writer_of(memset(bytes, 0xa5, 9), sizeof(bytes));

	(void)state;
	writer_put(&w, 3, 0xaabbccdd);
	writer_put(&w, 2, -2);
	writer_zeros(&w, 2);
	writer_copy(&w, "hi", 2);
	writer_copy(&w, NULL, 0);
	assert_false(w.overrun);
	assert_hex_equal(bytes, w.length, "bbccdd fffe 0000 6869");
}

static void a_writer_that_ran_out_writes_no_more(void **state)
{
	uint8_t bytes[] = { 9, 9, 9 };
	struct writer w = writer_of(bytes, sizeof(bytes));

	(void)state;
	writer_put(&w, 1, 1);
	assert_null(writer_reserve(&w, SIZE_MAX));
	writer_put(&w, 1, 2);
	writer_zeros(&w, 1);
	writer_copy(&w, "x", 1);
	assert_true(w.overrun);
	assert_hex_equal(bytes, sizeof(bytes), "010909");
}

static void identities_are_made_and_printed(void **state)
{
	struct port_id port;

	(void)state;
	assert_int_equal(clock_id_from_mac(hex_read("a0369f01b2c3").bytes),
			 0xa0369ffffe01b2c3);
	assert_string_equal(clock_id_format(0x020000fffe000001).text,
			    "020000.fffe.000001");
	assert_string_equal(port_id_format(ANY_PORT).text,
			    "ffffff.ffff.ffffff-65535");
	assert_true(port_id_parse("A0369f.FFFE.01b2c3-65535", &port));
	assert_int_equal(port.clock, 0xa0369ffffe01b2c3);
	assert_int_equal(port.number, 65535);
	assert_true(clock_id_parse("000000.0000.000010", &port.clock));
	assert_int_equal(port.clock, 16);
}

static void a_misshapen_identity_changes_nothing(void **state)
{
	static const char *const texts[] = {
		"",
		"020000.fffe",
		"020000.fffe.00001",
		"020000.fffe.0000011",
		"020000:fffe:000001",
		"02000g.fffe.000001",
		" 020000.fffe.000001",
		"020000.fffe.000001-",
		"020000.fffe.000001--1",
		"020000.fffe.000001-1x",
		"020000.fffe.000001-65536",
		"020000.fffe.000001-18446744073709551617",
	};
	struct port_id port = { 7, 7 };

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(texts); i++) {
		assert_false(clock_id_parse(texts[i], &port.clock));
		assert_false(port_id_parse(texts[i], &port));
	}
	assert_false(clock_id_parse("020000.fffe.000001-1", &port.clock));
	assert_false(port_id_parse("020000.fffe.000001", &port));
	assert_true(port.clock == 7 && port.number == 7);
}

static void ports_order_by_clock_and_then_number(void **state)
{
	const struct port_id rising[] = {
		{ 1, 1 }, { 1, 65535 }, { 2, 0 }, { UINT64_C(1) << 63, 0 },
		ANY_PORT,
	};

	(void)state;
	for (int i = 0; i < 5; i++) {
		for (int k = 0; k < 5; k++) {
			int order = port_id_compare(rising[i], rising[k]);

			assert_int_equal(order < 0, i < k);
			assert_int_equal(order > 0, i > k);
			assert_int_equal(port_id_equal(rising[i], rising[k]),
					 i == k);
		}
	}
}

struct written {
	enum transport transport;
	const char *text;
	const char *bytes; /* NULL if refused. */
	const char *printed;
};

static void read_address(void **state)
{
	const struct written *row = *state;
	struct address a = { .length = 1, .bytes = { 0xa5 } };

	assert_int_equal(address_parse(row->transport, row->text, &a),
			 row->bytes != NULL);
	assert_hex_equal(a.bytes, a.length, row->bytes ? row->bytes : "a5");
	if (row->bytes)
		assert_string_equal(address_format(&a).text, row->printed);
}

static void addresses_are_equal_by_transport_and_used_bytes(void **state)
{
	struct address a = { TRANSPORT_UDP4, 4, { 10, 0, 0, 1, 0xff } };
	struct address b = { TRANSPORT_UDP4, 4, { 10, 0, 0, 1 } };

	(void)state;
	assert_true(address_equal(&a, &b));
	b.transport = TRANSPORT_L2;
	assert_false(address_equal(&a, &b));
	b = a;
	b.bytes[3] = 2;
	assert_false(address_equal(&a, &b));
	assert_string_equal(address_format(&(struct address){ 0 }).text, "");
}

static void a_long_socket_path_is_cut(void **state)
{
	char path[200] = "";

	(void)state;
	assert_int_equal(local_address_of("/run/x").length, 6);
	memset(path, 'x', sizeof(path) - 1);
	assert_int_equal(local_address_of(path).length, 107);
	assert_int_equal(local_address_of(path).path[107], '\0');
}

static void the_log_keeps_to_its_level_and_cuts_long_lines(void **state)
{
	struct transcript t;

	(void)state;
	transcript_start(&t);
	t.log.level = LEVEL_WARNING;
	log_notice(&t.log, "chatter");
	log_warning(&t.log, "%d ns", 5);
	assert_string_equal(t.text, "5 ns\n");
	log_error(&t.log, "%5000d", 1);
	assert_int_equal(strlen(t.text), 5 + 1024);
}

/* Tries a line each 0.1 s from second @from until before second @until. */
static int lines_allowed(struct log_limit *limit, int from, int until)
{
	int lines = 0;

	for (int64_t tenth = 10 * from; tenth < 10 * until; tenth++)
		lines += log_limit_allows(
			limit, (struct instant){ tenth * 100000000 });
	return lines;
}

static void a_flood_logs_five_lines_and_then_one_in_ten_seconds(void **state)
{
	struct log_limit limit = { 0 };

	(void)state;
	assert_int_equal(lines_allowed(&limit, 0, 10), 5);
	assert_int_equal(lines_allowed(&limit, 10, 1010), 100);
	/* A long silence earns one burst, and no more. */
	assert_int_equal(lines_allowed(&limit, 90000, 90010), 5);
}

#define ADDRESS(...) TABLE_ROW(read_address, written, __VA_ARGS__)

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(fields_are_big_endian_and_signed_by_width),
		cmocka_unit_test(a_reader_that_ran_out_gives_only_zeros),
		cmocka_unit_test(a_writer_fills_its_buffer_exactly),
		cmocka_unit_test(a_writer_that_ran_out_writes_no_more),
		cmocka_unit_test(identities_are_made_and_printed),
		cmocka_unit_test(a_misshapen_identity_changes_nothing),
		cmocka_unit_test(ports_order_by_clock_and_then_number),
		ADDRESS("IPv4", TRANSPORT_UDP4, "224.0.1.129", "e0000181",
			"224.0.1.129"),
		ADDRESS("IPv6", TRANSPORT_UDP6, "FF0E:0::181",
			"ff0e 000000000000 000000000000 0181", "ff0e::181"),
		ADDRESS("a MAC may drop leading zeros", TRANSPORT_L2,
			"1:1B:19:0:0:0e", "011b1900000e", "01:1b:19:00:00:0e"),
		ADDRESS("no short IPv4", TRANSPORT_UDP4, "10.1", NULL, NULL),
		ADDRESS("no other family", TRANSPORT_UDP6, "10.0.0.1", NULL,
			NULL),
		ADDRESS("no host name", TRANSPORT_UDP4, "localhost", NULL,
			NULL),
		ADDRESS("no short MAC", TRANSPORT_L2, "01:02:03:04:05", NULL,
			NULL),
		ADDRESS("no long MAC", TRANSPORT_L2, "01:02:03:04:05:06:07",
			NULL, NULL),
		ADDRESS("no wide byte", TRANSPORT_L2, "01:02:03:04:05:106",
			NULL, NULL),
		ADDRESS("no signed byte", TRANSPORT_L2, "01:02:03:04:05:-6",
			NULL, NULL),
		cmocka_unit_test(
			addresses_are_equal_by_transport_and_used_bytes),
		cmocka_unit_test(a_long_socket_path_is_cut),
		cmocka_unit_test(
			the_log_keeps_to_its_level_and_cuts_long_lines),
		cmocka_unit_test(
			a_flood_logs_five_lines_and_then_one_in_ten_seconds),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
