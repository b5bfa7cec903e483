/* Each ptpsec_* option that the defence reads, and the baselines' upkeep. */
#include <math.h>

#include "tests/unit/defence_rig.h"

struct detection {
	enum sim_direction direction;
	double asymmetry;
};

static void detect_mode_gives_the_papers_figures(void **state)
{
	const struct detection *row = *state;
	const struct pair *p = pair_with(.slave = "ptpsec_mode detect\n");
	struct ptpsec_status status;

	sim_delay(p->links[0], row->direction, .delay = 500 * US,
		  .from = SETTLED);
	sim_run(p->sim, 2 * SETTLED);
	status = sim_status(p->slave);
	assert_state(p, "ATTACK");
	assert_about(status.asymmetry.ns, row->asymmetry, 300);
	assert_about(status.reported.ns, 0, 300);
	assert_about(status.rectified.ns, -row->asymmetry / 2, 300);
	assert_about(pair_error(p), -row->asymmetry / 2, 300);
}

static void off_mode_sends_no_meas_and_is_fooled(void **state)
{
	const struct pair *p = pair_with(.slave = "ptpsec_mode off\n");

	(void)state;
	sim_delay(p->links[0], SIM_DOWN, .delay = 500 * US, .from = SETTLED);
	sim_run(p->sim, 2 * SETTLED);
	assert_about(pair_error(p), -250 * US, 300);
	assert_int_equal(sim_counters(p->slave)->sent[MSG_MEAS], 0);
}

static void one_path_is_defended_against_a_plain_master(void **state)
{
	const struct pair *p =
		pair_with(.paths = 1, .slave = "ptpsec_mode mitigate\n");

	(void)state;
	sim_run(p->sim, SETTLED);
	assert_state(p, "DEGRADED");
	sim_delay(p->links[0], SIM_DOWN, .delay = 500 * US);
	assert_true(pair_peak_error(p, 200) < 1 * US);
	assert_state(p, "ATTACK");
	assert_verdict(p, 0, "DELAYED_DOWN");
}

static void a_free_running_clock_raises_the_alarm(void **state)
{
	const struct pair *p = pair_with(.slave = "free_running 1\n");

	(void)state;
	sim_run(p->sim, SETTLED);
	assert_state(p, "SECURE");
	sim_delay(p->links[0], SIM_UP, .delay = 20 * US);
	sim_run(p->sim, 4);
	assert_state(p, "ATTACK");
	assert_about(sim_status(p->slave).asymmetry.ns, -20 * US, 300);
	assert_int_equal(sim_counters(p->slave)->frequency_changes, 0);
}

struct threshold {
	const char *option;
	double delay;
	const char *state;
};

static void the_threshold_decides_the_alarm_alone(void **state)
{
	const struct threshold *row = *state;
	const struct pair *p = pair_with(.slave = row->option);

	sim_run(p->sim, SETTLED);
	sim_delay(p->links[0], SIM_DOWN, .delay = row->delay);
	assert_true(pair_peak_error(p, 30) < 200);
	assert_state(p, row->state);
}

static void noise_widens_the_threshold(void **state)
{
	const struct pair *p = pair_with(0);

	(void)state;
	sim_wire(p->links[0])->jitter = sim_wire(p->links[1])->jitter = 2 * US;
	sim_run(p->sim, 3 * SETTLED);
	assert_state(p, "SECURE");
	/* Four legs of 2 us each give the asymmetry a deviation of 4 us. */
	assert_in_range(sim_status(p->slave).threshold.ns, 4 * 4000, 8 * 4000);
}

struct minimum {
	const char *option;
	double bound;
};

static void the_bound_is_the_delay_above_the_minimum(void **state)
{
	const struct minimum *row = *state;
	const struct pair *p = pair_with(.slave = row->option);
	int64_t least = INT64_MAX;

	sim_run(p->sim, SETTLED);
	for (int i = 0; i < 100; i++) {
		sim_run(p->sim, 0.01);
		least = MIN(least, sim_status(p->slave).bound.ns);
	}
	assert_about(least, row->bound + 200, 200);
}

