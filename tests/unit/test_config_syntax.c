/* What a configuration file and the command line mean, line by line. */
#include <stdio.h>
#include <string.h>

#include "config.h"
#include "tests/unit/transcript.h"

#define G "[global]\n"
#define TABLE "[unicast_master_table]\ntable_id 1\n"
#define TEN "0123456789"
#define HUNDRED TEN TEN TEN TEN TEN TEN TEN TEN TEN TEN
#define EIGHT_WIDE "\u00e9\u00e9\u00e9\u00e9\u00e9\u00e9\u00e9\u00e9"

static struct transcript said;
static struct config *config;

static bool parse(const char *file)
{
	return config_parse(config, "f", file, strlen(file));
}

static int start(void **state)
{
	(void)state;
	config = config_create(transcript_start(&said));
	return !config;
}

static int stop(void **state)
{
	(void)state;
	config_destroy(config);
	return 0;
}

struct row {
	const char *file;
	enum option_id id;
	int64_t integer;
	const char *string;
	const char *message;
};

static void accept_file(void **state)
{
	const struct row *row = *state;
	bool parsed = parse(row->file);

	transcript_expect(&said, row->message);
	assert_true(parsed);
	if (row->string)
		assert_string_equal(config_string(config, GLOBAL, row->id),
				    row->string);
	else
		assert_int_equal(config_int(config, GLOBAL, row->id),
				 row->integer);
}

static void refuse_file(void **state)
{
	const struct row *row = *state;

	assert_false(parse(row->file));
	transcript_expect(&said, row->message);
	transcript_expect(&said, "\nfailed to parse configuration file f\n");
}

static void port_beats_flag_beats_global_in_any_order(void **state)
{
	(void)state;
	assert_true(config_override(config, "udp_ttl", "2"));
	assert_true(parse("[a]\nudp_ttl 3\nspp 3\n[b]\n" G
			  "udp_ttl 1\nspp 1\nphc_index 1\n[c]\n"));
	assert_true(config_override(config, "spp", "2"));
	assert_int_equal(config_int(config, 0, OPT_UDP_TTL), 3);
	assert_int_equal(config_int(config, 0, OPT_SPP), 3);
	assert_int_equal(config_int(config, 0, OPT_PHC_INDEX), 1);
	for (int port = 1; port <= 2; port++) {
		assert_int_equal(config_int(config, port, OPT_UDP_TTL), 2);
		assert_int_equal(config_int(config, port, OPT_SPP), 2);
		assert_int_equal(config_int(config, port, OPT_PHC_INDEX), 1);
	}
}

static void ports_are_numbered_as_first_named(void **state)
{
	(void)state;
	assert_true(config_add_port(config, "b"));
	assert_true(parse("[ a ] # uplink\n[b\n[c spare]\n[a]\n"));
	assert_int_equal(config_port_count(config), 3);
	assert_string_equal(config_port_name(config, 0), "b");
	assert_string_equal(config_port_name(config, 1), "a");
	assert_string_equal(config_port_name(config, 2), "c");
}

static void the_sixty_fifth_port_is_refused(void **state)
{
	char name[16];

	(void)state;
	for (int i = 1; i <= 65; i++) {
		snprintf(name, sizeof(name), "eth%d", i);
		assert_int_equal(config_add_port(config, name), i <= 64);
	}
	transcript_expect(&said, "'eth65' is one port too many");
}

static void a_deprecated_alias_warns_and_is_for_files_only(void **state)
{
	(void)state;
	assert_true(parse(G "pi_offset_const 2.5e-1\n"));
	assert_true(config_double(config, GLOBAL, OPT_STEP_THRESHOLD) == 0.25);
	transcript_expect(&said, "f:2: option pi_offset_const is deprecated, "
				 "please use step_threshold instead");
	assert_false(config_override(config, "pi_offset_const", "1"));
}

static void a_wrong_flag_is_refused_without_a_line(void **state)
{
	(void)state;
	assert_false(config_override(config, "priority1", "x"));
	assert_false(config_override(config, "slaveOnyl", "1"));
	assert_string_equal(
		said.text,
		"x is a malformed value for option priority1: expected 0 to "
		"255\n"
		"unknown option slaveOnyl; did you mean slaveOnly?\n");
	assert_false(config_override(config, "message_tag", "two\nlines"));
	assert_int_equal(config_int(config, GLOBAL, OPT_PRIORITY1), 128);
}

