/* From timestamps to a delay and an offset, on perfect clocks and cables. */
#include <errno.h>
#include <stdio.h>

#include "ptp/tlv.h"
#include "tests/unit/witness.h"

#define CABLE 10000
#define P2P "delay_mechanism P2P\n"
#define WATCHING "free_running 1\n"
#define TWO_PATHS "[global]\n" WATCHING "%s\n[a]\n[b]\nptpsec_redundant 1\n"

struct pair {
	struct sim *sim;
	struct sim_node *master, *slave;
	struct sim_link *link;
};

static struct pair perfect_pair(const char *master, const char *slave)
{
	struct pair p = { .sim = sim_create(1) };

	p.master = add_clock(p.sim, 1, master);
	p.slave = add_clock(p.sim, 1, slave);
	p.link = sim_connect(p.master, 0, p.slave, 0);
	*sim_wire(p.link) = (struct sim_wire){ .delay = CABLE };
	*sim_crystal(p.slave, 0) = (struct sim_crystal){ 0 };
	sim_set_clock_offset(p.slave, 0, 0);
	return p;
}

/* Half of each goes into the raw delay: 10, 11, 16, 12 and 30 us. */
static const double detours[] = { 0, 2000, 12000, 4000, 40000 };

/* Once the slave hears Syncs, five requests get through, each by its detour. */
static double send_by_detours(void *passed, const struct sim_packet *p)
{
	size_t *count = passed;

	if (p->direction != SIM_UP ||
	    (p->msg->type != MSG_DELAY_REQ && p->msg->type != MSG_PDELAY_REQ))
		return 0;
	if (p->time < 30 || *count == ARRAY_SIZE(detours))
		return SIM_DROP;
	return detours[(*count)++];
}

struct smoothing {
	const char *options;
	int64_t delay; /* The one that the offset is taken with. */
};

static void smoothing(void **state)
{
	const struct smoothing *row = *state;
	struct pair p = perfect_pair(strstr(row->options, P2P) ? P2P : "",
				     row->options);
	size_t passed = 0;

	sim_set_attacker(p.link, send_by_detours, &passed);
	sim_run(p.sim, 60);
	assert_int_equal(passed, ARRAY_SIZE(detours));
	assert_float_equal(sim_data_sets(p.slave)->current.offset.ns,
			   CABLE - row->delay, 1);
	sim_destroy(p.sim);
}

struct reaction {
	const char *mode;
	double ppb;
};

/*
 * A Sync that is 20 us late doubles the raw delay, so its weight is a half. The
 * servo answers an offset with 0.5 + 0.1 ppb per ns.
 */
static void reaction(void **state)
{
	const struct reaction *row = *state;
	char options[200];
	struct pair p;

	snprintf(options, sizeof(options),
		 "pi_proportional_const 0.5\npi_integral_const 0.1\n"
		 "tsproc_mode %s",
		 row->mode);
	p = perfect_pair("", options);
	sim_run(p.sim, 60);
	assert_float_equal(sim_adjustment(p.slave, 0), 0, 1);
	sim_delay(p.link, .types = SIM_TYPE(MSG_SYNC), .delay = 20000);
	sim_run(p.sim, 1);
	assert_float_equal(sim_adjustment(p.slave, 0), row->ppb, 2);
	sim_destroy(p.sim);
}

static void no_offset_is_taken_until_a_delay_is_known_or_given(void **state)
{
	struct pair unknown = perfect_pair("", "");
	struct pair given = perfect_pair("", "initial_delay 7000");

	(void)state;
	sim_drop(unknown.link, .direction = SIM_UP);
	sim_drop(given.link, .direction = SIM_UP);
	sim_run(unknown.sim, 100);
	sim_run(given.sim, 100);
	assert_states(unknown.slave, "UNCALIBRATED");
	assert_states(given.slave, "SLAVE");
	assert_float_equal(sim_error(given.slave, given.master), 7000 - CABLE,
			   5);
	sim_destroy(unknown.sim);
	sim_destroy(given.sim);
}

