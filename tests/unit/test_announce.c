/* What a master sends, how often, and what boundary clocks pass on. */
#include "tests/unit/witness.h"

#define FLAGS 6
#define INTERVAL 33
#define UTC_OFFSET 44
#define ANNOUNCE_TLVS 64
#define FOLLOW_UP_TLVS 44

#define GRANDMASTER_SETTINGS 0xc001
#define SYNCHRONIZATION_UNCERTAIN 0xc006

struct field {
	const char *options;
	enum msg_type type;
	size_t offset;
	const char *hex;
};

static void field(void **state)
{
	const struct field *row = *state;
	struct sim *s = sim_create(1);
	struct witness w;

	witness_start(&w, s, add_clock(s, 1, row->options), 0);
	sim_run(s, 20);
	if (row->offset ==
	    (row->type == MSG_ANNOUNCE ? ANNOUNCE_TLVS : FOLLOW_UP_TLVS))
		assert_sent_tail(&w, row->type, row->offset, row->hex);
	else
		assert_sent_bytes(&w, row->type, row->offset, row->hex);
	sim_destroy(s);
}

struct rate {
	const char *master, *slave;
	enum msg_type type;
	unsigned int least, most; /* In 64 s. */
};

static void rate(void **state)
{
	const struct rate *row = *state;
	struct sim *s = sim_create(1);
	struct sim_node *master = add_clock(s, 1, row->master);
	struct sim_node *slave = add_clock(s, 1, row->slave);
	bool is_request =
		row->type == MSG_DELAY_REQ || row->type == MSG_PDELAY_REQ;
	struct witness w;

	sim_connect(master, 0, slave, 0);
	sim_run(s, 40.01);
	witness_start(&w, s, is_request ? slave : master, 0);
	sim_run(s, 64);
	assert_in_range(w.of[row->type].count, row->least, row->most);
	sim_destroy(s);
}

/* A grandmaster and two boundary clocks; the witness is at the far end. */
struct line {
	struct sim *sim;
	struct sim_node *top, *middle, *end;
	struct witness witness;
};

static void settle_line(struct line *l, const char *top, const char *others)
{
	l->sim = sim_create(1);
	l->top = add_clock(l->sim, 1, top);
	l->middle = add_clock(l->sim, 2, others);
	l->end = add_clock(l->sim, 2, others);
	sim_connect(l->top, 0, l->middle, 0);
	sim_connect(l->middle, 1, l->end, 0);
	witness_start(&l->witness, l->sim, l->end, 1);
	sim_run(l->sim, 60);
}

static void set(struct line *l, struct sim_node *n, uint16_t id,
		const char *data)
{
	send_management(n, ACTION_SET, id, data, 0);
	sim_run(l->sim, 10);
}

static void assert_announced(struct line *l, size_t offset, const char *hex)
{
	assert_sent_bytes(&l->witness, MSG_ANNOUNCE, offset, hex);
}

static void time_properties_reach_the_end_and_outlive_the_source(void **state)
{
	struct line l;

	(void)state;
	settle_line(&l, "priority1 9\npriority2 8\ntimeSource 0x20", NULL);
	assert_announced(&l, UTC_OFFSET,
			 "0025 00 09 f8feffff 08 020000fffe000001 0002 20");

	set(&l, l.top, GRANDMASTER_SETTINGS, "06214e5d 0026 3d 10");
	assert_announced(&l, FLAGS, "003d");
	assert_announced(&l, UTC_OFFSET,
			 "0026 00 09 06214e5d 08 020000fffe000001 0002 10");
	/* This changes nothing that calls for an election. */
	set(&l, l.top, GRANDMASTER_SETTINGS, "06214e5d 0026 3e 10");
	assert_announced(&l, FLAGS, "003e");

	sim_kill(l.top);
	sim_run(l.sim, 40);
	assert_announced(&l, FLAGS, "0008");
	assert_announced(&l, UTC_OFFSET,
			 "0026 00 80 f8feffff 80 020000fffe000002 0001 a0");
	sim_destroy(l.sim);
}

static void a_lower_utc_offset_is_kept_only_if_traceable(void **state)
{
	struct line l;

	(void)state;
	settle_line(&l, "utc_offset 35", NULL);
	assert_announced(&l, UTC_OFFSET, "0023");
	assert_true(sim_log_count(l.end, "running in a temporal vortex"));
	assert_int_equal(sim_data_sets(l.end)->own_time.utc_offset, 37);
	set(&l, l.top, GRANDMASTER_SETTINGS, "f8feffff 0023 1c a0");
	assert_int_equal(sim_data_sets(l.end)->own_time.utc_offset, 35);
	sim_destroy(l.sim);
}

