#include "servo/leap.h"

#define HOUR (3600 * NS_PER_SEC)
#define DAY (24 * HOUR)
/* Until this time of day, a flag is left over from last night's leap. */
#define ARMING_TIME (6 * HOUR)
/* A flag that is cleared this close to midnight has served its purpose. */
#define POINT_OF_NO_RETURN (60 * NS_PER_SEC)
/* The kernel leaps at its first tick after midnight: two ticks at 100 Hz. */
#define KERNEL_LAG (20 * NS_PER_MS)

int leap_from_flags(uint8_t flags)
{
	return !!(flags & TIME_LEAP_61) - !!(flags & TIME_LEAP_59);
}

const char *leap_name(int leap)
{
	if (!leap)
		return "no";
	return leap > 0 ? "insert" : "delete";
}

static int64_t time_of_day(struct instant utc)
{
	return (utc.ns % DAY + DAY) % DAY;
}

static int64_t until_midnight(const struct leap *l, struct instant utc)
{
	return instant_diff(l->midnight, utc).ns;
}

static bool is_called_off(const struct leap *l, struct leap_notice notice,
			  struct instant utc)
{
	if (until_midnight(l, utc) > DAY)
		return true;
	return notice.leap != l->armed &&
	       until_midnight(l, utc) > POINT_OF_NO_RETURN;
}

int leap_update(struct leap *l, struct leap_notice notice, struct instant utc)
{
	int armed = l->armed;

	if (armed && until_midnight(l, utc) <= -KERNEL_LAG) {
		l->armed = 0;
		return armed;
	}
	if (armed && is_called_off(l, notice, utc)) {
		*l = (struct leap){ 0 };
		return 0;
	}
	if (!armed && notice.leap && time_of_day(utc) >= ARMING_TIME) {
		l->armed = notice.leap;
		l->midnight = instant_add(utc, span_ns(DAY - time_of_day(utc)));
		l->offset_before = notice.utc_offset;
	}
	if (l->armed && until_midnight(l, utc) > POINT_OF_NO_RETURN)
		l->offset_before = notice.utc_offset;
	if (l->armed)
		l->offset_after = l->offset_before + l->armed;
	return 0;
}

bool leap_is_under_way(const struct leap *l, struct instant utc)
{
	return l->armed && until_midnight(l, utc) <= NS_PER_SEC;
}

int leap_utc_offset(const struct leap *l, struct leap_notice notice,
		    struct instant utc)
{
	int64_t left = until_midnight(l, utc);
	bool known = l->offset_after != l->offset_before;

	/* A master changes flag and offset early or late, and not together. */
	if (known && left > 0 && left <= POINT_OF_NO_RETURN)
		return l->offset_before;
	if (known && left <= 0 && left > -ARMING_TIME &&
	    (notice.leap || left > -POINT_OF_NO_RETURN))
		return l->offset_after;
	if (time_of_day(utc) < ARMING_TIME)
		return notice.utc_offset + notice.leap;
	return notice.utc_offset;
}
