#include "servo/kernel_leap.h"

#define OLDEST_READING_MS 750

static bool is_after_insertion(const struct kernel_leap *k,
			       struct instant reading, struct instant now)
{
	struct span past_midnight = instant_diff(reading, k->midnight);
	struct span age = instant_diff(instant_add(now, k->lead), reading);

	if (past_midnight.ns < -NS_PER_SEC)
		return false;
	/* The kernel leaps at a tick, which may be a little after midnight. */
	if (past_midnight.ns >= NS_PER_SEC)
		return true;
	return age.ns > span_ms(OLDEST_READING_MS).ns;
}

struct span kernel_leap_at(const struct kernel_leap *k, struct instant reading,
			   struct instant now)
{
	if (k->leap > 0 && is_after_insertion(k, reading, now))
		return span_sec(-1);
	if (k->leap < 0 && !instant_before(reading, k->midnight))
		return span_sec(1);
	return span_ns(0);
}
