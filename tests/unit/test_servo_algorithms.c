/* What each servo makes of its samples, and the options that tune it. */
#include <math.h>

#include "tests/unit/servo_rig.h"

#define LINREG "clock_servo linreg\n"
#define NULLF "clock_servo nullf\n"

/* Repeatable, and uniform within +/- @size. */
static int64_t noise(uint32_t *seed, int64_t size)
{
	*seed = *seed * 1664525 + 1013904223;
	return (int64_t)(*seed >> 8) % (2 * size + 1) - size;
}

struct gain_row {
	const char *options;
	int log_interval;
	double kp, ki;
};

/* An offset and then none: the output is (kp + ki) o, and then ki o. */
static void has_gains(void **state)
{
	const struct gain_row *row = *state;
	struct rig *r = RIG(row->options);

	discipline_set_interval(r->discipline, row->log_interval);
	assert_int_equal(rig_run(r, 100).state, SERVO_LOCKED);
	rig_feed(r, 100000);
	assert_near(-r->applied / 100000, row->kp + row->ki, 1e-4);
	rig_feed(r, 0);
	assert_near(-r->applied / 100000, row->ki, 1e-5);
}

struct lock_row {
	const char *options;
	int unlocked_samples;
	int64_t offset;
	double oscillator, frequency;
	enum servo_state first;
};

static void locks(void **state)
{
	const struct lock_row *row = *state;
	struct rig *r =
		RIG(row->options, .offset = row->offset,
		    .oscillator = row->oscillator, .frequency = row->frequency);
	double cancelling = (1 / (1 + row->oscillator / 1e9) - 1) * 1e9;

	for (int i = 0; i < row->unlocked_samples; i++) {
		assert_int_equal(rig_sync(r, 0).state, SERVO_UNLOCKED);
		assert_near(r->applied, row->frequency, 0.01);
	}
	assert_int_equal(rig_sync(r, 0).state, row->first);
	assert_int_equal(r->steps, row->first == SERVO_JUMP);
	if (row->first == SERVO_JUMP) {
		assert_near(rig_offset(r), 0, 1);
		assert_near(r->applied, cancelling, 2);
	}
	assert_int_equal(rig_run(r, 100).state, SERVO_LOCKED);
	assert_near(rig_offset(r), 0, 3);
	assert_near(r->applied, cancelling, 3);
}

static void pi_scales_an_offset_by_its_weight(void **state)
{
	struct rig *r = RIG("");
	struct offset_sample sample;

	(void)state;
	rig_run(r, 3);
	sample = rig_measure(r, 1000);
	sample.weight = 0.25;
	discipline_sample(r->discipline, &sample);
	assert_near(r->applied, -250, 0.01);
}

static void pi_does_not_wind_up_at_max_frequency(void **state)
{
	struct rig *r = RIG("max_frequency 5000");

	(void)state;
	rig_run(r, 3);
	for (int i = 0; i < 50; i++)
		rig_feed(r, 1000000);
	assert_near(r->applied, -5000, 0.01);
	rig_feed(r, 0);
	assert_near(r->applied, 0, 0.01);
}

static void max_frequency_0_leaves_the_limit_to_the_clock(void **state)
{
	struct rig *r = RIG("max_frequency 0", .max_frequency = 100001);

	(void)state;
	rig_run(r, 3);
	rig_feed(r, -NS_PER_SEC);
	assert_near(r->applied, 100001, 0.02);
}

struct servo_row {
	const char *options;
};

/* Acted on as measured, such samples make both loops oscillate. */
static void survives_late_samples(void **state)
{
	const struct servo_row *row = *state;
	struct rig *r = RIG(row->options, .oscillator = 50000);

	for (int i = 0; i < 150; i++) {
		struct offset_sample sample;

		if (i == 50)
			r->master += 10000;
		rig_wait(r, 50 * NS_PER_MS);
		sample = rig_measure(r, 0);
		rig_wait(r, 950 * NS_PER_MS);
		if (discipline_sample(r->discipline, &sample).stepped)
			assert_near(rig_offset(r), 0, 5);
	}
	assert_int_equal(r->steps, 1);
	assert_near(rig_offset(r), 0, 5);
}

