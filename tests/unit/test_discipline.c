/* What reaches the clock and the log, and what does not. */
#include <errno.h>
#include <math.h>

#include "tests/unit/servo_rig.h"

#define WRITE_PHASE                                        \
	"write_phase_mode 1\nservo_offset_threshold 100\n" \
	"servo_num_offset_values 2\n"

struct row {
	const char *options;
};

static void each_sample_is_logged_field_for_field(void **state)
{
	struct rig *r = RIG("", .offset = 1000000, .oscillator = 2000);

	(void)state;
	assert_true(rig_run(r, 2).logged);
	assert_true(rig_feed(r, -50).logged);
	assert_string_equal(r->lines, "6 master offset    1002000 s0 freq      "
				      "+0 path delay      4321\n"
				      "6 master offset    1004000 s1 freq   "
				      "+2000 path delay      4321\n"
				      "6 master offset        -50 s2 freq   "
				      "+1950 path delay      4321\n");
	assert_int_equal(r->instance.current.offset.ns, -50);
}

/* The frequencies are 30, -31, -3 and -3; then -3 throughout. */
static void summary_interval_condenses_the_log(void **state)
{
	struct rig *r = RIG("summary_interval 2");

	(void)state;
	rig_run(r, 4);
	r->lines[0] = '\0';
	discipline_note_delay(r->discipline, span_ns(990));
	discipline_note_delay(r->discipline, span_ns(1010));
	assert_false(rig_feed(r, 30).logged);
	assert_false(rig_feed(r, -40).logged);
	assert_false(rig_feed(r, 0).logged);
	assert_true(rig_feed(r, 0).logged);
	for (int i = 0; i < 4; i++)
		rig_feed(r, 0);
	assert_string_equal(
		r->lines,
		"6 rms   25 max   40 freq     -2 +/-  22 delay  1000 +/-  10\n"
		"6 rms    0 max    0 freq     -3 +/-   0\n");
}

static void a_flood_of_syncs_does_not_flood_the_log(void **state)
{
	struct rig *r = RIG("");
	int lines = 0;

	(void)state;
	rig_run(r, 4);
	for (int i = 0; i < 10000; i++) {
		struct offset_sample sample;

		rig_wait(r, 100000);
		sample = rig_measure(r, 0);
		lines += discipline_sample(r->discipline, &sample).logged;
	}
	/* One second: a burst of 32, then 256 a second. */
	assert_in_range(lines, 286, 288);
	assert_true(rig_feed(r, 0).logged);
}

struct lines_row {
	const char *options;
	int log_interval;
	int lines; /* From 65 samples. */
};

static void logs_so_many_lines(void **state)
{
	const struct lines_row *row = *state;
	struct rig *r = RIG(row->options);
	int lines = 0;

	discipline_set_interval(r->discipline, row->log_interval);
	for (int i = 0; i < 65; i++)
		lines += rig_sync(r, 0).logged;
	assert_int_equal(lines, row->lines);
}

static void free_running_reports_the_rate_and_touches_nothing(void **state)
{
	struct rig *r = RIG("free_running 1", .oscillator = 1e6,
			    .acquire_error = -EPERM);

	(void)state;
	assert_int_equal(rig_run(r, 3).state, SERVO_UNLOCKED);
	assert_string_equal(r->lines, "6 master offset    3000000 s0 freq "
				      "+999001 path delay      4321\n");
	assert_near(r->instance.rate_ratio, 1 / 1.001, 1e-12);
	assert_int_equal(discipline_steering(r->discipline, rig_reading(r)).ns,
			 0);
	r->instance.sync_uncertain = UNCERTAIN_AS_UPSTREAM;
	assert_int_equal(rig_sync(r, 0).state, SERVO_LOCKED);
}

static void free_running_measures_no_rate_across_masters(void **state)
{
	struct rig *r = RIG("free_running 1");

	(void)state;
	rig_run(r, 2);
	r->master += NS_PER_MS;
	discipline_master_changed(r->discipline);
	assert_false(rig_run(r, 2).logged);
	assert_true(rig_sync(r, 0).logged);
	assert_near(r->instance.rate_ratio, 1, 0);
}

static struct discipline_result sync_without_delay(struct rig *r)
{
	struct offset_sample sample;

	rig_wait(r, NS_PER_SEC);
	sample = rig_measure(r, 777);
	sample.has_offset = false;
	return discipline_sample(r->discipline, &sample);
}

static void only_free_running_uses_a_sample_without_an_offset(void **state)
{
	struct rig *r = RIG("");

	(void)state;
	assert_false(sync_without_delay(r).used);
	r = RIG("free_running 1\nfreq_est_interval 0");
	sync_without_delay(r);
	assert_true(sync_without_delay(r).used);
	assert_true(rig_logged(r, "master offset          0 s0"));
}

