/* What the slave says of an attack: its state, the path, the size, the log. */
#include <math.h>

#include "tests/unit/defence_rig.h"

static void a_slave_starts_and_is_secure_within_32_rounds(void **state)
{
	const struct pair *p = pair_with(0);

	(void)state;
	sim_run(p->sim, 1);
	assert_state(p, "STARTING");
	assert_true(sim_status(p->slave).bound.ns == BOUND_UNKNOWN);
	while (!sim_path_status(p->slave, 0).rounds_answered)
		sim_run(p->sim, 1);
	sim_run(p->sim, 32);
	assert_state(p, "SECURE");
	assert_verdict(p, 0, "GOOD");
	assert_verdict(p, 1, "GOOD");
	assert_int_equal(sim_status(p->slave).paths_answering, 2);
}

static void secure_waits_for_rare_delay_reqs_to_give_a_baseline(void **state)
{
	const struct pair *p = pair_with(.both = "logMinDelayReqInterval 3\n");

	(void)state;
	/* A baseline takes 24 round trips, and one comes in 8 s. */
	sim_run(p->sim, 20 * 8);
	assert_state(p, "STARTING");
	assert_null(sim_log_find(p->slave, "to SECURE"));
	sim_run(p->sim, 10 * 8);
	assert_state(p, "SECURE");

	sim_delay(p->links[0], SIM_DOWN, .delay = 2 * US);
	sim_run(p->sim, 5);
	assert_state(p, "ATTACK");
}

struct naming {
	int path;
	enum sim_direction direction;
	const char *verdict;
	const char *line;
};

static void names_the_leg(void **state)
{
	const struct naming *row = *state;
	const struct pair *p = pair_with(0);
	double sign = row->direction == SIM_DOWN ? 1 : -1;
	struct ptpsec_path_status path;

	sim_run(p->sim, SETTLED);
	sim_delay(p->links[row->path], row->direction, .delay = 500500);
	sim_run(p->sim, 4);
	path = sim_path_status(p->slave, row->path);
	assert_state(p, "ATTACK");
	assert_verdict(p, row->path, row->verdict);
	assert_verdict(p, !row->path, "GOOD");
	assert_about(path.asymmetry.ns, sign * 500500, 300);
	assert_about(path.excess_down.ns, sign > 0 ? 500500 : 0, 300);
	assert_about(path.excess_up.ns, sign > 0 ? 0 : 500500, 300);
	assert_int_equal(sim_log_count(p->slave, row->line), 1);

	sim_end_attacks(p->links[row->path]);
	sim_run(p->sim, 30);
	assert_state(p, "SECURE");
	assert_int_equal(sim_status(p->slave).attacks_detected, 1);
}

static void one_late_sync_moves_nothing_and_is_no_attack(void **state)
{
	const struct pair *p = pair_with(0);

	(void)state;
	sim_delay(p->links[0], SIM_DOWN, .delay = 500 * US, .from = SETTLED,
		  .until = SETTLED + 1);
	sim_run(p->sim, SETTLED - 1);
	assert_true(pair_peak_error(p, 20) < 150);
	assert_true(sim_path_status(p->slave, 0).suspect_readings >= 1);
	assert_int_equal(sim_log_count(p->slave, "SECURE to"), 0);
}

static void lost_paths_degrade_and_then_hold_over(void **state)
{
	const struct pair *p = pair_with(0);

	(void)state;
	sim_run(p->sim, SETTLED);
	sim_wire(p->links[1])->loss = 1;
	sim_run(p->sim, 6);
	assert_state(p, "DEGRADED");
	assert_verdict(p, 1, "SILENT");
	assert_non_null(sim_log_find(p->slave,
				     "SECURE to DEGRADED on eth1: no answer"));

	sim_wire(p->links[0])->loss = 1;
	sim_run(p->sim, 6);
	assert_state(p, "HOLDOVER");
	assert_int_equal(sim_status(p->slave).paths_answering, 0);

	sim_wire(p->links[0])->loss = sim_wire(p->links[1])->loss = 0;
	sim_run(p->sim, 20);
	assert_state(p, "SECURE");
	assert_int_equal(sim_log_count(p->slave, "baseline of eth0 learnt"), 1);
	assert_int_equal(sim_status(p->slave).attacks_detected, 0);
}

static void random_delay_on_every_leg_is_unresolved(void **state)
{
	const struct pair *p = pair_with(0);

	(void)state;
	sim_run(p->sim, SETTLED);
	sim_wire(p->links[0])->jitter = sim_wire(p->links[1])->jitter = 1 * MS;
	assert_true(pair_peak_error(p, 20) < 1 * US);
	assert_state(p, "UNRESOLVED");
}

struct outvoting {
	int paths;
	unsigned int attacked; /* As bits. */
};

/* Padded from the start, so the round trips show nothing. */
static void tilt(struct sim_link *l)
{
	sim_delay(l, SIM_BOTH, .delay = 5 * US);
	sim_delay(l, SIM_DOWN, .delay = 4 * US);
	sim_delay(l, SIM_UP, .delay = -4 * US);
}

