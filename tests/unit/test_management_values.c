/* What each ID carries, byte by byte, and what each SET changes. */
#include "tests/unit/management_rig.h"

#define OWN "020000fffe000001"
#define PARENT_DS                                   \
	"0b0000fffe000002 0003 00 00 ffff 7fffffff" \
	"0b 06 21 4e5d 0c 0c0000fffe000003"
#define CURRENT_DS "0002 fffffffffffb0000 0000000013880000"
#define ZEROS_20 "0000000000000000000000000000000000000000"

struct row {
	uint16_t id;
	const char *expected;
	uint16_t port;
	const char *settings;
	const char *given;
	int decisions;
};

static void get(void **state)
{
	const struct row *row = *state;
	struct rig *rig = management_rig_create(row->settings);
	struct rig_request request = {
		.way = BY_READ_WRITE,
		.id = row->id,
		.data = row->given,
		.target_port = row->port ? row->port : 1,
	};

	rig->unicast_masters = 2;
	assert_int_equal(management_rig_ask(rig, request), 1);
	assert_management_data(&rig->sent[0], row->id, row->expected);
	management_rig_destroy(rig);
}

static void set(void **state)
{
	const struct row *row = *state;
	struct rig *rig = management_rig_create(NULL);
	struct rig_request request = {
		.way = BY_READ_WRITE,
		.action = ACTION_SET,
		.id = row->id,
		.data = row->given,
		.target_port = 1,
	};

	assert_int_equal(management_rig_ask(rig, request), 1);
	assert_management_data(&rig->sent[0], row->id, row->expected);
	assert_int_equal(rig->decisions, row->decisions);

	request.action = ACTION_GET;
	assert_int_equal(management_rig_ask(rig, request), 1);
	assert_management_data(&rig->sent[0], row->id, row->expected);
	management_rig_destroy(rig);
}

static void message_counters_are_little_endian_by_type(void **state)
{
	struct rig *rig = management_rig_create(NULL);
	const uint8_t *data = rig->sent[0].bytes + 54;
	uint8_t expected[256] = { [8 * 0xb] = 2, 1, [128 + 8 * 4] = 3 };

	(void)state;
	rig->ports[0].received[MSG_ANNOUNCE] = 0x102;
	rig->ports[0].sent[MSG_MEAS] = 3;
	management_rig_ask(
		rig, (struct rig_request){ .way = BY_READ_ONLY, .id = 0xc005 });
	assert_int_equal(rig->sent[0].msg.wire_length, 54 + 266);
	assert_memory_equal(data + 10, expected, sizeof(expected));
	management_rig_destroy(rig);
}

static void offsets_too_large_for_an_interval_saturate(void **state)
{
	struct rig *rig = management_rig_create(NULL);

	(void)state;
	rig->instance.current.offset = span_sec(-1000000);
	rig->instance.current.mean_path_delay = span_sec(1000000);
	management_rig_ask(rig, (struct rig_request){ .id = 0x2001 });
	assert_management_data(&rig->sent[0], 0x2001,
			       "0002 8000000000000000 7fffffffffffffff");
	management_rig_destroy(rig);
}

static void key_ff_enables_every_alternate_time(void **state)
{
	struct rig *rig = management_rig_create(NULL);

	(void)state;
	management_rig_ask(rig, (struct rig_request){ BY_READ_WRITE, ACTION_SET,
						      0x201e, .data = "ff01" });
	assert_management_data(&rig->sent[0], 0x201e, "");
	for (int key = 0; key < 4; key++)
		assert_true(rig->instance.alternate_times[key].enabled);
	management_rig_destroy(rig);
}

static void net_sync_monitor_gets_the_parent_or_else_us(void **state)
{
	struct rig *rig = management_rig_create(NULL);
	uint8_t bytes[200];
	struct writer w = writer_of(bytes, sizeof(bytes));

	(void)state;
	management_put_nsm_response(&rig->instance, 0, &w);
	assert_hex_equal(
		bytes, w.length,
		"21ff 004a 09 00 0001 0004 0a000009" PARENT_DS CURRENT_DS
		"0025 3d 20 000000000002 00000007");

	rig->instance.parent.address = (struct address){ 0 };
	w = writer_of(bytes, sizeof(bytes));
	management_put_nsm_response(&rig->instance, 1, &w);
	assert_hex_equal(bytes + 4, 10, "06 00 0001 0004 0a000101");
	management_rig_destroy(rig);
}

#define ROW(function, sentence, ...)                         \
	{                                                    \
		.name = (sentence), .test_func = (function), \
		.initial_state = &(struct row)               \
		{                                            \
			.id = __VA_ARGS__                    \
		}                                            \
	}