static void exports(void **state)
{
	const struct row *row = *state;
	struct rig *r = RIG(row->options, .offset = NS_PER_SEC,
			    .acquire_error = -EPERM);

	assert_int_equal(rig_run(r, 20).state, SERVO_UNLOCKED);
	assert_int_equal(r->exports, 20);
	assert_int_equal(r->exported.local.ns, (RIG_NOON + 21) * NS_PER_SEC);
	assert_int_equal(r->exported.offset.ns, NS_PER_SEC);
	assert_int_equal(r->exported.leap, 0);
	assert_int_equal(discipline_steering(r->discipline, rig_reading(r)).ns,
			 0);
}

static void a_stable_servo_writes_phase_and_does_not_wind_up(void **state)
{
	struct rig *r = RIG(WRITE_PHASE, .write_phase = true);
	int writes;

	(void)state;
	rig_run(r, 2);
	writes = r->frequency_writes;
	assert_int_equal(rig_sync(r, 0).state, SERVO_STABLE);
	r->setup.oscillator = 40;
	rig_run(r, 100);
	assert_int_equal(r->phase_shifts, 101);
	assert_int_equal(r->frequency_writes, writes);
	assert_int_equal(rig_offset(r), 0);
	assert_true(rig_logged(r, "40 s3 freq      +0"));
	assert_int_equal(discipline_steering(r->discipline, rig_reading(r)).ns,
			 -4000);

	assert_int_equal(rig_feed(r, 200).state, SERVO_LOCKED);
	assert_near(r->applied, -200, 0.01);
}

static void write_phase_mode_needs_a_clock_that_can(void **state)
{
	struct rig *r = RIG(WRITE_PHASE);

	(void)state;
	assert_null(r->discipline);
	assert_true(rig_logged(r, "3 clock does not support write phase mode"));
}

static void only_a_locked_system_clock_is_marked_synchronized(void **state)
{
	struct rig *r = RIG("time_stamping software", .offset = NS_PER_MS);

	(void)state;
	assert_int_equal(rig_run(r, 17).state, SERVO_JUMP);
	assert_int_equal(r->synchronized, 0);
	rig_sync(r, 0);
	assert_int_equal(r->synchronized, 1);
}

static void a_failed_adjustment_unlocks_the_servo(void **state)
{
	struct rig *r = RIG("");

	(void)state;
	rig_run(r, 3);
	r->adjust_error = -ENODEV;
	assert_int_equal(rig_sync(r, 0).state, SERVO_UNLOCKED);
	assert_true(rig_logged(r, "3 failed to adjust the clock: No such dev"));
	r->adjust_error = 0;
	assert_int_equal(rig_sync(r, 0).state, SERVO_UNLOCKED);
	assert_int_equal(rig_sync(r, 0).state, SERVO_LOCKED);
}

static void another_clock_gets_a_fresh_servo(void **state)
{
	struct rig *r = RIG("");

	(void)state;
	rig_run(r, 3);
	r->setup.acquire_error = -EACCES;
	assert_int_equal(discipline_switch_clock(r->discipline, 5), -EACCES);
	assert_int_equal(rig_sync(r, 0).state, SERVO_LOCKED);
	assert_false(rig_logged(r, "Switched"));

	r->setup.acquire_error = 0;
	r->raw_lead += NS_PER_SEC;
	assert_int_equal(discipline_switch_clock(r->discipline, 5), 0);
	assert_true(rig_logged(r, "6 Switched to /dev/ptp5 as PTP clock\n"));
	assert_int_equal(rig_run(r, 2).state, SERVO_JUMP);
	assert_false(rig_logged(r, "clockcheck"));
}

static void assert_steering(const struct rig *r, struct instant reading,
			    long double truth)
{
	assert_near(discipline_steering(r->discipline, reading).ns - truth, 0,
		    1);
}

static void steering_is_right_to_a_nanosecond_for_days(void **state)
{
	struct rig *r = RIG("", .offset = 12345678901, .oscillator = 87654.321,
			    .frequency = 3e6);

	(void)state;
	r->log.level = LEVEL_WARNING;
	for (int i = 0; i < 2 * 86400; i++) {
		rig_sync(r, i % 201 * 79 % 201 - 100);
		assert_steering(r, rig_reading(r), r->added);
	}
	rig_wait(r, 3 * 86400 * NS_PER_SEC);
	assert_steering(r, rig_reading(r), r->added);
}

static void steering_remembers_256_adjustments(void **state)
{
	struct rig *r = RIG("", .oscillator = 1000);
	struct instant reading;
	long double added;

	(void)state;
	rig_run(r, 300);
	rig_wait(r, NS_PER_SEC / 3);
	reading = rig_reading(r);
	added = r->added;
	for (int i = 0; i < 256; i++)
		rig_sync(r, i % 2 ? 50000 : -30000);
	assert_steering(r, reading, added);
}

