#include "base/time.h"

#include <math.h>

#include "base/util.h"

#define SHORTEST_LOG2 (-10)
#define LONGEST_LOG2 22

struct span span_round(double ns)
{
	if (isnan(ns))
		return span_ns(0);
	if (fabs(ns) >= 0x1p63)
		return span_ns(ns > 0 ? INT64_MAX : INT64_MIN);
	return span_ns(llround(ns));
}

struct span span_scale(struct span s, double ratio)
{
	return span_add(s, span_round((double)s.ns * (ratio - 1.0)));
}

struct span span_log2(int exponent)
{
	exponent = CLAMP(exponent, SHORTEST_LOG2, LONGEST_LOG2);
	return span_ns(exponent < 0 ? NS_PER_SEC >> -exponent
				    : NS_PER_SEC << exponent);
}