static void a_leap_flag_turns_into_a_new_offset_at_midnight(void **state)
{
	const double midnight = 200;
	struct sim *s = sim_create(1);
	struct sim_node *top, *slave;
	struct witness w;

	(void)state;
	/* 2028-01-01 00:00:00 UTC */
	sim_set_date(s, 1830297600 - (int64_t)midnight);
	top = add_clock(s, 1, NULL);
	slave = add_clock(s, 2, NULL);
	sim_connect(top, 0, slave, 0);
	witness_start(&w, s, slave, 1);
	sim_run(s, 60);
	send_management(top, ACTION_SET, GRANDMASTER_SETTINGS,
			"06214e5d 0025 1d 20", 0);
	sim_run_until(s, midnight - 1);
	assert_sent_bytes(&w, MSG_ANNOUNCE, FLAGS, "001d");
	assert_sent_bytes(&w, MSG_ANNOUNCE, UTC_OFFSET, "0025");
	/* A PHC counts TAI, which does not leap. */
	assert_true(sim_peak_error(slave, top, 10) < 500);
	assert_sent_bytes(&w, MSG_ANNOUNCE, FLAGS, "001c");
	assert_sent_bytes(&w, MSG_ANNOUNCE, UTC_OFFSET, "0026");
	sim_destroy(s);
}

static void uncertainty_is_passed_on_only_on_request(void **state)
{
	struct line l;

	(void)state;
	settle_line(&l, NULL, NULL);
	set(&l, l.middle, SYNCHRONIZATION_UNCERTAIN, "0100");
	assert_announced(&l, FLAGS, "0008");
	set(&l, l.end, SYNCHRONIZATION_UNCERTAIN, "0000");
	assert_announced(&l, FLAGS, "0048");
	set(&l, l.middle, SYNCHRONIZATION_UNCERTAIN, "ff00");
	assert_announced(&l, FLAGS, "0008");
	sim_destroy(l.sim);
}

static void the_path_grows_by_a_clock_at_each_step(void **state)
{
	struct line l;

	(void)state;
	settle_line(&l, "path_trace_enabled 1", "path_trace_enabled 1");
	assert_sent_tail(&l.witness, MSG_ANNOUNCE, ANNOUNCE_TLVS,
			 "0008 0018 020000fffe000001 020000fffe000002"
			 "020000fffe000003");
	sim_destroy(l.sim);
}

struct trace {
	const char *options, *path, *state;
};

static void trace(void **state)
{
	const struct trace *row = *state;
	struct sim *s = sim_create(1);
	struct sim_node *n = add_clock(s, 1, row->options);
	uint8_t tlvs[32];
	struct msg m = {
		.type = MSG_ANNOUNCE,
		.source = { NODE_ID(9), 1 },
		.announce.grandmaster = NODE_ID(9),
		.tlvs = tlvs,
		.tlvs_length = bytes_from_hex(row->path, tlvs),
	};

	for (; m.sequence < 20; m.sequence++) {
		sim_run(s, 1);
		sim_inject_msg(n, 0, &m);
	}
	assert_states(n, row->state);
	sim_destroy(s);
}

static void settings_made_by_management_are_announced(void **state)
{
	struct line l;

	(void)state;
	settle_line(&l, NULL, NULL);
	set(&l, l.end, 0xc00a, "0002 0007 00000001 00000002 00000003");
	set(&l, l.end, 0x201f, "01 03 434554 00");
	set(&l, l.end, 0x2021, "01 00000e10 fffff1f0 00006b49d200 00");
	set(&l, l.end, 0x201e, "0101");
	assert_sent_tail(&l.witness, MSG_ANNOUNCE, ANNOUNCE_TLVS,
			 "0003 0012 1c129d 000002 0007 00000000 00000003 0000"
			 "0009 0014 01 00000e10 fffff1f0 00006b49d200"
			 "03 434554 00");
	sim_destroy(l.sim);
}

static void a_request_crosses_as_many_clocks_as_it_has_hops(void **state)
{
	struct line l;

	(void)state;
	settle_line(&l, NULL, NULL);
	for (int hops = 0; hops <= 3; hops++) {
		struct sim_datagram d;
		int answers = 0;
		struct msg m;

		send_management(l.top, ACTION_GET, 0x2001, "", hops);
		sim_run(l.sim, 1);
		for (; sim_take_local(l.top, &d); answers++) {
			assert_int_equal(msg_decode(d.bytes, d.length, &m),
					 MSG_VALID);
			assert_int_equal(m.source.clock, NODE_ID(answers + 1));
			/* The low byte of stepsRemoved. */
			assert_int_equal(m.tlvs[7], answers);
		}
		assert_int_equal(answers, MIN(hops + 1, 3));
		assert_int_equal(l.witness.of[MSG_MANAGEMENT].count, hops == 3);
	}
	sim_destroy(l.sim);
}

#define FIELD(...) TABLE_ROW(field, field, __VA_ARGS__)
#define RATE(...) TABLE_ROW(rate, rate, __VA_ARGS__)
#define TRACE(...) TABLE_ROW(trace, trace, __VA_ARGS__)
#define THROUGH_US "0008 0010 020000fffe000009 020000fffe000001"
#define P2P "delay_mechanism P2P\n"