#define GET(...) ROW(get, __VA_ARGS__)
#define SET(sentence, id, hex, ...) \
	ROW(set, sentence, id, hex, .given = (hex), __VA_ARGS__)

#define DESCRIPTION(mac, address, rest) \
	"4000 0a 49454545203830322e33 0006" mac address rest

static const struct CMUnitTest tests[] = {
	GET("NULL_MANAGEMENT is empty", 0x0000, .expected = ""),
	GET("CLOCK_DESCRIPTION has no padding between its fields", 0x0001,
	    DESCRIPTION("020000000001", "0001 0004 0a000001",
			"0a1bff 00 03 613b3b 03 3b623b 02 6869 001b19000100"),
	    .settings =
		    "manufacturerIdentity 0a:1b:FF\nproductDescription a;;\n"
		    "revisionData ;b;\nuserDescription hi"),
	GET("a peer delay port names the peer delay profile", 0x0001,
	    DESCRIPTION("020000000002", "0001 0004 0a000101",
			"000000 00 02 3b3b 02 3b3b 00 001b19000200"),
	    .port = 2),
	GET("G.8275.x over UDP names G.8275.2", 0x0001,
	    DESCRIPTION("020000000001", "0001 0004 0a000001",
			"000000 00 02 3b3b 02 3b3b 00 0019a7020102"),
	    .settings = "dataset_comparison G.8275.x"),
	GET("USER_DESCRIPTION counts bytes", 0x0002, "02 c3a9 00",
	    .settings = "userDescription é"),
	GET("DEFAULT_DATA_SET counts redundant ports too", 0x2000,
	    .expected = "03 00 0003 7f f8 fe ffff 81" OWN "00 00"),
	GET("CURRENT_DATA_SET scales its intervals", 0x2001,
	    .expected = CURRENT_DS),
	GET("PARENT_DATA_SET has no statistics", 0x2002, .expected = PARENT_DS),
	GET("TIME_PROPERTIES_DATA_SET is the parent's", 0x2003,
	    .expected = "0025 3d 20"),
	GET("PORT_DATA_SET shows Auto as E2E", 0x2004,
	    .expected = OWN "0001 09 fe 0000000003210000 01 03 fc 01 ff 02"),
	GET("PORT_DATA_SET shows GRAND_MASTER as MASTER", 0x2004,
	    OWN "0002 06 fe 0000000003210000 01 03 fc 02 ff 02", .port = 2),
	GET("PRIORITY1 is one byte", 0x2005, .expected = "7f00"),
	GET("PRIORITY2 is one byte", 0x2006, .expected = "8100"),
	GET("DOMAIN is one byte", 0x2007, .expected = "0000"),
	GET("SLAVE_ONLY is 1, as in linuxptp 4", 0x2008, .expected = "0100"),
	GET("LOG_ANNOUNCE_INTERVAL is one byte", 0x2009, .expected = "0100"),
	GET("ANNOUNCE_RECEIPT_TIMEOUT is one byte", 0x200a, .expected = "0300"),
	GET("LOG_SYNC_INTERVAL is signed", 0x200b, .expected = "fc00"),
	GET("VERSION_NUMBER is 2", 0x200c, .expected = "0200"),
	GET("CLOCK_ACCURACY is our own", 0x2010, .expected = "fe00"),
	GET("TRACEABILITY_PROPERTIES has two flags", 0x2012,
	    .expected = "3000"),
	GET("TIMESCALE_PROPERTIES has one flag", 0x2013, .expected = "0800"),
	GET("an empty GET of an alternate time means key 0", 0x201e,
	    .expected = "0000"),
	GET("an alternate time's name follows its key", 0x201f,
	    "02 03 434554 00", .given = "0200"),
	GET("an alternate time's next jump has 48 bits", 0x2021,
	    "02 fffff1f0 0000003c 010203040506 00",
	    .given = "02000000000000000000000000000000"),
	GET("an alternate time above 3 has no data", 0x201e, "",
	    .given = "0400"),
	GET("MASTER_ONLY is per port", 0x3001, "0100", .port = 2),
	GET("DELAY_MECHANISM is per port", 0x6000, "0200", .port = 2),
	GET("LOG_MIN_PDELAY_REQ_INTERVAL is signed", 0x6001,
	    .expected = "ff00"),
	GET("TIME_STATUS_NP is in plain nanoseconds", 0xc000,
	    .expected = "fffffffffffffffb 0000000077359407 fffffffe 00000004"
			"0009 000000000000000000550000 00000001"
			"0c0000fffe000003"),
	GET("GRANDMASTER_SETTINGS_NP is our own", 0xc001,
	    .expected = "f8 fe ffff 0024 08 a0"),
	GET("PORT_DATA_SET_NP has threshold and capability", 0xc002,
	    .expected = "00000320 00000001"),
	GET("PORT_PROPERTIES_NP names a bond's member", 0xc004,
	    OWN "0001 09 03 06 6d656d626572 00",
	    .settings = "time_stamping onestep"),
	GET("SYNCHRONIZATION_UNCERTAIN_NP is one byte", 0xc006,
	    .expected = "ff00"),
	GET("PORT_SERVICE_STATS_NP is little-endian", 0xc007,
	    .expected = OWN "0001 0100000000000000 0200000000000000"
			    "0300000000000000 0400000000000000 0500000000000000"
			    "0600000000000000 0700000000000000 0800000000000000"
			    "0900000000000000 0201000000000000"),
	GET("UNICAST_MASTER_TABLE_NP has a row for each master", 0xc008,
	    .expected = "0002"
			"0b0000fffe000002 0003 06214e5d 01 03 0b 0c "
			"000100040a000009"
			"0b0000fffe000002 0003 06214e5d 01 03 0b 0c "
			"000100040a000009"),
	GET("a port without a unicast table has no rows", 0xc008, "0000",
	    .port = 2),
	GET("PORT_HWCLOCK_NP is -1 without a PHC", 0xc009,
	    .expected = OWN "0001 ffffffff 00 00"),
	GET("PORT_HWCLOCK_NP marks a virtual clock", 0xc009,
	    OWN "0002 00000000 01 00", .port = 2),
	GET("POWER_PROFILE_SETTINGS_NP has five numbers", 0xc00a,
	    .expected = "0002 0003 00000004 00000005 00000006"),
	GET("CMLDS_INFO_NP scales the rate by 2^41", 0xc00b,
	    .expected = "0000000003210000 ffe00000 00000001"),
	GET("PTPSEC_STATUS_NP keeps its published layout", 0xd5e0,
	    .expected = "03 02 000000000007a120 000000000003d090"
			"fffffffffffffffd 0000000000002710 00000000000003e8"
			"0001 0002 0000000000000005 01 00 00010203"),
	GET("PTPSEC_PATH_NP keeps its published layout", 0xd5e1,
	    OWN "0003 65746832" ZEROS_20 ZEROS_20 ZEROS_20 "07 01 01 00"
		"ffffffffffffffff 0000000000000002 ffffffffffffff00"
		"0000000000000003 0000000000000004 0000000000000005"
		"0000000000000006 0000000000000007 0000000000000008"
		"0000000000000009 000000000000000a 000000000000000b"
		"000000000000000c 000000000000000d 000000000000000e"
		"000000000000000f 0000000000000010 0000000000000011"
		"0000000000000012 0000000000000013",
	    .port = 3, .settings = "[eth2]\ndelayAsymmetry -256"),
	GET("a PTPsec GET may carry data of any size", 0xd5e2, "0300",
	    .given = ZEROS_20),

	SET("PRIORITY1 starts a decision", 0x2005, "0500", .decisions = 1),
	SET("PRIORITY2 starts a decision", 0x2006, "0600", .decisions = 1),
	SET("GRANDMASTER_SETTINGS_NP starts a decision", 0xc001,
	    "06 20 1234 fffe 3e 10", .decisions = 1),
	SET("uncertainty can be set", 0xc006, "0100", .decisions = 0),
	SET("an alternate time can be enabled", 0x201e, "0301", .decisions = 0),
	SET("ten symbols of two bytes make a name", 0x201f,
	    "01 14 c3a9c3a9c3a9c3a9c3a9c3a9c3a9c3a9c3a9c3a9", .decisions = 0),
	SET("an alternate time's offset can be set", 0x2021,
	    "01 ffffff00 00000e10 0000aabbccdd 00", .decisions = 0),
	SET("the power profile can be set", 0xc00a,
	    "0001 00ff 00000001 00000002 00000003", .decisions = 0),
	ROW(set, "a SET of PORT_DATA_SET_NP ignores asCapable", 0xc002,
	    "00000007 00000001", .given = "00000007 00000000"),

	cmocka_unit_test(message_counters_are_little_endian_by_type),
	cmocka_unit_test(offsets_too_large_for_an_interval_saturate),
	cmocka_unit_test(key_ff_enables_every_alternate_time),
	cmocka_unit_test(net_sync_monitor_gets_the_parent_or_else_us),
};

int main(void)
{
	return cmocka_run_group_tests(tests, NULL, NULL);
}
