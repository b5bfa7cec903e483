/* Clocks that jump, race or are reset, and events that only look like it. */
#include "tests/unit/servo_rig.h"

#define FORWARD                                                      \
	"4 clockcheck: clock jumped forward or running faster than " \
	"expected!\n"
#define BACKWARD                                                      \
	"4 clockcheck: clock jumped backward or running slower than " \
	"expected!\n"

struct jump_row {
	const char *options;
	int64_t jump_ms;
	const char *warning; /* NULL if there is to be none. */
};

static void jumps(void **state)
{
	const struct jump_row *row = *state;
	struct rig *r = RIG(row->options);

	rig_run(r, 5);
	r->raw_lead += row->jump_ms * NS_PER_MS;
	assert_int_equal(rig_sync(r, 0).state,
			 row->warning ? SERVO_UNLOCKED : SERVO_LOCKED);
	if (row->warning) {
		assert_true(rig_logged(r, row->warning));
		r->lines[0] = '\0';
		assert_int_equal(rig_run(r, 5).state, SERVO_LOCKED);
	}
	assert_false(rig_logged(r, "clockcheck"));
	assert_int_equal(r->steps, 0);
}

static void our_own_steps_and_slews_do_not_count(void **state)
{
	struct rig *r = RIG("sanity_freq_limit 1000", .offset = NS_PER_SEC);

	(void)state;
	rig_run(r, 5);
	r->master += 100 * NS_PER_MS;
	assert_int_equal(rig_run(r, 50).state, SERVO_LOCKED);
	assert_false(rig_logged(r, "clockcheck"));
	assert_int_equal(r->steps, 1);
	assert_near(rig_offset(r), 0, 2);
}

static void slewing_the_system_clock_does_not_count(void **state)
{
	struct rig *r =
		RIG("time_stamping software\nsanity_freq_limit 1000000\n"
		    "first_step_threshold 0",
		    .offset = NS_PER_SEC);

	(void)state;
	assert_int_equal(rig_run(r, 20).state, SERVO_LOCKED);
	assert_true(r->applied < -5e7);
	assert_false(rig_logged(r, "clockcheck"));
}

static void a_clock_that_was_never_steered_is_not_checked(void **state)
{
	struct rig *r = RIG("time_stamping software");

	(void)state;
	rig_run(r, 3);
	r->raw_lead += 10 * NS_PER_SEC;
	rig_run(r, 3);
	assert_false(rig_logged(r, "clockcheck"));
}

static void a_jump_is_caught_at_the_next_of_fast_syncs(void **state)
{
	struct rig *r = RIG("");

	(void)state;
	rig_run(r, 5);
	rig_wait(r, 8 * NS_PER_MS);
	r->raw_lead -= 37 * NS_PER_SEC;
	assert_true(discipline_check_clock(r->discipline, rig_reading(r)));
}

struct stall_row {
	int64_t stall_ms;
};

/* Syncs queue up during the stall, and are then handled all at once. */
static void stalls(void **state)
{
	const struct stall_row *row = *state;
	struct rig *r = RIG("", .oscillator = 30000);
	struct offset_sample queue[8];
	int queued = (int)(row->stall_ms / 1000) + 1;

	rig_run(r, 20);
	for (int i = 0; i < queued; i++) {
		rig_wait(r, NS_PER_SEC);
		queue[i] = rig_measure(r, 0);
	}
	rig_wait(r, row->stall_ms % 1000 * NS_PER_MS);
	for (int i = 0; i < queued; i++) {
		discipline_check_clock(r->discipline, queue[i].local);
		discipline_sample(r->discipline, &queue[i]);
	}
	for (int i = 0; i < 5; i++) {
		assert_int_equal(rig_sync(r, 0).state, SERVO_LOCKED);
		assert_near(rig_offset(r), 0, 3);
	}
	assert_false(rig_logged(r, "clockcheck"));
}

static void an_overtaken_sync_is_no_jump(void **state)
{
	struct rig *r = RIG("");
	struct instant held;

	(void)state;
	rig_run(r, 5);
	held = rig_reading(r);
	rig_sync(r, 0);
	rig_wait(r, 500 * NS_PER_MS);
	assert_false(discipline_check_clock(r->discipline, held));
	assert_int_equal(rig_sync(r, 0).state, SERVO_LOCKED);
}

