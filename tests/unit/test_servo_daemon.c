/* The servos and their options, through whole daemons in the simulator. */
#include <stdlib.h>

#include "tests/unit/servo_rig.h"
#include "tools/sim/sim.h"

#define LINREG "clock_servo linreg\n"
#define NULLF "clock_servo nullf\nstep_threshold 0.000001\n"
#define STEPPING "step_threshold 0.001\n"
#define SLEWING "first_step_threshold 0\n"
#define PROTECTED "[b]\nptpsec_redundant 1\n"

#define PHC 0
#define WIRE_DELAY 10000
/* Many times the 20 ns of jitter, and far below any fault. */
#define LOCKED 300

static struct sim *sim;
static struct sim_node *master, *slave;

static int destroy_sim(void **state)
{
	(void)state;
	sim_destroy(sim);
	return 0;
}

/* The slave starts @offset ns ahead, and runs @frequency ppb fast. */
static struct sim_link *pair_with(const char *options, const char *ports,
				  double offset, double frequency)
{
	sim = sim_create(1);
	master = sim_add_nodef(sim, "[global]\npriority1 1\n[a]\n%s", ports);
	slave = sim_add_nodef(sim, "[global]\nslaveOnly 1\n%s\n[a]\n%s",
			      options, ports);
	sim_set_clock_offset(slave, PHC, offset);
	*sim_crystal(slave, PHC) = (struct sim_crystal){ frequency, 0, 0 };
	if (*ports)
		sim_connect(master, 1, slave, 1);
	return sim_connect(master, 0, slave, 0);
}

static struct sim_link *pair(const char *options, double offset,
			     double frequency)
{
	return pair_with(options, "", offset, frequency);
}

static void assert_locked(void)
{
	assert_near(sim_peak_error(slave, master, 10), 0, LOCKED);
	assert_int_equal(sim_port(slave, 0)->state, PORT_SLAVE);
}

static void assert_untouched(void)
{
	assert_int_equal(sim_counters(slave)->steps, 0);
	assert_int_equal(sim_counters(slave)->frequency_changes, 0);
	assert_int_equal(sim_port(slave, 0)->state, PORT_UNCALIBRATED);
}

/* The number after @word in the last line that has it. */
static double logged(const char *word)
{
	const char *line = sim_log_find(slave, word);

	assert_non_null(line);
	return strtod(strstr(line, word) + strlen(word), NULL);
}

static void locks_from_far_away(void **state)
{
	pair(*state, -1e14, 500e3);
	sim_run(sim, 60);
	assert_locked();
	assert_near(sim_adjustment(slave, PHC), (1 / 1.0005 - 1) * 1e9, 200);
}

static void resists_an_attack(void **state)
{
	struct sim_link *link = pair_with(*state, PROTECTED, 1e7, 0);

	sim_delay(link, .direction = SIM_DOWN, .from = 70, .delay = 500e3);
	sim_run(sim, 60);
	assert_near(sim_peak_error(slave, master, 60), 0, 1000);
	assert_int_equal(sim_status(slave).state, PTPSEC_ATTACK);
}

/* At 1 %, taking the clock's rate for the master's errs by milliseconds. */
static void measures_the_delay_while_it_slews(void **state)
{
	pair(*state, 1e9, 0);
	sim_run(sim, 50);
	assert_near(sim_adjustment(slave, PHC), -1e7, 1);
	assert_near(logged("path delay"), WIRE_DELAY, LOCKED);
}

static void max_frequency_sets_the_pace_of_a_slew(void **state)
{
	double before;

	pair(*state, 5e6, 0);
	sim_run(sim, 30);
	before = sim_error(slave, master);
	sim_run(sim, 10);
	assert_near(before - sim_error(slave, master), 10 * 50000, 10);
	sim_run(sim, 120);
	assert_locked();
	assert_int_equal(sim_counters(slave)->steps, 0);
}

