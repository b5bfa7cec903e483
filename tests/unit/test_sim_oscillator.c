/* The simulator's clocks and its order of events. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

#include "tools/sim/world/events.h"
#include "tools/sim/world/noise.h"
#include "tools/sim/world/oscillator.h"

#define DAY (86400 * NS_PER_SEC)
#define EPOCH (1800000000 * NS_PER_SEC)

static const struct oscillator perfect = { .whole = EPOCH };

#define assert_near(value, expected, tolerance) \
	assert_true(fabs((value) - (expected)) <= (tolerance))

static double offset_at(struct oscillator *o, int64_t time)
{
	sim_oscillator_advance(o, time);
	return sim_oscillator_minus(o, &perfect);
}

static void thirty_days_lose_no_hundredth_of_a_nanosecond(void **state)
{
	struct oscillator o = { .whole = EPOCH, .crystal.frequency = 12345.5 };

	(void)state;
	/* 12345.5 ns a second for 2,592,000 s. */
	assert_near(offset_at(&o, 30 * DAY), 31999536000.0, 0.01);
	assert_int_equal(sim_oscillator_read(&o).ns,
			 EPOCH + 30 * DAY + 31999536000);
}

static void an_adjustment_multiplies_the_rate(void **state)
{
	struct oscillator o = { .whole = EPOCH,
				.crystal.frequency = 100e3,
				.adjustment = -100e3 };

	(void)state;
	/* (1 + 1e-4)(1 - 1e-4) = 1 - 1e-8 */
	assert_near(offset_at(&o, 100 * NS_PER_SEC), -1000, 1e-3);
}

static void warming_bends_the_phase_into_a_parabola(void **state)
{
	struct oscillator o = { .whole = EPOCH, .crystal.drift = 2 };

	(void)state;
	assert_near(offset_at(&o, 1000 * NS_PER_SEC), 1e6, 300);
	assert_near(o.crystal.frequency, 2000, 1e-6);
}

static void wander_grows_with_the_root_of_time(void **state)
{
	const int runs = 2000;
	double square_sum = 0;

	(void)state;
	for (int seed = 0; seed < runs; seed++) {
		struct oscillator o = { .crystal.wander = 3,
					.rng = noise_stream(seed, 0) };

		sim_oscillator_advance(&o, 25 * NS_PER_SEC);
		square_sum += o.crystal.frequency * o.crystal.frequency;
	}
	assert_near(sqrt(square_sum / runs), 3 * 5, 0.75);
}

static void reading_a_clock_does_not_change_its_wander(void **state)
{
	struct oscillator seldom = { .whole = EPOCH, .crystal.wander = 10 };
	struct oscillator often = seldom;

	(void)state;
	for (int64_t t = 0; t < 100 * NS_PER_SEC; t += 7654321)
		sim_oscillator_advance(&often, t);
	assert_near(offset_at(&often, 100 * NS_PER_SEC),
		    offset_at(&seldom, 100 * NS_PER_SEC), 1e-6);
	assert_true(fabs(offset_at(&often, 100 * NS_PER_SEC)) > 1);
}

static void a_phase_shift_is_slewed_and_then_stops(void **state)
{
	struct oscillator o = { .whole = EPOCH, .phase_to_shift = -1000 };

	(void)state;
	assert_near(offset_at(&o, NS_PER_MS), -500, 1e-6);
	assert_near(offset_at(&o, NS_PER_SEC), -1000, 1e-6);
}

static void events_come_by_time_then_kind_then_turn(void **state)
{
	struct event previous = { .time = -1 };
	struct events q = { 0 };
	struct rng rng = { 1 };
	struct event e;
	int taken = 0;

	(void)state;
	for (int turn = 0; turn < 1000; turn++)
		events_add(&q, &(struct event){ .time = rng_next(&rng) % 20,
						.kind = rng_next(&rng) % 3,
						.port = turn });
	events_add(&q, &(struct event){ .time = 21 });
	for (; events_take(&q, 20, &e); previous = e, taken++)
		assert_true((e.time * 3 + e.kind) * 1000 + e.port >
			    (previous.time * 3 + previous.kind) * 1000 +
				    previous.port);
	assert_int_equal(taken, 1000);
	free(q.heap.items);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(thirty_days_lose_no_hundredth_of_a_nanosecond),
		cmocka_unit_test(an_adjustment_multiplies_the_rate),
		cmocka_unit_test(warming_bends_the_phase_into_a_parabola),
		cmocka_unit_test(wander_grows_with_the_root_of_time),
		cmocka_unit_test(reading_a_clock_does_not_change_its_wander),
		cmocka_unit_test(a_phase_shift_is_slewed_and_then_stops),
		cmocka_unit_test(events_come_by_time_then_kind_then_turn),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