/* The slave's two PHCs are equal, but it has no way to compare them. */
static enum ptpsec_state state_with_blind_cards(const char *options)
{
	struct sim *s = sim_create(1);
	struct sim_node *master = sim_add_nodef(s, TWO_PATHS, "");
	struct sim_node *slave = sim_add_nodef(s, TWO_PATHS, options);
	enum ptpsec_state state;

	for (int port = 0; port < 2; port++) {
		sim_connect(master, port, slave, port);
		*sim_crystal(slave, port) = (struct sim_crystal){ 0 };
		sim_set_clock_offset(slave, port, 0);
	}
	sim_machine(slave)->compare_error = EIO;
	sim_run(s, 100);
	state = sim_status(slave).state;
	sim_destroy(s);
	return state;
}

static void cards_that_another_program_aligns_are_not_compared(void **state)
{
	(void)state;
	assert_int_equal(state_with_blind_cards(""), PTPSEC_DEGRADED);
	assert_int_equal(state_with_blind_cards("ptpsec_phc_sync external"),
			 PTPSEC_SECURE);
}

struct pairing {
	const char *options;
	/* S is a two-step Sync, O a one-step one, F their Follow_Up. */
	const char *order;
	int64_t offset; /* 0 if none is taken. */
};

/* By its own timestamp the Sync is 1 us old, and by its Follow_Up 2 us. */
static void pairing(void **state)
{
	const struct pairing *row = *state;
	struct sim *s = sim_create(1);
	struct sim_node *n = sim_add_nodef(
		s,
		"[global]\nBMCA noop\nclientOnly 1\ndelay_mechanism NONE\n"
		"initial_delay 100\n" WATCHING "%s\n[a]\n",
		row->options);
	struct instant now;

	sim_run(s, 1);
	now = sim_read_clock(n, 0);
	for (const char *kind = row->order; *kind; kind++) {
		struct msg m = {
			.type = *kind == 'F' ? MSG_FOLLOW_UP : MSG_SYNC,
			.flags = *kind == 'S' ? FLAG_TWO_STEP : 0,
			.source = { NODE_ID(9), 1 },
			.timestamp.ns = now.ns - (*kind == 'F' ? 2000 : 1000),
		};

		sim_inject_msg(n, 0, &m);
	}
	sim_run(s, 1);
	assert_int_equal(sim_data_sets(n)->current.offset.ns, row->offset);
	sim_destroy(s);
}

/* Checks one record of the monitor, and returns the type of its TLV. */
static uint16_t check_record(const struct sim_datagram *d)
{
	struct instant origin, receipt;
	struct reader chain;
	struct tlv tlv;
	struct msg m;
	bool is_sync;

	assert_string_equal(d->to.path, "/run/monitor");
	assert_int_equal(msg_decode(d->bytes, d->length, &m), MSG_VALID);
	assert_int_equal(m.type, MSG_SIGNALING);
	assert_int_equal(m.source.clock, NODE_ID(2));
	chain = reader_of(m.tlvs, m.tlvs_length);
	assert_true(tlv_next(&chain, &tlv));
	is_sync = tlv.type == 0x8004;
	assert_int_equal(tlv.value.left, is_sync ? 44 : 40);

	assert_int_equal(reader_take_port_id(&tlv.value).clock, NODE_ID(1));
	reader_take(&tlv.value, 2);
	origin = reader_take_timestamp(&tlv.value);
	/* The switch's 3 us, and delayAsymmetry: added down, taken off up. */
	assert_int_equal(reader_take(&tlv.value, 8),
			 (is_sync ? 3040 : 2960) * 65536);
	if (is_sync)
		assert_int_equal(reader_take(&tlv.value, 4), 0);
	receipt = reader_take_timestamp(&tlv.value);
	assert_int_equal(receipt.ns - origin.ns,
			 CABLE + 3000 + (is_sync ? 500 : -500));
	return tlv.type;
}

