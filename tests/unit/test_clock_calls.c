/* What the kernel is asked about clocks. This file stands in for the kernel. */
#include <errno.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <time.h>

#include <cmocka.h>
#include <linux/ptp_clock.h>
#include <sys/ioctl.h>
#include <sys/timex.h>

#include "os/phc.h"
#include "os/system_clock.h"

static struct timex asked;
static struct timex in_force;
static int precise_error;
static int extended_error;
static int ioctls;

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name)
int clock_adjtime(clockid_t id, struct timex *request)
{
	(void)id;
	if (request->modes)
		asked = *request;
	*request = in_force;
	return TIME_ERROR;
}

static struct ptp_clock_time at(uint32_t ns)
{
	return (struct ptp_clock_time){ .nsec = ns };
}

static int answer_precise(struct ptp_sys_offset_precise *r)
{
	r->sys_realtime = at(100);
	r->device = at(7100);
	return precise_error;
}

/* The third bracket is the narrowest. */
static int answer_extended(struct ptp_sys_offset_extended *r)
{
	for (uint32_t i = 0; i < r->n_samples; i++) {
		r->ts[i][0] = at(1000 * i);
		r->ts[i][1] = at(1000 * i + 8000);
		r->ts[i][2] = at(1000 * i + (i == 2 ? 40 : 90));
	}
	return extended_error;
}

/* The second one is. */
static int answer_basic(struct ptp_sys_offset *r)
{
	for (uint32_t i = 0; i <= r->n_samples; i++) {
		r->ts[2 * i] = at(1000 * i - (i >= 2 ? 400 : 0));
		r->ts[2 * i + 1] = at(1000 * i + 9000);
	}
	return 0;
}

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name)
int ioctl(int fd, unsigned long request, ...)
{
	va_list arguments;
	void *data;

	(void)fd;
	va_start(arguments, request);
	data = va_arg(arguments, void *);
	va_end(arguments);
	ioctls++;
	if (request == PTP_SYS_OFFSET_PRECISE)
		errno = answer_precise(data);
	else if (request == PTP_SYS_OFFSET_EXTENDED)
		errno = answer_extended(data);
	else
		errno = answer_basic(data);
	return errno ? -1 : 0;
}

static const struct phc card = { .fd = 99,
				 .max_frequency = 1e6,
				 .max_phase_ns = 5000 };

static void a_step_back_has_positive_nanoseconds(void **state)
{
	(void)state;
	assert_int_equal(phc_step(&card, span_ms(-250)), 0);
	assert_int_equal(asked.modes, ADJ_SETOFFSET | ADJ_NANO);
	assert_int_equal(asked.time.tv_sec, -1);
	assert_int_equal(asked.time.tv_usec, 750000000);
	assert_int_equal(system_clock_step(span_sec(-37)), 0);
	assert_int_equal(asked.time.tv_sec, -37);
	assert_int_equal(asked.time.tv_usec, 0);
}

static void a_card_is_not_asked_for_more_than_it_can_do(void **state)
{
	(void)state;
	phc_set_frequency(&card, -2000);
	assert_int_equal(asked.modes, ADJ_FREQUENCY);
	assert_int_equal(asked.freq, -2 * 65536);
	phc_set_frequency(&card, 5e6);
	assert_int_equal(asked.freq, 1000 * 65536);
	phc_shift_phase(&card, span_sec(-10));
	assert_int_equal(asked.modes, ADJ_OFFSET | ADJ_NANO);
	assert_int_equal(asked.offset, -5000);
}

static void the_tick_takes_the_system_clock_past_500_ppm(void **state)
{
	double ppb = 0;

	(void)state;
	system_clock_set_frequency(499e3);
	assert_int_equal(asked.tick, 10000);
	assert_int_equal(asked.freq, 499 * 65536);
	system_clock_set_frequency(-1230e3);
	assert_int_equal(asked.modes, ADJ_FREQUENCY | ADJ_TICK);
	assert_int_equal(asked.tick, 9988);
	assert_int_equal(asked.freq, -30 * 65536);
	system_clock_set_frequency(5e8);
	assert_int_equal(asked.tick, 11000);

	in_force = (struct timex){ .tick = 10003, .freq = -7 * 65536 };
	assert_int_equal(system_clock_get_frequency(&ppb), 0);
	assert_float_equal(ppb, 293e3, 0.1);
}

