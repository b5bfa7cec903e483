#include "base/timer.h"
#include "tests/unit/transcript.h"

#include <string.h>

#define AT(ns) ((struct instant){ ns })

/* Timers 'a', 'b' and 'c', which note their letter as they expire. */
static struct rig {
	struct timers list;
	struct timer timers[3];
	char expired[16];
	struct instant now;
	void (*then)(struct timer *expired);
} rig;

static struct timer *timer(int letter)
{
	return &rig.timers[letter - 'a'];
}

static void note(void *context)
{
	struct timer *t = context;

	rig.expired[strlen(rig.expired)] = (char)('a' + (t - rig.timers));
	if (rig.then)
		rig.then(t);
}

static int set_up(void **state)
{
	(void)state;
	rig = (struct rig){ 0 };
	for (int letter = 'a'; letter <= 'c'; letter++)
		timer_init(timer(letter), &rig.list, note, timer(letter));
	return 0;
}

static void expect_at(int64_t now, const char *letters)
{
	memset(rig.expired, 0, sizeof(rig.expired));
	rig.now = AT(now);
	timers_run(&rig.list, rig.now);
	assert_string_equal(rig.expired, letters);
}

static void timers_expire_once_and_earliest_first(void **state)
{
	(void)state;
	timer_start(timer('a'), AT(30));
	timer_start(timer('b'), AT(10));
	timer_start(timer('c'), AT(20));
	assert_int_equal(timers_next(&rig.list).ns, 10);
	expect_at(9, "");
	expect_at(20, "bc");
	assert_false(timer('b')->running);
	assert_int_equal(timers_next(&rig.list).ns, 30);
	expect_at(1000, "a");
	assert_int_equal(timers_next(&rig.list).ns, INT64_MAX);
}

static void equal_deadlines_keep_the_order_of_starting(void **state)
{
	(void)state;
	timer_start(timer('b'), AT(10));
	timer_start(timer('a'), AT(10));
	timer_start(timer('c'), AT(10));
	expect_at(10, "bac");
}

static void starting_again_moves_a_timer_either_way(void **state)
{
	(void)state;
	timer_start(timer('a'), AT(10));
	timer_start(timer('b'), AT(20));
	timer_start(timer('c'), AT(30));
	timer_start(timer('a'), AT(40));
	timer_start(timer('c'), AT(5));
	expect_at(39, "cb");
	expect_at(40, "a");
}

static void stopping_touches_no_other_timer(void **state)
{
	(void)state;
	timer_start(timer('a'), AT(10));
	timer_start(timer('b'), AT(20));
	timer_start(timer('c'), AT(30));
	timer_stop(timer('b'));
	timer_stop(timer('b'));
	timer_stop(&(struct timer){ 0 });
	expect_at(30, "ac");
}

static void stop_b_and_start_c(struct timer *expired)
{
	if (expired != timer('a'))
		return;
	timer_stop(timer('b'));
	timer_start(timer('c'), rig.now);
}

static void an_expiry_may_stop_and_start_timers_that_are_due(void **state)
{
	(void)state;
	rig.then = stop_b_and_start_c;
	timer_start(timer('a'), AT(10));
	timer_start(timer('b'), AT(10));
	expect_at(15, "ac");
}

static void repeat_every_100(struct timer *expired)
{
	timer_repeat(expired, span_ns(100), rig.now);
}

static void a_late_beat_does_not_shift_the_next(void **state)
{
	(void)state;
	rig.then = repeat_every_100;
	timer_start(timer('a'), AT(100));
	expect_at(170, "a");
	assert_int_equal(timers_next(&rig.list).ns, 200);
}

static void beats_missed_in_a_stall_are_skipped(void **state)
{
	(void)state;
	rig.then = repeat_every_100;
	timer_start(timer('a'), AT(100));
	expect_at(200, "a");
	expect_at(950, "a");
	assert_int_equal(timers_next(&rig.list).ns, 1050);
}

#define TEST(function) cmocka_unit_test_setup(function, set_up)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(timers_expire_once_and_earliest_first),
		TEST(equal_deadlines_keep_the_order_of_starting),
		TEST(starting_again_moves_a_timer_either_way),
		TEST(stopping_touches_no_other_timer),
		TEST(an_expiry_may_stop_and_start_timers_that_are_due),
		TEST(a_late_beat_does_not_shift_the_next),
		TEST(beats_missed_in_a_stall_are_skipped),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