static void recovers_from_a_short_step(void **state)
{
	const struct servo_row *row = *state;
	struct rig *r = RIG(row->options, .offset = 37 * NS_PER_SEC);

	r->step_shortfall = 4500;
	rig_run(r, 40);
	assert_int_equal(r->steps, 1);
	assert_near(rig_offset(r), 0, 3);
}

/* A line through 4 points would leave 0.84 of the noise, and 64 points 0.25. */
static void linreg_averages_noise_over_a_long_window(void **state)
{
	struct rig *r = RIG(LINREG, .oscillator = 20000);
	double squares = 0;
	uint32_t seed = 1;

	(void)state;
	for (int i = 0; i < 1200; i++) {
		rig_sync(r, noise(&seed, 1732));
		if (i >= 200)
			squares += pow((double)rig_offset(r), 2);
	}
	assert_near(sqrt(squares / 1000), 250, 80);
}

/* At 10 ppb/s, a line through 64 points would lag by over 3 us. */
static void linreg_follows_wander_with_a_short_window(void **state)
{
	struct rig *r = RIG(LINREG);

	(void)state;
	for (int i = 0; i < 300; i++) {
		r->setup.oscillator += 10;
		rig_sync(r, 0);
	}
	assert_near(rig_offset(r), 0, 50);
}

/* As when the first path delays were measured at a wrong frequency. */
static void linreg_is_not_shaken_again_by_a_bad_start(void **state)
{
	struct rig *r = RIG(LINREG);
	uint32_t seed = 1;

	(void)state;
	for (int64_t error = 5 * NS_PER_MS; error > 100; error /= 2)
		rig_sync(r, error);
	for (int i = 0; i < 120; i++) {
		rig_sync(r, noise(&seed, 20));
		if (i >= 8)
			assert_near(rig_offset(r), 0, 200);
	}
}

static void linreg_discounts_a_light_sample(void **state)
{
	struct rig *r = RIG(LINREG);
	struct offset_sample sample;

	(void)state;
	rig_run(r, 5);
	rig_wait(r, NS_PER_SEC);
	sample = rig_measure(r, 10000);
	sample.weight = 1e-4;
	discipline_sample(r->discipline, &sample);
	assert_near(r->applied, 0, 5);
}

static void linreg_gives_the_rate_ratio_while_it_slews(void **state)
{
	struct rig *r =
		RIG(LINREG "first_step_threshold 0", .offset = 10 * NS_PER_MS);

	(void)state;
	rig_run(r, 4);
	assert_near(r->applied, -1e7, 1);
	assert_near(r->instance.rate_ratio, 1 / 0.99, 1e-9);
	discipline_master_changed(r->discipline);
	assert_near(r->instance.rate_ratio, 1, 0);
}

struct states_row {
	const char *options;
	int64_t offsets[8];
	const char *states;
};

static void goes_through(void **state)
{
	const struct states_row *row = *state;
	struct rig *r = RIG(row->options);
	char states[9] = { 0 };

	for (int i = 0; row->states[i]; i++) {
		struct discipline_result result = rig_feed(r, row->offsets[i]);

		states[i] = result.used ? '0' + result.state : '-';
		assert_int_equal(result.stepped, states[i] == '1');
	}
	assert_string_equal(states, row->states);
}

static void nullf_steps_and_dials_no_frequency(void **state)
{
	struct rig *r = RIG(NULLF, .offset = 70000, .frequency = 300);

	(void)state;
	rig_sync(r, 0);
	assert_int_equal(rig_offset(r), 0);
	assert_near(r->applied, 0, 0);
	assert_true(rig_logged(r, "70300 s1 freq      +0 "));
}

#define GAINS(...) ROW_OF(has_gains, struct gain_row, __VA_ARGS__)
#define LOCKS(...) ROW_OF(locks, struct lock_row, __VA_ARGS__)
#define STATES(...) ROW_OF(goes_through, struct states_row, __VA_ARGS__)
#define WITH(function, ...) ROW_OF(function, struct servo_row, __VA_ARGS__)