static int64_t extreme(uint64_t *seed, int64_t ordinary)
{
	const int64_t values[] = { INT64_MIN, INT64_MAX, 0,	   -1,
				   ordinary,  ordinary,	 ordinary, ordinary };

	*seed = *seed * 6364136223846793005U + 1442695040888963407U;
	return *seed >> 63 ? values[*seed >> 60 & 7] : ordinary;
}

/* The rig fails on a frequency out of range, and on "nan" in the log. */
static void withstands_extremes(void **state)
{
	const struct row *row = *state;
	const double weights[] = { 1, 0, -1, 1e-300, NAN, INFINITY, 1 };
	struct rig *r = RIG(row->options, .max_frequency = 2e9);
	struct discipline *d = r->discipline;
	uint64_t seed = 1;

	for (int i = 0; i < 5000; i++) {
		struct offset_sample s = rig_measure(r, 0);

		s.offset.ns = extreme(&seed, i);
		s.local.ns = i % 1000 < 500 ? extreme(&seed, s.local.ns)
					    : s.local.ns;
		s.master.ns = extreme(&seed, s.master.ns);
		s.delay.ns = extreme(&seed, 0);
		s.weight = weights[i % ARRAY_SIZE(weights)];
		r->instance.time.flags = (uint8_t)(i / 7);
		r->instance.time.utc_offset = (int16_t)(seed >> 20);
		discipline_time_properties_changed(d, true);
		discipline_set_interval(d, i % 50 ? 0 : (int8_t)(seed >> 40));
		discipline_note_delay(d, s.delay);
		if (i % 100 == 0)
			discipline_check_clock(d, s.local);
		discipline_sample(d, &s);
		assert_true(r->instance.rate_ratio > 0);
		assert_true(isfinite(r->instance.rate_ratio));
		rig_wait(r, NS_PER_SEC);
	}
}

#define LINES(...) ROW_OF(logs_so_many_lines, struct lines_row, __VA_ARGS__)
#define WITH(function, ...) ROW_OF(function, struct row, __VA_ARGS__)

int main(void)
{
	const struct CMUnitTest tests[] = {
		CASE(each_sample_is_logged_field_for_field),
		CASE(summary_interval_condenses_the_log),
		CASE(a_flood_of_syncs_does_not_flood_the_log),
		LINES("fast Syncs give a line a second", "", -3, 8),
		LINES("slow Syncs give a line each", "", 3, 65),
		LINES("a negative summary_interval shows fast Syncs",
		      "summary_interval -3", -3, 65),
		LINES("the longest summary_interval is merely long",
		      "summary_interval 2147483647", -7, 0),
		LINES("freq_est_interval spaces free-running reports",
		      "free_running 1\nfreq_est_interval 3", -1, 4),
		LINES("summary_interval is in seconds when free running too",
		      "free_running 1\nsummary_interval 4", 0, 4),
		CASE(free_running_reports_the_rate_and_touches_nothing),
		CASE(free_running_measures_no_rate_across_masters),
		CASE(only_free_running_uses_a_sample_without_an_offset),
		WITH(exports, "ntpshm exports and needs no privilege",
		     "clock_servo ntpshm"),
		WITH(exports, "refclock_sock exports and needs no privilege",
		     "clock_servo refclock_sock"),
		CASE(a_stable_servo_writes_phase_and_does_not_wind_up),
		CASE(write_phase_mode_needs_a_clock_that_can),
		CASE(only_a_locked_system_clock_is_marked_synchronized),
		CASE(a_failed_adjustment_unlocks_the_servo),
		CASE(another_clock_gets_a_fresh_servo),
		CASE(steering_is_right_to_a_nanosecond_for_days),
		CASE(steering_remembers_256_adjustments),
		WITH(withstands_extremes, "pi withstands extreme values",
		     "time_stamping software\nmax_frequency 0\n"
		     "pi_proportional_exponent -1e308\n"
		     "pi_integral_exponent 1e308"),
		WITH(withstands_extremes, "stepping withstands extreme values",
		     "step_threshold 1\nsummary_interval 2"),
		WITH(withstands_extremes, "linreg withstands extreme values",
		     "clock_servo linreg\nmax_frequency 0"),
		WITH(withstands_extremes,
		     "stepping linreg withstands extreme values",
		     "clock_servo linreg\nstep_threshold 1"),
		WITH(withstands_extremes, "nullf withstands extreme values",
		     "clock_servo nullf\nstep_threshold 1"),
		WITH(withstands_extremes,
		     "free running withstands extreme values",
		     "free_running 1\ntime_stamping software"),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