static void the_monitor_gets_every_measurement(void **state)
{
	struct pair p =
		perfect_pair("", WATCHING "delayAsymmetry 40\n"
					  "slave_event_monitor /run/monitor");
	unsigned int syncs = 0, requests = 0;
	struct sim_datagram d;
	struct witness w;

	(void)state;
	sim_set_clock_offset(p.slave, 0, 500);
	sim_wire(p.link)->residence = 3000;
	sim_wire(p.link)->corrected_types = SIM_EVENT_TYPES;
	sim_run(p.sim, 30);
	while (sim_take_local(p.slave, &d))
		;
	witness_start(&w, p.sim, p.master, 0);
	sim_run(p.sim, 20);
	while (sim_take_local(p.slave, &d)) {
		uint16_t type = check_record(&d);

		syncs += type == 0x8004;
		requests += type == 0x7f00;
	}
	assert_int_equal(syncs, 20);
	assert_in_range(requests, 10, 30);
	assert_int_equal(requests, w.of[MSG_DELAY_RESP].count);
	assert_false(sim_take_local(p.master, &d));
	sim_destroy(p.sim);
}

#define SMOOTHING(name, options, delay)                                       \
	TABLE_ROW(smoothing, smoothing, name, "clock_servo ntpshm\n" options, \
		  delay)
#define REACTION(mode, ppb) \
	TABLE_ROW(reaction, reaction, "a late Sync under " mode, mode, ppb)
#define PAIRING(...) TABLE_ROW(pairing, pairing, __VA_ARGS__)
#define ANYONE "ignore_source_id 1\n"
#define AVERAGE "delay_filter moving_average\n"

static const struct CMUnitTest tests[] = {
	SMOOTHING("the median of as many as there are", "", 12000),
	SMOOTHING("or their mean", AVERAGE, 15800),
	SMOOTHING("the median of three", "delay_filter_length 3", 16000),
	SMOOTHING("of four, the mean of the middle two",
		  "delay_filter_length 4", 14000),
	SMOOTHING("the mean of four", AVERAGE "delay_filter_length 4", 17250),
	SMOOTHING("raw takes the last", "tsproc_mode raw", 30000),
	SMOOTHING("and so does raw_weight", "tsproc_mode raw_weight", 30000),
	SMOOTHING("filter_weight filters", "tsproc_mode filter_weight", 12000),
	SMOOTHING("a peer delay is filtered alike", P2P, 12000),
	SMOOTHING("by the port's own filter",
		  P2P "[a]\n" AVERAGE "delay_filter_length 4", 17250),
	SMOOTHING("or left raw", P2P "[a]\ntsproc_mode raw", 30000),

	REACTION("filter", -12000),
	REACTION("filter_weight", -6000),
	REACTION("raw", -6000),
	REACTION("raw_weight", -3000),

	PAIRING("a stranger's Sync is ignored", "", "SF", 0),
	PAIRING("unless any source will do", ANYONE, "SF", 1900),
	PAIRING("a two-step Sync waits for its Follow_Up", ANYONE, "S", 0),
	PAIRING("which may come first", ANYONE, "FS", 1900),
	PAIRING("unless their order is checked", ANYONE "check_fup_sync 1",
		"FS", 0),
	PAIRING("the right order passes the check", ANYONE "check_fup_sync 1",
		"SF", 1900),
	PAIRING("a one-step Sync stands alone", ANYONE, "OF", 900),
	PAIRING("unless two steps are assumed", ANYONE "assume_two_step 1",
		"OF", 1900),
	PAIRING("802.1AS wants its TLV in the Follow_Up",
		ANYONE "follow_up_info 1\nasCapable true", "SF", 0),

	cmocka_unit_test(no_offset_is_taken_until_a_delay_is_known_or_given),
	cmocka_unit_test(cards_that_another_program_aligns_are_not_compared),
	cmocka_unit_test(the_monitor_gets_every_measurement),
};

int main(void)
{
	return cmocka_run_group_tests(tests, NULL, NULL);
}