static const struct CMUnitTest tests[] = {
	FIELD("the defaults", "", MSG_ANNOUNCE, 0,
	      "0b12 0040 0000 0008 0000000000000000 00000000"
	      "020000fffe000001 0001"),
	FIELD("the header's options",
	      "transportSpecific 5\nptp_minor_version 0\ndomainNumber 254",
	      MSG_SYNC, 0, "5002 002c fe00 0200"),
	FIELD("the clock's offer",
	      "utc_offset 300\npriority1 1\nclockClass 2\nclockAccuracy 3\n"
	      "offsetScaledLogVariance 0x0405\npriority2 6\n"
	      "clockIdentity 0708a9.0a0b.0c0d0e\ntimeSource 0x40",
	      MSG_ANNOUNCE, UTC_OFFSET,
	      "012c 00 01 02030405 06 0708a90a0b0c0d0e 0000 40"),
	FIELD("a clock that is not gmCapable has the last class",
	      "gmCapable 0\nclockClass 6", MSG_ANNOUNCE, 48, "ff"),
	FIELD("the system clock is no PTP timescale", "time_stamping software",
	      MSG_ANNOUNCE, FLAGS, "0000"),
	FIELD("an Announce has its interval", "logAnnounceInterval -2",
	      MSG_ANNOUNCE, INTERVAL, "fe"),
	FIELD("and so has a Follow_Up", "logSyncInterval -3", MSG_FOLLOW_UP,
	      INTERVAL, "fd"),
	FIELD("a Follow_Up has no TLV", "", MSG_FOLLOW_UP, FOLLOW_UP_TLVS, ""),
	FIELD("but for that of 802.1AS", "follow_up_info 1\nasCapable true",
	      MSG_FOLLOW_UP, FOLLOW_UP_TLVS,
	      "0003 001c 0080c2 000001 00000000 0000"
	      "000000000000000000000000 00000000"),
	FIELD("an Announce has no TLV", "", MSG_ANNOUNCE, ANNOUNCE_TLVS, ""),
	FIELD("but for that of C37.238-2011",
	      "power_profile.version 2011\npower_profile.grandmasterID 0x1234\n"
	      "power_profile.2011.grandmasterTimeInaccuracy 200\n"
	      "power_profile.2011.networkTimeInaccuracy 800",
	      MSG_ANNOUNCE, ANNOUNCE_TLVS,
	      "0003 0012 1c129d 000001 1234 000000c8 00000320 0000"),
	FIELD("or that of C37.238-2017",
	      "power_profile.version 2017\n"
	      "power_profile.2017.totalTimeInaccuracy 1000",
	      MSG_ANNOUNCE, ANNOUNCE_TLVS,
	      "0003 0012 1c129d 000002 0000 00000000 000003e8 0000"),
	FIELD("which follows the path, and may give no inaccuracy",
	      "power_profile.version 2017\npath_trace_enabled 1", MSG_ANNOUNCE,
	      ANNOUNCE_TLVS,
	      "0008 0008 020000fffe000001"
	      "0003 0012 1c129d 000002 0000 00000000 ffffffff 0000"),

	RATE("an Announce every 2 s", "", "", MSG_ANNOUNCE, 32, 32),
	RATE("or as configured", "logAnnounceInterval -1", "", MSG_ANNOUNCE,
	     128, 128),
	RATE("or never", "inhibit_announce 1\nBMCA noop\nserverOnly 1",
	     "clientOnly 1", MSG_ANNOUNCE, 0, 0),
	RATE("Syncs as configured", "logSyncInterval 2", "", MSG_SYNC, 16, 16),
	/* 256 uniform gaps, within three standard deviations. */
	RATE("Delay_Reqs as the master wants", "logMinDelayReqInterval -2",
	     "logMinDelayReqInterval 1", MSG_DELAY_REQ, 228, 284),
	RATE("Pdelay_Reqs as their sender wants", P2P,
	     P2P "logMinPdelayReqInterval -1", MSG_PDELAY_REQ, 128, 128),

	TRACE("an Announce that has been here before is ignored",
	      "path_trace_enabled 1", THROUGH_US, "MASTER"),
	TRACE("unless paths are not traced", "", THROUGH_US, "UNCALIBRATED"),
	TRACE("one from elsewhere is followed", "path_trace_enabled 1",
	      "0008 0008 020000fffe000009", "UNCALIBRATED"),

	cmocka_unit_test(time_properties_reach_the_end_and_outlive_the_source),
	cmocka_unit_test(a_lower_utc_offset_is_kept_only_if_traceable),
	cmocka_unit_test(a_leap_flag_turns_into_a_new_offset_at_midnight),
	cmocka_unit_test(uncertainty_is_passed_on_only_on_request),
	cmocka_unit_test(the_path_grows_by_a_clock_at_each_step),
	cmocka_unit_test(settings_made_by_management_are_announced),
	cmocka_unit_test(a_request_crosses_as_many_clocks_as_it_has_hops),
};

int main(void)
{
	return cmocka_run_group_tests(tests, NULL, NULL);
}