struct drift {
	const char *option;
	double per_second;
};

static void the_bound_grows_by_the_drift_in_holdover(void **state)
{
	const struct drift *row = *state;
	const struct pair *p = pair_with(.slave = row->option);
	int64_t before;

	sim_run(p->sim, 3 * SETTLED);
	sim_wire(p->links[0])->loss = sim_wire(p->links[1])->loss = 1;
	sim_run(p->sim, 10);
	before = sim_status(p->slave).bound.ns;
	sim_run(p->sim, 100);
	/* The rate is known to 20 us in 64 s, which adds up to 313 ppb. */
	assert_in_range((sim_status(p->slave).bound.ns - before) / 100,
			row->per_second, row->per_second + 350);
}

struct trust {
	const char *option;
	double error;
	const char *state;
};

/* 8 us on a path of 10 us breaks no causality, and there is no history. */
static void trust_settles_what_nothing_else_can(void **state)
{
	const struct trust *row = *state;
	const struct pair *p = pair_with(.slave = row->option);

	sim_wire(p->links[0])->asymmetry = 8 * US;
	sim_run(p->sim, SETTLED);
	assert_about(pair_error(p), row->error, 200);
	assert_state(p, row->state);
}

static void causality_beats_trust(void **state)
{
	const struct pair *p = pair_with(0);

	(void)state;
	sim_wire(p->links[1])->asymmetry = 500 * US;
	sim_run(p->sim, SETTLED);
	assert_about(pair_error(p), 0, 200);
	assert_verdict(p, 1, "DELAYED_DOWN");
}

static void continuity_beats_trust(void **state)
{
	const struct pair *p = pair_with(0);

	(void)state;
	sim_delay(p->links[1], SIM_BOTH, .delay = 5 * US);
	sim_run(p->sim, SETTLED);
	sim_delay(p->links[1], SIM_DOWN, .delay = 4 * US);
	sim_delay(p->links[1], SIM_UP, .delay = -4 * US);
	assert_true(pair_peak_error(p, 100) < 200);
	assert_verdict(p, 1, "DELAYED_DOWN");
}

static void a_standing_difference_causes_no_jump(void **state)
{
	const struct pair *p = pair_with(0);
	double before;

	(void)state;
	sim_wire(p->links[1])->asymmetry = 800;
	sim_run(p->sim, SETTLED);
	assert_state(p, "SECURE");
	before = pair_error(p);
	sim_wire(p->links[0])->loss = 1;
	sim_run(p->sim, 50);
	assert_about(pair_error(p), before, 100);
}

static void a_longer_route_is_adopted_and_logged(void **state)
{
	const struct pair *p = pair_with(0);

	(void)state;
	sim_run(p->sim, SETTLED);
	sim_wire(p->links[1])->delay = 30 * US;
	assert_true(pair_peak_error(p, 90) < 200);
	assert_int_equal(sim_log_count(p->slave, "baseline of eth1 rose"), 1);
	assert_verdict(p, 1, "GOOD");
	assert_int_equal(sim_status(p->slave).attacks_detected, 0);
}

static void a_one_way_delay_is_adopted_only_on_command(void **state)
{
	const struct pair *p = pair_with(0);

	(void)state;
	sim_run(p->sim, SETTLED);
	sim_wire(p->links[0])->asymmetry = 6 * US;
	sim_run(p->sim, 300);
	pair_relearn(p, LOCAL_READ_ONLY);
	sim_run(p->sim, 1);
	assert_state(p, "ATTACK");

	pair_relearn(p, LOCAL_READ_WRITE);
	assert_state(p, "STARTING");
	assert_true(pair_peak_error(p, 60) < 200);
	assert_state(p, "SECURE");
	assert_about(sim_path_status(p->slave, 0).standing_asymmetry.ns, 6 * US,
		     100);
}

