#include "servo/summary.h"

#include <math.h>

#include "base/time.h"
#include "base/util.h"

#define LARGEST_SHIFT 63

/* Welford's method: a small spread survives beside a large mean. */
void summary_add(struct summary *s, double value)
{
	double distance = value - s->mean;

	s->count++;
	s->mean += distance / (double)s->count;
	s->scatter += distance * (value - s->mean);
	s->peak = fmax(s->peak, fabs(value));
}

double summary_deviation(const struct summary *s)
{
	return s->count ? sqrt(s->scatter / (double)s->count) : 0;
}

double summary_rms(const struct summary *s)
{
	return hypot(s->mean, summary_deviation(s));
}

uint64_t samples_per_period(int64_t log_period, int64_t log_interval)
{
	int64_t shift = saturating_sub(log_period, log_interval);

	return UINT64_C(1) << CLAMP(shift, 0, LARGEST_SHIFT);
}
