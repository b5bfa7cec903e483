/* A discipline on a modelled clock, with a perfect master. */
#ifndef TESTS_UNIT_SERVO_RIG_H
#define TESTS_UNIT_SERVO_RIG_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "servo/discipline.h"

/* 2016-12-31 12:00 UTC, and the midnight that followed, in seconds. */
#define RIG_NOON INT64_C(1483185600)
#define RIG_MIDNIGHT (RIG_NOON + 12 * 3600)

#define RIG_PHC 3

struct rig_setup {
	const char *options; /* Lines of [global]. Software: system clock. */
	int64_t start;	     /* The master's time in seconds; noon if 0. */
	int64_t offset;	     /* The clock's, at the start. */
	double oscillator;   /* How fast it is, ppb. */
	double frequency;    /* The adjustment in force at the start. */
	double max_frequency;
	bool write_phase;
	int acquire_error;
};

struct rig {
	struct rig_setup setup;
	struct config *config;
	struct host host;
	struct log log;
	struct instance instance;
	struct discipline *discipline; /* NULL if it could not be created. */
	char lines[8192];	       /* The log; emptied when full. */

	int64_t elapsed;
	long double monotonic_slew; /* It is slewed with the system clock. */
	int64_t master;
	int64_t raw_lead;  /* The oscillator minus @elapsed, */
	long double drift; /* plus this. */
	long double added; /* By the calls below: the true steering. */
	double applied;	   /* The frequency that the clock runs at, */
	double reported;   /* and the one that it admits to. */
	int64_t step_shortfall;
	int adjust_error;

	int clock; /* The one last acquired. */
	int acquisitions;
	int frequency_writes;
	int steps;
	int phase_shifts;
	int synchronized;
	int kernel_leap;
	bool leap_is_pending; /* A step cancels it, as on Linux. */
	int tai_offset;
	int exports;
	struct exported_sample exported;
};

/* Ends the rig that came before. */
struct rig *rig_start(struct rig_setup setup);
int rig_teardown(void **state);
#define RIG(...) rig_start((struct rig_setup){ .options = __VA_ARGS__ })

void rig_wait(struct rig *r, int64_t ns);
struct instant rig_reading(const struct rig *r);
int64_t rig_offset(const struct rig *r);

/* A measurement taken now, wrong by @error. */
struct offset_sample rig_measure(const struct rig *r, int64_t error);
/* Waits 1 s, then checks the clock and feeds it, as a slave port does. */
struct discipline_result rig_sync(struct rig *r, int64_t error);
struct discipline_result rig_run(struct rig *r, int syncs);
/* Waits 1 s and reports @offset, whatever the truth. */
struct discipline_result rig_feed(struct rig *r, int64_t offset);

bool rig_logged(const struct rig *r, const char *text);

#define assert_near(value, wanted, tolerance)                                 \
	rig_assert_near((double)(value), (double)(wanted), tolerance, #value, \
			__LINE__)
void rig_assert_near(double value, double wanted, double tolerance,
		     const char *what, int line);

#define CASE(function) cmocka_unit_test_teardown(function, rig_teardown)
#define ROW_OF(function, type, sentence, ...)                           \
	{                                                               \
		.name = (sentence), .test_func = (function),            \
		.teardown_func = rig_teardown, .initial_state = &(type) \
		{                                                       \
			__VA_ARGS__                                     \
		}                                                       \
	}

#endif
