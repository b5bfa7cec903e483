#include "os/clock_reading.h"

#include "base/util.h"

void clock_reading_improve(struct clock_reading *best, struct instant before,
			   struct instant time, struct instant after)
{
	struct span width = instant_diff(after, before);
	struct span half = span_sub(width, span_div(width, 2));

	/* Negative: the system clock was stepped back in between. */
	if (width.ns < 0 || half.ns >= best->uncertainty.ns)
		return;
	*best = (struct clock_reading){ instant_add(before, half), time, half };
}

struct cross_timestamp
clock_readings_cross(const struct clock_reading *a_before,
		     const struct clock_reading *b,
		     const struct clock_reading *a_after)
{
	struct span to_b = instant_diff(b->system, a_before->system);
	struct span whole = instant_diff(a_after->system, a_before->system);
	struct span gained =
		span_sub(instant_diff(a_after->time, a_before->time), whole);
	double share = whole.ns ? (double)to_b.ns / (double)whole.ns : 0;
	struct span noise =
		span_add(a_before->uncertainty, a_after->uncertainty);
	/*
	 * More than noise: one of the clocks may have been stepped meanwhile.
	 */
	struct span unexplained = span_sub(span_abs(gained), noise);
	struct span uncertainty =
		span_add(b->uncertainty, span_ns(MAX(a_before->uncertainty.ns,
						     a_after->uncertainty.ns)));

	if (unexplained.ns > 0)
		uncertainty = span_add(uncertainty, unexplained);
	return (struct cross_timestamp){
		.a = instant_add(instant_add(a_before->time, to_b),
				 span_scale(gained, CLAMP(share, 0, 1))),
		.b = b->time,
		.uncertainty = uncertainty,
	};
}