static void a_port_finds_its_unicast_table(void **state)
{
	static const uint8_t last[] = { 192, 0, 2, 5 };
	const struct unicast_table *table;

	(void)state;
	assert_true(
		parse("[a]\nunicast_master_table 10\n[b]\n" TABLE
		      "[UNICAST_MASTER_TABLE]\ntable_id 010\n"
		      "logQueryInterval = -2 # fast\npeer_address 192.0.2.9\n"
		      "l2 0:1:2:3:4:5\nUDPv6 2001:db8::1\nUDPv4 192.0.2.3\n"
		      "UDPv4 192.0.2.4\nudpv4 192.0.2.5\n"));
	assert_null(config_unicast_table(config, 1));
	table = config_unicast_table(config, 0);
	assert_int_equal(table->log_query_interval, -2);
	assert_string_equal(table->peer_address, "192.0.2.9");
	assert_int_equal(table->count, 5);
	assert_int_equal(table->masters[0].transport, TRANSPORT_L2);
	assert_int_equal(table->masters[1].length, 16);
	assert_memory_equal(table->masters[4].bytes, last, sizeof(last));
	transcript_expect(&said, NULL);
}

#define TEST(function) cmocka_unit_test_setup_teardown(function, start, stop)
#define ROW(function, sentence, ...)                           \
	{                                                      \
		sentence, function, start, stop, &(struct row) \
		{                                              \
			__VA_ARGS__                            \
		}                                              \
	}
