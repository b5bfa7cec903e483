#include "servo/drift_gauge.h"

static void remember(struct drift_gauge *g, const struct servo_input *in)
{
	g->raw = in->raw;
	g->raw_offset = servo_raw_offset(in);
}

void drift_gauge_start(struct drift_gauge *g, const struct servo_input *in,
		       double drift)
{
	remember(g, in);
	for (int i = 0; i < DRIFT_GAUGE_RATES; i++)
		g->rates[i] = drift;
}

static double median(const double *rates)
{
	double sorted[DRIFT_GAUGE_RATES];

	for (int i = 0; i < DRIFT_GAUGE_RATES; i++) {
		int at = i;

		for (; at > 0 && sorted[at - 1] > rates[i]; at--)
			sorted[at] = sorted[at - 1];
		sorted[at] = rates[i];
	}
	return sorted[DRIFT_GAUGE_RATES / 2];
}

double drift_gauge_add(struct drift_gauge *g, const struct servo_input *in)
{
	struct span elapsed = instant_diff(in->raw, g->raw);
	struct span gained = span_sub(servo_raw_offset(in), g->raw_offset);

	if (elapsed.ns > 0) {
		g->rates[g->oldest] = (double)gained.ns / span_seconds(elapsed);
		g->oldest = (g->oldest + 1) % DRIFT_GAUGE_RATES;
	}
	remember(g, in);
	return median(g->rates);
}