static void pi_integral_const_removes_a_standing_offset(void **state)
{
	(void)state;
	pair("pi_proportional_const 0.5\npi_integral_const 0.000001", 0, 0);
	sim_run_until(sim, 1100);
	sim_crystal(slave, PHC)->frequency = 1000;
	sim_run(sim, 30);
	assert_near(sim_error(slave, master), 1000 / 0.5, 100);

	sim_destroy(sim);
	pair("pi_proportional_const 0.5\npi_integral_const 0.1", 0, 0);
	sim_run(sim, 30);
	sim_crystal(slave, PHC)->frequency = 1000;
	sim_run(sim, 30);
	assert_locked();
}

struct jump_row {
	const char *options;
	double jump;
	unsigned int steps, warnings;
	double seconds_to_return;
};

static void returns_after_a_jump(void **state)
{
	const struct jump_row *row = *state;

	pair(row->options, 0, 0);
	sim_run(sim, 40);
	sim_step_clock(slave, PHC, row->jump);
	sim_run(sim, row->seconds_to_return);
	assert_locked();
	assert_int_equal(sim_counters(slave)->steps, row->steps);
	assert_int_equal(sim_log_count(slave, "clockcheck"), row->warnings);
}

static void step_window_waits_after_a_step(void **state)
{
	(void)state;
	pair("step_window 5", 1e7, 0);
	while (!sim_counters(slave)->steps && sim_time(sim) < 30)
		sim_run(sim, 0.25);
	sim_run(sim, 5.5);
	assert_int_equal(sim_log_count(slave, " s2 "), 0);
	sim_run(sim, 1);
	assert_int_equal(sim_log_count(slave, " s2 "), 1);
}

static void write_phase_mode_takes_over_once_stable(void **state)
{
	uint64_t frequency_changes;

	(void)state;
	pair("write_phase_mode 1\nservo_offset_threshold 5000\n"
	     "servo_num_offset_values 20",
	     1e7, 0);
	sim_run(sim, 60);
	assert_int_equal(sim_log_count(slave, " s2 "), 19);
	frequency_changes = sim_counters(slave)->frequency_changes;
	sim_step_clock(master, PHC, 3000);
	sim_run(sim, 10);
	assert_locked();
	assert_int_equal(sim_counters(slave)->frequency_changes,
			 frequency_changes);
}

static void exports_each_offset(void **state)
{
	uint64_t before;

	pair(*state, 250e6, 0);
	sim_run(sim, 30);
	before = sim_counters(slave)->samples_exported;
	sim_run(sim, 10);
	assert_int_equal(sim_counters(slave)->samples_exported - before, 10);
	assert_near(sim_counters(slave)->last_sample.offset.ns, 250e6, LOCKED);
	assert_untouched();
}

static void free_running_reports_at_freq_est_interval(void **state)
{
	(void)state;
	pair("free_running 1\nfreq_est_interval 3", 0, 7000);
	sim_run(sim, 30);
	sim_log_clear(slave);
	sim_run(sim, 80);
	assert_int_equal(sim_log_count(slave, "master offset"), 10);
	assert_near(logged("freq"), 7000, 30);
	assert_untouched();
}

static void summary_interval_gives_a_line_per_period(void **state)
{
	(void)state;
	pair("summary_interval 4", 0, 7000);
	sim_run(sim, 50);
	sim_log_clear(slave);
	sim_run(sim, 64);
	assert_int_equal(sim_log_count(slave, "master offset"), 0);
	assert_int_equal(sim_log_count(slave, "rms"), 4);
	assert_near(logged("freq"), 7000, 30);
}