static void the_leap_flag_and_the_sync_flag_keep_each_other(void **state)
{
	(void)state;
	in_force = (struct timex){ .status = STA_UNSYNC | STA_PLL | STA_INS };
	system_clock_arm_leap(-1);
	assert_int_equal(asked.status, STA_UNSYNC | STA_DEL);
	system_clock_mark_synchronized(1);
	assert_int_equal(asked.modes, ADJ_STATUS | ADJ_MAXERROR);
	assert_int_equal(asked.status, STA_INS);
}

struct method_row {
	int precise_error, extended_error;
	int64_t system, time, uncertainty;
	int ioctls_next_time;
};

static void compares(void **state)
{
	const struct method_row *row = *state;
	struct clock_reading reading;
	struct phc phc = card;

	precise_error = row->precise_error;
	extended_error = row->extended_error;
	for (int i = 0; i < 2; i++) {
		ioctls = 0;
		assert_int_equal(phc_read_against_system(&phc, &reading), 0);
		assert_int_equal(reading.system.ns, row->system);
		assert_int_equal(reading.time.ns, row->time);
		assert_int_equal(reading.uncertainty.ns, row->uncertainty);
	}
	assert_int_equal(ioctls, row->ioctls_next_time);
}

struct cross_row {
	int64_t readings[3][3]; /* System time, clock time, uncertainty. */
	int64_t a, uncertainty;
};

static void crosses(void **state)
{
	const struct cross_row *row = *state;
	struct clock_reading r[3];
	struct cross_timestamp cross;

	for (int i = 0; i < 3; i++)
		r[i] = (struct clock_reading){ { row->readings[i][0] },
					       { row->readings[i][1] },
					       { row->readings[i][2] } };
	cross = clock_readings_cross(&r[0], &r[1], &r[2]);
	assert_int_equal(cross.a.ns, row->a);
	assert_int_equal(cross.b.ns, row->readings[1][1]);
	assert_int_equal(cross.uncertainty.ns, row->uncertainty);
}

static void a_bracket_that_runs_backwards_is_not_used(void **state)
{
	struct clock_reading best = NO_READING;

	(void)state;
	clock_reading_improve(&best, (struct instant){ 100 },
			      (struct instant){ 1 }, (struct instant){ 201 });
	clock_reading_improve(&best, (struct instant){ 300 },
			      (struct instant){ 2 }, (struct instant){ 290 });
	assert_int_equal(best.time.ns, 1);
	assert_int_equal(best.uncertainty.ns, 51);
}

#define ROW(function, type, sentence, ...)                   \
	{                                                    \
		.name = (sentence), .test_func = (function), \
		.initial_state = &(struct type)              \
		{                                            \
			__VA_ARGS__                          \
		}                                            \
	}
#define METHOD(...) ROW(compares, method_row, __VA_ARGS__)
#define CROSS(...) ROW(crosses, cross_row, __VA_ARGS__)

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_step_back_has_positive_nanoseconds),
		cmocka_unit_test(a_card_is_not_asked_for_more_than_it_can_do),
		cmocka_unit_test(the_tick_takes_the_system_clock_past_500_ppm),
		cmocka_unit_test(
			the_leap_flag_and_the_sync_flag_keep_each_other),
		cmocka_unit_test(a_bracket_that_runs_backwards_is_not_used),
		METHOD("a precise comparison is preferred", 0, 0, 100, 7100, 0,
		       1),
		METHOD("then the narrowest extended one", EOPNOTSUPP, 0, 2020,
		       10000, 20, 1),
		METHOD("then the narrowest basic one", EOPNOTSUPP, ENOTTY, 1300,
		       10000, 300, 1),
		METHOD("a method that only failed is tried again", ETIMEDOUT, 0,
		       2020, 10000, 20, 2),
		CROSS("A is interpolated to the time of B",
		      { { 0, 5000, 30 }, { 250, 77, 10 }, { 1000, 6040, 20 } },
		      5260, 40),
		CROSS("readings of one instant need no interpolation",
		      { { 9, 5000, 0 }, { 9, 77, 0 }, { 9, 5000, 0 } }, 5000,
		      0),
		CROSS("a step in between shows in the uncertainty",
		      { { 0, 5000, 10 }, { 500, 77, 10 }, { 1000, 9000, 10 } },
		      7000, 3000),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
