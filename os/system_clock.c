#include "os/system_clock.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

#include "os/capabilities.h"
#include "os/timex.h"

/* The fine adjustment reaches 500 ppm; the length of a tick gives the rest. */
#define MAX_FINE_PPB 500e3
#define MAX_PPB 100e6
#define US_PER_SEC 1000000

static long nominal_tick_us(void)
{
	long hz = sysconf(_SC_CLK_TCK);

	return (US_PER_SEC + hz / 2) / hz;
}

static double ppb_per_tick_us(void)
{
	return (double)(NS_PER_US * sysconf(_SC_CLK_TCK));
}

static double frequency_of(const struct timex *state)
{
	return (double)state->freq / TIMEX_UNITS_PER_PPB +
	       (double)(state->tick - nominal_tick_us()) * ppb_per_tick_us();
}

int system_clock_get_frequency(double *ppb)
{
	struct timex state = { 0 };
	int error = timex_apply(CLOCK_REALTIME, &state);

	if (!error)
		*ppb = frequency_of(&state);
	return error;
}

int system_clock_set_frequency(double ppb)
{
	double wanted = CLAMP(ppb, -MAX_PPB, MAX_PPB);
	double coarse = fabs(wanted) <= MAX_FINE_PPB
				? 0
				: round(wanted / ppb_per_tick_us());
	struct timex request = {
		.modes = ADJ_FREQUENCY | ADJ_TICK,
		.tick = nominal_tick_us() + (long)coarse,
		.freq = lround((wanted - coarse * ppb_per_tick_us()) *
			       TIMEX_UNITS_PER_PPB),
	};

	return timex_apply(CLOCK_REALTIME, &request);
}

int system_clock_acquire(struct clock_abilities *out, const struct log *log)
{
	struct timex state = { 0 };
	int error = timex_apply(CLOCK_REALTIME, &state);

	*out = (struct clock_abilities){ .frequency = frequency_of(&state),
					 .max_frequency = MAX_PPB };
	/* Writing back what is in force shows whether we may write. */
	state.modes = ADJ_FREQUENCY;
	if (!error)
		error = timex_apply(CLOCK_REALTIME, &state);
	if (error == -EPERM)
		log_error(log, "cannot steer the system clock without "
			       "CAP_SYS_TIME: " GRANT_ADVICE
			       ", or set free_running 1");
	else if (error)
		log_error(log, "cannot steer the system clock: %s",
			  strerror(-error));
	return error;
}

int system_clock_step(struct span amount)
{
	struct timex request = timex_step(amount);

	return timex_apply(CLOCK_REALTIME, &request);
}

static int leap_flag(int leap)
{
	if (!leap)
		return 0;
	return leap > 0 ? STA_INS : STA_DEL;
}

int system_clock_mark_synchronized(int leap)
{
	struct timex request = { .modes = ADJ_STATUS | ADJ_MAXERROR,
				 .status = leap_flag(leap) };

	return timex_apply(CLOCK_REALTIME, &request);
}

int system_clock_arm_leap(int leap)
{
	struct timex state = { 0 };
	int error = timex_apply(CLOCK_REALTIME, &state);

	state.modes = ADJ_STATUS;
	state.status = (state.status & STA_UNSYNC) | leap_flag(leap);
	return error ? error : timex_apply(CLOCK_REALTIME, &state);
}

int system_clock_set_tai_offset(int seconds)
{
	struct timex request = { .modes = ADJ_TAI, .constant = seconds };

	return timex_apply(CLOCK_REALTIME, &request);
}
