/* Cards, drivers and machines that lose timestamps, jump or stall. */
#include <errno.h>
#include <math.h>

#include "tests/unit/fault_rig.h"

#define TIMED_OUT "timed out while polling for tx timestamp"

struct place {
	enum side side;
	int port;
};

static struct sim_node *node_at(const struct fault_rig *r,
				const struct place *at)
{
	return fault_rig_node(r, at->side);
}

static uint64_t dropped(const struct fault_rig *r, const struct place *at,
			enum drop_counter reason)
{
	return sim_port(node_at(r, at), at->port)->dropped[reason];
}

static void assert_holds_time(struct fault_rig *r, double seconds)
{
	assert_on(r->slave,
		  sim_peak_error(r->slave, r->master, seconds) < LOCKED);
}

static void lost_tx_stamps_cost_only_their_measurements(void **state)
{
	const struct place *at = *state;
	struct fault_rig r = fault_rig_settled("");

	for (int burst = 0; burst < 3; burst++) {
		sim_card(node_at(&r, at), at->port)->lose_stamps = burst + 1;
		assert_holds_time(&r, 10);
	}
	assert_int_equal(dropped(&r, at, DROP_NO_TX_TIMESTAMP), 1 + 2 + 3);
	assert_never_logged(node_at(&r, at), "FAULTY");
	fault_rig_finish(&r);
}

static void a_late_tx_stamp_is_credited_to_no_other_packet(void **state)
{
	const struct place *at = *state;
	struct fault_rig r = fault_rig_settled("");
	struct sim_card *card = sim_card(node_at(&r, at), at->port);
	uint64_t suspect = sim_path_status(r.slave, at->port).suspect_readings;

	/* It comes just while the next packet waits for its own. */
	card->stamp_latency = 8e6;
	card->lateness = 0.996e9;
	for (int i = 0; i < 5; i++) {
		card->delay_stamps = 1;
		assert_holds_time(&r, 4);
	}
	assert_int_equal(dropped(&r, at, DROP_NO_TX_TIMESTAMP), 5);
	assert_int_equal(sim_path_status(r.slave, at->port).suspect_readings,
			 suspect);
	fault_rig_finish(&r);
}

static void a_card_that_stops_stamping_for_17_s_is_ridden_out(void **state)
{
	const struct place *at = *state;
	struct fault_rig r = fault_rig_settled("");
	struct sim_card *card = sim_card(node_at(&r, at), at->port);

	card->lose_stamps = 1;
	card->lost_stamp_blocks = 17e9;
	assert_holds_time(&r, 80);
	assert_true(dropped(&r, at, DROP_NO_TX_TIMESTAMP) >= 4);
	fault_rig_finish(&r);
}

static void messages_without_an_rx_stamp_are_dropped(void **state)
{
	const struct place *at = *state;
	struct fault_rig r = fault_rig_settled("");
	struct sim_node *n = node_at(&r, at);

	sim_card(n, at->port)->rx_stamp_loss = 1;
	assert_holds_time(&r, 30);
	assert_in_range(dropped(&r, at, DROP_NO_RX_TIMESTAMP), 29, 31);
	assert_in_range(sim_log_count(n, "without timestamp"), 1, 5 + 3);

	sim_card(n, at->port)->rx_stamp_loss = 0.3;
	assert_holds_time(&r, 60);
	sim_card(n, at->port)->rx_stamp_loss = 0;
	sim_run(r.sim, 20);
	assert_never_logged(n, "FAULTY");
	fault_rig_finish(&r);
}

static void stamping_that_was_switched_off_is_set_again(void **state)
{
	const struct place *at = *state;
	struct fault_rig r = fault_rig_settled("");
	struct sim_node *n = node_at(&r, at);

	sim_card(n, at->port)->tx_stamping_off = true;
	sim_run(r.sim, 3);
	assert_logged(n, "another program has switched tx timestamping off");
	assert_int_equal(sim_port(n, at->port)->state, PORT_FAULTY);
	assert_holds_time(&r, 60);
	assert_int_equal(sim_log_count(n, "to FAULTY"), 1);
	fault_rig_finish(&r);
}