static void a_wrong_timestamp_does_not_seed_the_new_estimate(void **state)
{
	struct rig *r = RIG("");
	struct offset_sample sample;

	(void)state;
	rig_run(r, 5);
	rig_wait(r, NS_PER_SEC);
	sample = rig_measure(r, -4 * NS_PER_SEC);
	sample.local.ns -= 4 * NS_PER_SEC;
	assert_true(discipline_check_clock(r->discipline, sample.local));
	discipline_sample(r->discipline, &sample);
	assert_int_equal(rig_run(r, 2).state, SERVO_LOCKED);
	assert_near(rig_offset(r), 0, 1);
}

static void a_frequency_set_by_another_program_is_reported(void **state)
{
	struct rig *r = RIG("");

	(void)state;
	rig_run(r, 5);
	r->applied = r->reported = 0.9;
	rig_sync(r, 0);
	assert_false(rig_logged(r, "clockcheck"));
	r->applied = r->reported = 500;
	assert_int_equal(rig_sync(r, 0).state, SERVO_LOCKED);
	assert_true(rig_logged(
		r, "4 clockcheck: clock frequency changed unexpectedly!\n"));
}

struct reset_row {
	const char *options;
	int syncs; /* Until the step. */
};

/* An i210 goes back to UTC and to frequency 0, and still reports the old. */
static void card_is_reset(void **state)
{
	const struct reset_row *row = *state;
	struct rig *r = RIG(row->options, .oscillator = 40000);
	long double record_error;

	rig_run(r, 100);
	r->raw_lead -= 37 * NS_PER_SEC;
	r->applied = 0;
	assert_int_equal(rig_sync(r, 0).state, SERVO_UNLOCKED);
	assert_near(r->applied, -39998.4, 2);
	record_error = discipline_steering(r->discipline, rig_reading(r)).ns -
		       r->added;

	assert_int_equal(rig_run(r, row->syncs - 1).state, SERVO_JUMP);
	assert_int_equal(rig_sync(r, 0).state, SERVO_LOCKED);
	assert_near(rig_offset(r), 0, 3);
	assert_near(discipline_steering(r->discipline, rig_reading(r)).ns -
			    r->added,
		    record_error, 1.5);
}

static void readings_that_come_again_get_the_new_steering(void **state)
{
	struct rig *r = RIG("");
	struct instant stamp;

	(void)state;
	for (int i = 0; i < 100; i++)
		rig_sync(r, i * i * 10);
	r->raw_lead -= 37 * NS_PER_SEC;
	stamp = rig_reading(r);
	rig_wait(r, 1000);
	assert_true(discipline_check_clock(r->discipline, stamp));
	assert_near(discipline_steering(r->discipline, stamp).ns,
		    discipline_steering(r->discipline, rig_reading(r)).ns, 1);
}

static void a_frequency_lost_before_the_start_is_written_again(void **state)
{
	struct rig *r = RIG("", .offset = NS_PER_SEC, .frequency = 25000);

	(void)state;
	r->applied = 0;
	rig_run(r, 3);
	assert_near(rig_offset(r), 0, 2);
}

#define JUMP(...) ROW_OF(jumps, struct jump_row, __VA_ARGS__)
#define STALL(...) ROW_OF(stalls, struct stall_row, __VA_ARGS__)
#define RESET(...) ROW_OF(card_is_reset, struct reset_row, __VA_ARGS__)

int main(void)
{
	const struct CMUnitTest tests[] = {
		JUMP("a jump forward restarts the servo", "", 201, FORWARD),
		JUMP("a jump back restarts the servo", "", -201, BACKWARD),
		JUMP("a jump within the limit is an offset", "", 199, NULL),
		JUMP("sanity_freq_limit sets the limit",
		     "sanity_freq_limit 1000000", 2, FORWARD),
		JUMP("sanity_freq_limit 0 turns the check off",
		     "sanity_freq_limit 0", 37000, NULL),
		CASE(our_own_steps_and_slews_do_not_count),
		CASE(slewing_the_system_clock_does_not_count),
		CASE(a_clock_that_was_never_steered_is_not_checked),
		CASE(a_jump_is_caught_at_the_next_of_fast_syncs),
		STALL("a stall of 50 ms changes nothing", 50),
		STALL("a stall of 900 ms changes nothing", 900),
		STALL("a stall of 5.5 s changes nothing", 5500),
		CASE(an_overtaken_sync_is_no_jump),
		CASE(a_wrong_timestamp_does_not_seed_the_new_estimate),
		CASE(a_frequency_set_by_another_program_is_reported),
		RESET("pi steps a reset card back", "step_threshold 1", 2),
		RESET("linreg steps a reset card back",
		      "step_threshold 1\nclock_servo linreg", 4),
		CASE(readings_that_come_again_get_the_new_steering),
		CASE(a_frequency_lost_before_the_start_is_written_again),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