static void the_majority_names_the_rest(void **state)
{
	const struct outvoting *row = *state;
	const struct pair *p =
		pair_with(.paths = row->paths, .slave = "ptpsec_trust none\n");

	for (int path = 0; path < row->paths; path++)
		if (row->attacked >> path & 1)
			tilt(p->links[path]);
	sim_run(p->sim, SETTLED);
	assert_true(pair_peak_error(p, 30) < 150);
	assert_state(p, "ATTACK");
	for (int path = 0; path < row->paths; path++)
		assert_verdict(p, path,
			       row->attacked >> path & 1 ? "DELAYED_DOWN"
							 : "GOOD");
}

static void seven_of_eight_paths_are_detected_even_from_the_start(void **state)
{
	const struct pair *p = pair_with(.paths = 8);

	(void)state;
	for (int path = 0; path < 7; path++)
		tilt(p->links[path]);
	sim_run(p->sim, SETTLED);
	assert_state(p, "ATTACK");
	assert_true(fabs(pair_error(p)) <= sim_status(p->slave).bound.ns);
}

static void one_clean_path_of_eight_holds_the_time(void **state)
{
	const struct pair *p = pair_with(.paths = 8);

	(void)state;
	sim_run(p->sim, SETTLED);
	for (int path = 0; path < 7; path++)
		sim_delay(p->links[path], SIM_DOWN, .delay = 8 * US);
	assert_true(pair_peak_error(p, 30) < 200);
	for (int path = 0; path < 7; path++)
		assert_verdict(p, path, "DELAYED_DOWN");
	assert_null(sim_log_find(p->slave, "on eth7"));
}

static void the_bound_covers_the_rectified_offset(void **state)
{
	const struct pair *p = pair_with(0);

	(void)state;
	/* Short, noisy paths, as between two ends of a loaded veth pair. */
	for (int path = 0; path < 2; path++)
		*sim_wire(p->links[path]) =
			(struct sim_wire){ .delay = 300,
					   .jitter = 1 * US,
					   .queue_chance = 0.2,
					   .queue_delay = 20 * US };
	for (int quarter = 0; quarter < 4 * 600; quarter++) {
		struct ptpsec_status status;

		sim_run(p->sim, 0.25);
		status = sim_status(p->slave);
		assert_true(span_abs(status.rectified).ns <= status.bound.ns);
		assert_true(fabs(pair_error(p)) <= (double)status.bound.ns);
	}
}

static void the_tightest_bound_allows_for_coarse_timestamps(void **state)
{
	const struct pair *p = pair_with(
			.slave =
				"ptpsec_min_delay 10000\nptpsec_max_drift 0\n");

	(void)state;
	for (int path = 0; path < 2; path++) {
		sim_wire(p->links[path])->jitter = 0;
		sim_card(p->master, path)->resolution = 8;
		sim_card(p->slave, path)->resolution = 8;
	}
	sim_crystal(p->slave, sim_main_clock(p->slave))->wander = 0;
	for (int quarter = 0; quarter < 4 * 300; quarter++) {
		sim_run(p->sim, 0.25);
		assert_true(fabs(pair_error(p)) <=
			    (double)sim_status(p->slave).bound.ns);
	}
	assert_true(sim_status(p->slave).bound.ns < 50);
}

#define NAMING(sentence, ...) \
	TABLE_ROW(names_the_leg, naming, sentence, __VA_ARGS__)
#define MAJORITY(sentence, ...) \
	TABLE_ROW(the_majority_names_the_rest, outvoting, sentence, __VA_ARGS__)

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_slave_starts_and_is_secure_within_32_rounds),
		cmocka_unit_test(
			secure_waits_for_rare_delay_reqs_to_give_a_baseline),
		NAMING("a late Sync is named", 0, SIM_DOWN, "DELAYED_DOWN",
		       "SECURE to ATTACK on eth0: master to slave delayed by "
		       "500"),
		NAMING("a late Delay_Req is named", 0, SIM_UP, "DELAYED_UP",
		       "SECURE to ATTACK on eth0: slave to master delayed by "
		       "500"),
		NAMING("the master's late Meas is named", 1, SIM_DOWN,
		       "DELAYED_DOWN",
		       "SECURE to ATTACK on eth1: master to slave delayed by "
		       "500"),
		NAMING("the slave's late Meas is named", 1, SIM_UP,
		       "DELAYED_UP",
		       "SECURE to ATTACK on eth1: slave to master delayed by "
		       "500"),
		cmocka_unit_test(one_late_sync_moves_nothing_and_is_no_attack),
		cmocka_unit_test(lost_paths_degrade_and_then_hold_over),
		cmocka_unit_test(random_delay_on_every_leg_is_unresolved),
		MAJORITY("two paths outvote path 0", 3, 0x01),
		MAJORITY("two paths outvote path 2", 3, 0x04),
		MAJORITY("three paths outvote two", 5, 0x11),
		MAJORITY("five paths outvote three", 8, 0x0e),
		cmocka_unit_test(
			seven_of_eight_paths_are_detected_even_from_the_start),
		cmocka_unit_test(one_clean_path_of_eight_holds_the_time),
		cmocka_unit_test(the_bound_covers_the_rectified_offset),
		cmocka_unit_test(
			the_tightest_bound_allows_for_coarse_timestamps),
	};

	return cmocka_run_group_tests(tests, NULL, pair_tear_down);
}