static void reset_card(struct fault_rig *r, const struct place *at)
{
	uint64_t steps = sim_counters(r->slave)->steps;

	sim_reset_card(node_at(r, at), at->port);
	if (at->port) {
		/* Only that card's conversion changes. */
		assert_holds_time(r, 90);
		assert_int_equal(sim_counters(r->slave)->steps, steps);
	} else {
		assert_true(fabs(sim_error(r->slave, r->master)) > 36e9);
		sim_run(r->sim, 90);
		assert_int_equal(sim_counters(r->slave)->steps, steps + 1);
	}
	fault_rig_finish(r);
}

static void a_flap_that_resets_the_card_raises_no_alarm(void **state)
{
	const struct place *at = *state;
	struct fault_rig r = fault_rig_settled("step_threshold 1");

	sim_set_link(r.links[at->port], false);
	sim_run(r.sim, 2);
	sim_set_link(r.links[at->port], true);
	reset_card(&r, at);
}

/* Once a Sync is out: so many packets later, the run is interrupted. */
struct countdown {
	bool has_sync;
	int packets;
};

static void count_packet(void *countdown, const struct sim_packet *p)
{
	struct countdown *c = countdown;

	c->has_sync |= p->msg->type == MSG_SYNC;
	c->packets -= c->has_sync;
}

static void run_into_round(struct fault_rig *r, struct countdown *c)
{
	sim_tap_departures(r->sim, count_packet, c);
	while (!c->has_sync || c->packets > 0) {
		struct span wait =
			instant_diff(clock_next_timer(sim_daemon(r->master)),
				     host_now(sim_data_sets(r->master)->host));

		sim_run(r->sim, c->has_sync ? 5e-6 : span_seconds(wait) + 5e-6);
	}
}

#define PACKETS_PER_ROUND 8

static void a_silent_reset_inside_a_round_raises_no_alarm(void **state)
{
	for (int packets = 1; packets <= PACKETS_PER_ROUND; packets++) {
		struct fault_rig r = fault_rig_settled("step_threshold 1");
		struct countdown c = { .packets = packets };

		run_into_round(&r, &c);
		reset_card(&r, *state);
	}
}

static void a_stall_inside_a_round_moves_nothing(void **state)
{
	struct fault_rig r = fault_rig_settled("");
	struct sim_node *n = node_at(&r, *state);
	struct countdown c[PACKETS_PER_ROUND];

	for (int i = 0; i < PACKETS_PER_ROUND; i++) {
		c[i] = (struct countdown){ .packets = i + 1 };
		run_into_round(&r, &c[i]);
		sim_stall(n, 0.05);
		assert_on(r.slave, sim_peak_error(r.slave, r.master, 3) < 200);
	}
	assert_never_logged(n, "tx timestamp");
	assert_never_logged(n, "clockcheck");
	assert_never_logged(r.slave, "SECURE to");
	fault_rig_finish(&r);
}

static void without_step_threshold_a_jump_of_the_master_is_slewed(void **state)
{
	struct fault_rig r = fault_rig_settled("");
	uint64_t steps = sim_counters(r.slave)->steps;

	sim_step_clock(r.master, 0, *(const double *)*state);
	sim_run(r.sim, 150);
	assert_int_equal(sim_counters(r.slave)->steps, steps);
	fault_rig_finish(&r);
}

static void assert_minor_version_0(void *count, const struct sim_packet *p)
{
	assert_int_equal(p->bytes[1], 0x02);
	*(int *)count += p->msg->type == MSG_MEAS;
}

static struct fault_rig with_choosy_phys(const char *options)
{
	struct fault_rig r = fault_rig_create(options);

	for (int i = 0; i < SIDES * PATHS; i++)
		sim_card(fault_rig_node(&r, i / PATHS), i % PATHS)
			->stamps_only_version_0 = true;
	return r;
}

static void a_phy_that_knows_only_version_2_0_has_its_cure_named(void **state)
{
	struct fault_rig r = with_choosy_phys("");
	int meas = 0;

	(void)state;
	sim_run(r.sim, 20);
	assert_logged(r.master, TIMED_OUT);
	assert_logged(r.master, "ptp_minor_version 0");
	sim_destroy(r.sim);

	r = with_choosy_phys("ptp_minor_version 0");
	sim_tap_departures(r.sim, assert_minor_version_0, &meas);
	sim_run(r.sim, 85);
	assert_true(meas > 100);
	fault_rig_finish(&r);
}