int main(void)
{
	const struct CMUnitTest tests[] = {
		GAINS("hardware timestamps get high gains", "", 0, 0.7, 0.3),
		GAINS("software timestamps get low gains",
		      "time_stamping software", 0, 0.1, 0.001),
		GAINS("gains follow the Sync interval", "", -4, 1.60818,
		      0.098963),
		GAINS("gains are capped at long intervals", "", 2, 0.175,
		      0.075),
		GAINS("the norm_max options move the caps",
		      "pi_proportional_norm_max 0.4\npi_integral_norm_max 0.1",
		      0, 0.4, 0.1),
		GAINS("the scale and exponent options shape the gains",
		      "pi_proportional_scale 0.2\npi_proportional_exponent -1\n"
		      "pi_integral_scale 0.08\npi_integral_exponent 2",
		      -1, 0.4, 0.02),
		GAINS("one scale alone is ignored", "pi_integral_scale 0.01", 0,
		      0.7, 0.3),
		GAINS("two constants win over the scales",
		      "pi_proportional_const 0.25\npi_integral_const 0.05", -3,
		      0.25, 0.05),
		GAINS("one constant alone is ignored",
		      "pi_proportional_const 0.25", 0, 0.7, 0.3),
		GAINS("constants are capped for stability",
		      "pi_proportional_const 9\npi_integral_const 9", 1, 0.5,
		      1),

		LOCKS("pi steps at its second sample", "", 1, NS_PER_SEC,
		      100000, 0, SERVO_JUMP),
		LOCKS("pi measures for 16 s with software timestamps",
		      "time_stamping software", 16, NS_PER_SEC, -100000, 0,
		      SERVO_JUMP),
		LOCKS("pi allows for the frequency that it finds", "", 1,
		      -NS_PER_SEC, 5e7, 2e7, SERVO_JUMP),
		LOCKS("pi slews a small first offset", "", 1, 15000, 100, 0,
		      SERVO_LOCKED),
		LOCKS("first_step_threshold 0 slews a large one",
		      "first_step_threshold 0", 1, NS_PER_SEC, 100, 0,
		      SERVO_LOCKED),
		LOCKS("linreg steps at its fourth sample", LINREG, 3,
		      -1000 * NS_PER_SEC, 5e7, 2e7, SERVO_JUMP),
		LOCKS("linreg slews a small first offset", LINREG, 3, 15000,
		      100, 0, SERVO_LOCKED),

		CASE(pi_scales_an_offset_by_its_weight),
		CASE(pi_does_not_wind_up_at_max_frequency),
		CASE(max_frequency_0_leaves_the_limit_to_the_clock),
		WITH(survives_late_samples, "pi survives late samples", ""),
		WITH(survives_late_samples, "linreg survives late samples",
		     LINREG),
		WITH(recovers_from_a_short_step,
		     "pi recovers from a step that lands short", ""),
		WITH(recovers_from_a_short_step,
		     "linreg recovers from a step that lands short", LINREG),
		CASE(linreg_averages_noise_over_a_long_window),
		CASE(linreg_follows_wander_with_a_short_window),
		CASE(linreg_is_not_shaken_again_by_a_bad_start),
		CASE(linreg_discounts_a_light_sample),
		CASE(linreg_gives_the_rate_ratio_while_it_slews),
		CASE(nullf_steps_and_dials_no_frequency),

		STATES("first_step_threshold applies only once",
		       "first_step_threshold 0.000001",
		       { 1001, 1001, 0, 900000, 900000 }, "01222"),
		STATES("an offset at the threshold is not stepped",
		       "first_step_threshold 0.000001", { 1000, 1000 }, "02"),
		STATES("pi confirms an offset above step_threshold first",
		       "step_threshold 0.001",
		       { 0, 0, 2000000, 2000000, 2000000, 0 }, "020012"),
		STATES("pi does not step for one stray sample",
		       "step_threshold 0.001", { 0, 0, 2000000, 0, 0 },
		       "02002"),
		STATES("step_window skips samples after a step",
		       "step_window 2", { 50000, 50000, 50000, 50000, 0 },
		       "01--2"),
		STATES("enough small offsets in a row are stable",
		       "servo_offset_threshold 100\nservo_num_offset_values 3",
		       { 0, 0, 99, -99, 0, 100, 0, 0 }, "02233222"),
		STATES("without servo_offset_threshold nothing is stable",
		       "servo_num_offset_values 0", { 0 }, "02222222"),
		STATES("nullf locks within step_threshold and steps beyond it",
		       NULLF "step_threshold 0.000001", { 1000, -1001, 5 },
		       "212"),
		STATES("nullf locks within servo_offset_threshold",
		       NULLF "servo_offset_threshold 100", { 100, 99, 50000 },
		       "020"),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