/* As a boundary clock does while it pulls in its own time. */
static void slew_master(const struct pair *p)
{
	sim_crystal(p->master, sim_main_clock(p->master))->frequency = 5e7;
	sim_run(p->sim, 25);
	for (int second = 0; second < 40; second++) {
		sim_crystal(p->master, sim_main_clock(p->master))->frequency =
			2e7 * cos(second / 3.0) * exp(-second / 15.0);
		sim_run(p->sim, 1);
	}
	sim_crystal(p->master, sim_main_clock(p->master))->frequency = 0;
}

static void a_slewing_master_leaves_no_trace(void **state)
{
	const struct pair *p = pair_with(0);

	(void)state;
	for (int time = 0; time < 2; time++) {
		slew_master(p);
		sim_run(p->sim, SETTLED);
		assert_state(p, "SECURE");
		assert_about(sim_path_status(p->slave, 0).standing_asymmetry.ns,
			     0, 40);
	}
	assert_int_equal(sim_log_count(p->slave, "baseline of eth0"), 1);
	assert_int_equal(sim_status(p->slave).attacks_detected, 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		TABLE_ROW(detect_mode_gives_the_papers_figures, detection,
			  "detect mode, Sync delayed", SIM_DOWN, 500 * US),
		TABLE_ROW(detect_mode_gives_the_papers_figures, detection,
			  "detect mode, Delay_Req delayed", SIM_UP, -500 * US),
		cmocka_unit_test(off_mode_sends_no_meas_and_is_fooled),
		cmocka_unit_test(one_path_is_defended_against_a_plain_master),
		cmocka_unit_test(a_free_running_clock_raises_the_alarm),
		TABLE_ROW(the_threshold_decides_the_alarm_alone, threshold,
			  "600 ns is no attack by default", "", 600, "SECURE"),
		TABLE_ROW(the_threshold_decides_the_alarm_alone, threshold,
			  "600 ns is one at a threshold of 400",
			  "ptpsec_threshold 400\n", 600, "ATTACK"),
		TABLE_ROW(the_threshold_decides_the_alarm_alone, threshold,
			  "40 us is none at a threshold of 50 us",
			  "ptpsec_threshold 50000\n", 40 * US, "SECURE"),
		cmocka_unit_test(noise_widens_the_threshold),
		TABLE_ROW(the_bound_is_the_delay_above_the_minimum, minimum,
			  "the bound is the path's delay", "", 10 * US),
		TABLE_ROW(the_bound_is_the_delay_above_the_minimum, minimum,
			  "ptpsec_min_delay tightens the bound",
			  "ptpsec_min_delay 9000\n", 1 * US),
		TABLE_ROW(the_bound_grows_by_the_drift_in_holdover, drift,
			  "the bound grows by 1 ppm", "", 1000),
		TABLE_ROW(the_bound_grows_by_the_drift_in_holdover, drift,
			  "or by ptpsec_max_drift", "ptpsec_max_drift 50\n",
			  50),
		TABLE_ROW(trust_settles_what_nothing_else_can, trust,
			  "the redundant path is trusted", "", 0, "ATTACK"),
		TABLE_ROW(trust_settles_what_nothing_else_can, trust,
			  "or the primary", "ptpsec_trust primary\n", -4 * US,
			  "ATTACK"),
		TABLE_ROW(trust_settles_what_nothing_else_can, trust,
			  "or neither", "ptpsec_trust none\n", -2 * US,
			  "UNRESOLVED"),
		cmocka_unit_test(causality_beats_trust),
		cmocka_unit_test(a_slewing_master_leaves_no_trace),
		cmocka_unit_test(continuity_beats_trust),
		cmocka_unit_test(a_standing_difference_causes_no_jump),
		cmocka_unit_test(a_longer_route_is_adopted_and_logged),
		cmocka_unit_test(a_one_way_delay_is_adopted_only_on_command),
	};

	return cmocka_run_group_tests(tests, NULL, pair_tear_down);
}