static void a_card_that_cannot_stamp_meas_has_its_cure_named(void **state)
{
	const struct place *at = *state;
	struct fault_rig r = fault_rig_create("");

	sim_card(node_at(&r, at), 1)->blind_types = SIM_TYPE(MSG_MEAS);
	sim_run(r.sim, 85);
	assert_holds_time(&r, 5);
	assert_logged(r.slave, "ptpsec_exchange standard");
	assert_int_equal(sim_status(r.slave).state, PTPSEC_DEGRADED);
	assert_int_equal(sim_status(r.slave).attacks_detected, 0);
	sim_destroy(r.sim);
}

static void paths_on_one_card_take_turns_at_its_stamp(void **state)
{
	struct fault_rig r = fault_rig_create(*state);

	for (enum side side = 0; side < SIDES; side++) {
		struct interface *vlan =
			sim_interface(fault_rig_node(&r, side), 1);

		vlan->card = vlan->clock = 0;
	}
	fault_rig_settle(&r);
	assert_int_equal(sim_counters(r.master)->stamps_skipped, 0);
	assert_int_equal(sim_counters(r.slave)->stamps_skipped, 0);
	fault_rig_finish(&r);
}

static void unrelated_cards_and_short_steps_are_allowed_for(void **state)
{
	struct fault_rig r = fault_rig_create("");

	(void)state;
	sim_set_clock_offset(r.master, 1, -37e9);
	sim_crystal(r.master, 1)->frequency = 100e3;
	sim_set_clock_offset(r.slave, 1, -1.8e18);
	sim_crystal(r.slave, 1)->frequency = -100e3;
	sim_machine(r.slave)->step_shortfall = 4500;
	fault_rig_settle(&r);
	assert_true(span_abs(sim_status(r.slave).asymmetry).ns < LOCKED);
	fault_rig_finish(&r);
}

static void cards_that_cannot_be_compared_lose_only_their_path(void **state)
{
	struct fault_rig r = fault_rig_settled("");
	struct sim_machine *machine = sim_machine(node_at(&r, *state));

	machine->compare_error = EIO;
	assert_holds_time(&r, 20);
	assert_int_equal(sim_status(r.slave).state, PTPSEC_DEGRADED);
	assert_logged(node_at(&r, *state), "cannot compare");
	machine->compare_error = 0;
	assert_holds_time(&r, 20);
	fault_rig_finish(&r);
}

#define AT(f, label, ...) TEST_WITH(f, label, (&(struct place){ __VA_ARGS__ }))
#define ON_EACH_SIDE(f) AT(f, "master", MASTER, 0), AT(f, "slave", SLAVE, 0)
#define ON_EACH_CARD(f)                                         \
	ON_EACH_SIDE(f), AT(f, "master, redundant", MASTER, 1), \
		AT(f, "slave, redundant", SLAVE, 1)

int main(void)
{
	static char e2e[] = "", p2p[] = "delay_mechanism P2P";
	const struct CMUnitTest tests[] = {
		ON_EACH_CARD(lost_tx_stamps_cost_only_their_measurements),
		ON_EACH_CARD(a_late_tx_stamp_is_credited_to_no_other_packet),
		ON_EACH_CARD(a_card_that_stops_stamping_for_17_s_is_ridden_out),
		ON_EACH_CARD(messages_without_an_rx_stamp_are_dropped),
		ON_EACH_CARD(stamping_that_was_switched_off_is_set_again),
		ON_EACH_CARD(a_flap_that_resets_the_card_raises_no_alarm),
		ON_EACH_CARD(a_silent_reset_inside_a_round_raises_no_alarm),
		ON_EACH_SIDE(a_stall_inside_a_round_moves_nothing),
		TEST_WITH(without_step_threshold_a_jump_of_the_master_is_slewed,
			  "ahead", &(double){ 100e6 }),
		TEST_WITH(without_step_threshold_a_jump_of_the_master_is_slewed,
			  "back", &(double){ -100e6 }),
		cmocka_unit_test(
			a_phy_that_knows_only_version_2_0_has_its_cure_named),
		ON_EACH_SIDE(a_card_that_cannot_stamp_meas_has_its_cure_named),
		TEST_WITH(paths_on_one_card_take_turns_at_its_stamp, "E2E",
			  e2e),
		TEST_WITH(paths_on_one_card_take_turns_at_its_stamp, "P2P",
			  p2p),
		cmocka_unit_test(
			unrelated_cards_and_short_steps_are_allowed_for),
		ON_EACH_SIDE(
			cards_that_cannot_be_compared_lose_only_their_path),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