/* Whether the standby's Announce precedes the timeout depends on the seed. */
static void follows_a_standby_master(void **state)
{
	sim = NULL;
	for (uint64_t seed = 1; seed <= 8; seed++) {
		struct sim_link *segment;
		struct sim_node *first;

		if (sim)
			sim_destroy(sim);
		sim = sim_create(seed);
		segment = sim_add_segment(sim);
		first = sim_add_node(sim, "[global]\npriority1 1\n[a]\n");
		master = sim_add_node(sim, "[a]\nmasterOnly 1\n");
		slave = sim_add_nodef(sim, "[global]\nslaveOnly 1\n%s\n[a]\n",
				      (const char *)*state);
		sim_set_clock_offset(master, PHC, 200e3);
		sim_attach(segment, first, 0);
		sim_attach(segment, master, 0);
		sim_attach(segment, slave, 0);
		sim_run(sim, 40);
		sim_kill(first);
		sim_run(sim, 45);
		assert_locked();
	}
}

#define TEST(function) cmocka_unit_test_teardown(function, destroy_sim)
#define TEST_ON(function, sentence, state)                   \
	{                                                    \
		sentence, function, NULL, destroy_sim, state \
	}
#define WITH(function, sentence, options) \
	TEST_ON(function, sentence, (char[]){ options })
#define JUMP(sentence, ...)                     \
	TEST_ON(returns_after_a_jump, sentence, \
		(&(struct jump_row){ __VA_ARGS__ }))

int main(void)
{
	const struct CMUnitTest tests[] = {
		WITH(locks_from_far_away, "pi locks from a day and 500 ppm",
		     ""),
		WITH(locks_from_far_away, "linreg locks from a day and 500 ppm",
		     LINREG),
		WITH(resists_an_attack, "PTPsec protects pi", ""),
		WITH(resists_an_attack, "PTPsec protects linreg", LINREG),
		WITH(resists_an_attack, "PTPsec protects nullf", NULLF),
		WITH(measures_the_delay_while_it_slews,
		     "pi measures the delay while it slews",
		     SLEWING "max_frequency 10000000"),
		WITH(measures_the_delay_while_it_slews,
		     "linreg measures the delay while it slews",
		     LINREG SLEWING "max_frequency 10000000"),
		WITH(max_frequency_sets_the_pace_of_a_slew,
		     "max_frequency sets the pace of a slew",
		     SLEWING "max_frequency 50000"),
		WITH(max_frequency_sets_the_pace_of_a_slew,
		     "so do the old names of these options",
		     "pi_f_offset_const 0\npi_max_frequency 50000"),
		TEST(pi_integral_const_removes_a_standing_offset),

		JUMP("pi slews a jump without step_threshold", "", 1e7, 0, 0,
		     25),
		JUMP("pi steps a jump above step_threshold", STEPPING, 1e7, 1,
		     0, 3),
		JUMP("pi_offset_const is step_threshold",
		     "pi_offset_const 0.001", 1e7, 1, 0, 3),
		JUMP("a jump beyond sanity_freq_limit restarts the servo",
		     STEPPING "sanity_freq_limit 5000000", -1e7, 1, 1, 3),
		JUMP("sanity_freq_limit 0 checks nothing",
		     STEPPING "sanity_freq_limit 0", -10e9, 1, 0, 3),
		JUMP("linreg starts afresh after a jump", LINREG STEPPING, 10e9,
		     1, 1, 5),
		JUMP("nullf steps a jump at once", NULLF, 1e7, 1, 0, 1),
		TEST(step_window_waits_after_a_step),

		TEST(write_phase_mode_takes_over_once_stable),
		WITH(exports_each_offset, "ntpshm exports each offset",
		     "clock_servo ntpshm"),
		WITH(exports_each_offset, "refclock_sock exports each offset",
		     "clock_servo refclock_sock"),
		TEST(free_running_reports_at_freq_est_interval),
		TEST(summary_interval_gives_a_line_per_period),
		WITH(follows_a_standby_master, "pi follows a standby master",
		     ""),
		WITH(follows_a_standby_master,
		     "linreg follows a standby master", LINREG),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