#define NUMBER(sentence, text, option, value) \
	ROW(accept_file, sentence, text, OPT_##option, .integer = (value))
#define STRING(sentence, text, option, value, warning)                    \
	ROW(accept_file, sentence, text, OPT_##option, .string = (value), \
	    .message = (warning))
#define WARNS(sentence, text, warning)                       \
	ROW(accept_file, sentence, text, OPT_PRIORITY1, 128, \
	    .message = (warning))
#define REFUSES(sentence, text, error) \
	ROW(refuse_file, sentence, text, .message = (error))

static const struct CMUnitTest tests[] = {
	NUMBER("the last setting wins", G "priority1 1\npriority1 2", PRIORITY1,
	       2),
	NUMBER("0x is hex", G "priority1 0x1F", PRIORITY1, 31),
	NUMBER("a leading 0 is octal", G "priority1 010", PRIORITY1, 8),
	NUMBER("a key ID takes 32 bits", G "active_key_id 4294967295",
	       ACTIVE_KEY_ID, 4294967295),
	NUMBER("names take any case", "[GLOBAL]\nPRIORITY1 7", PRIORITY1, 7),
	NUMBER("keywords take any case", G "delay_mechanism none",
	       DELAY_MECHANISM, 0xfe),
	NUMBER("an equals sign may stand apart", G "priority1 = 7", PRIORITY1,
	       7),
	NUMBER("an equals sign may touch", G "priority1=7", PRIORITY1, 7),
	NUMBER("a comment may follow a number", G "priority1 7# low", PRIORITY1,
	       7),
	NUMBER("a comment may follow a keyword", G "BMCA noop ; x", BMCA,
	       BMCA_NOOP),
	NUMBER("a comment may follow a heading", "[ global ] # x\npriority1 7",
	       PRIORITY1, 7),
	NUMBER("a no-break space parts name and value", G "priority1\u00a07",
	       PRIORITY1, 7),
	NUMBER("slaveOnly draws no warning", G "slaveOnly 1", CLIENT_ONLY, 1),
	NUMBER("masterOnly draws no warning", G "masterOnly 1", SERVER_ONLY, 1),
	NUMBER("ASAP is the least log interval", G "fault_reset_interval asap",
	       FAULT_RESET_INTERVAL, -128),
	NUMBER("ASAP is zero seconds", G "fault_badpeernet_interval ASAP",
	       FAULT_BADPEERNET_INTERVAL, 0),
	STRING("text keeps its blanks and signs", G "userDescription a  b; #3 ",
	       USER_DESCRIPTION, "a  b; #3", NULL),
	STRING("text may contain an equals sign", G "message_tag a=b",
	       MESSAGE_TAG, "a=b", NULL),
	STRING("text keeps a leading equals sign as in linuxptp",
	       G "message_tag = a", MESSAGE_TAG, "= a", "f:2: the '=' is part"),
	STRING("text loses it in a file of equals signs",
	       G "message_tag = a\nverbose = 1", MESSAGE_TAG, "a", NULL),
	STRING("a path loses its equals sign", G "uds_address = /run/x",
	       UDS_ADDRESS, "/run/x", NULL),
	STRING("a path keeps what looks like a comment", G "sa_file /k # x",
	       SA_FILE, "/k # x", "f:2: the '#'"),
	STRING("a Latin-1 path keeps its bytes", G "sa_file /cl\xe9", SA_FILE,
	       "/cl\xe9", NULL),
	STRING("Latin-1 text becomes UTF-8", G "userDescription Z\xfcrich",
	       USER_DESCRIPTION, "Z\u00fcrich",
	       "f:2: userDescription is not UTF-8"),
	STRING("a comment may follow an address",
	       G "ptp_dst_ipv4 224.0.1.130 # x", PTP_DST_IPV4, "224.0.1.130",
	       NULL),
	STRING("a socket path may have 107 bytes",
	       G "uds_address /123456" HUNDRED, UDS_ADDRESS, "/123456" HUNDRED,
	       NULL),
	STRING("descriptions are measured in characters",
	       G "revisionData ;;" EIGHT_WIDE EIGHT_WIDE, REVISION_DATA,
	       ";;" EIGHT_WIDE EIGHT_WIDE, NULL),
	WARNS("a classic IPv4 form keeps its meaning", TABLE "UDPv4 010.1",
	      "f:3: 010.1 is read as 8.0.0.1"),
	WARNS("a second master on one line is pointed out",
	      TABLE "UDPv4 192.0.2.1 192.0.2.2", "f:3: '192.0.2.2' is ignored"),
	REFUSES("a setting needs a section", "\npriority1 1",
		"f:2: line 2 is not in a section"),
	REFUSES("a section needs a name", "[ ]",
		"f:1: could not parse port name"),
	REFUSES("a setting needs a value", G "priority1 # x",
		"f:2: could not parse line 2 in global section"),
	REFUSES("a misspelt option gets a suggestion",
		"[a]\nptpsec_redundent 1",
		"f:2: unknown option ptpsec_redundent at line 2 in a section; "
		"did you mean ptpsec_redundant?"),
	REFUSES("a global option cannot be a port's", "[a]\npriority1 1",
		"in a section: it belongs in [global]"),
	REFUSES("a misspelt heading gets a suggestion",
		"[unicast_master_tabel]\ntable_id 1",
		"did you mean unicast_master_table?"),
	REFUSES("a misspelt keyword gets a suggestion", G "BMCA nop",
		"f:2: nop is a bad value for option BMCA at line 2: expected "
		"ptp or noop; did you mean noop?"),
	REFUSES("a number above its range", G "priority1 256",
		"256 is an out of range value for option priority1 at line 2: "
		"expected 0 to 255"),
	REFUSES("a number below its range", G "udp_ttl 0", "out of range"),
	REFUSES("a number past 64 bits", G "utc_offset 99999999999999999999",
		"out of range"),
	REFUSES("08 is explained", G "priority1 08", "a leading 0 means octal"),
	REFUSES("a unit is not part of a number", G "ptpsec_threshold 1 us",
		"1 us is a malformed"),
	REFUSES("a decimal comma is explained", G "step_threshold 0,5",
		"with a decimal point"),
	REFUSES("nan is no number", G "step_threshold nan", "malformed"),
	REFUSES("infinity is out of range", G "step_threshold inf",
		"out of range"),
	REFUSES("a gain cap must be above 0", G "pi_integral_norm_max 0",
		"above 0 up to 2"),
	REFUSES("a short MAC address", G "ptp_dst_mac 1:2:3",
		"expected a MAC address"),
	REFUSES("IPv4 where IPv6 belongs", G "ptp_dst_ipv6 224.0.1.129",
		"expected a numeric IPv6"),
	REFUSES("a host name as peer", G "ptpsec_peer master", "malformed"),
	REFUSES("a short clockIdentity", G "clockIdentity 1.2.3", "malformed"),
	REFUSES("an OUI of four bytes", G "manufacturerIdentity 1:2:3:4",
		"malformed"),
	REFUSES("a product without its fields", G "productDescription a;b",
		"two semicolons"),
	REFUSES("a revision of 33 characters", G "revisionData ;;1" TEN TEN TEN,
		"up to 32 characters"),
	REFUSES("a socket path of 108 bytes", G "uds_address /1234567" HUNDRED,
		"up to 107 bytes"),
	REFUSES("a table starts with its id",
		"[unicast_master_table]\nUDPv4 192.0.2.1",
		"f:2: missing table_id"),
	REFUSES("a table has one id", TABLE "table_id 2",
		"f:3: a second table_id"),
	REFUSES("table ids are unique", TABLE TABLE,
		"f:4: table_id 1 is already taken"),
	REFUSES("a query interval has a range", TABLE "logQueryInterval 128",
		"f:3: 128 is an out of range"),
	REFUSES("a master is numeric", TABLE "UDPv4 master",
		"f:3: bad address 'master'"),
	REFUSES("a misspelt table line gets a suggestion",
		TABLE "UDP4 192.0.2.1", "did you mean UDPv4?"),
	TEST(port_beats_flag_beats_global_in_any_order),
	TEST(ports_are_numbered_as_first_named),
	TEST(the_sixty_fifth_port_is_refused),
	TEST(a_deprecated_alias_warns_and_is_for_files_only),
	TEST(a_wrong_flag_is_refused_without_a_line),
	TEST(a_port_finds_its_unicast_table),
};

int main(void)
{
	return cmocka_run_group_tests(tests, NULL, NULL);
}
