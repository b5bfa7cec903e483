#include "servo/timescale.h"

/* More than a leap second can explain. */
#define GROSS_ERROR (3 * NS_PER_SEC)
#define TRUSTED_OFFSET (TIME_UTC_OFFSET_VALID | TIME_TRACEABLE)

static bool clock_is_system_time(const struct timescale *t)
{
	int64_t stamping =
		config_int(t->instance->config, GLOBAL, OPT_TIME_STAMPING);

	return stamping == STAMPING_SOFTWARE || stamping == STAMPING_LEGACY;
}

static bool master_keeps_tai(const struct timescale *t)
{
	return t->instance->time.flags & TIME_PTP_TIMESCALE;
}

static bool master_offset_is_trusted(const struct timescale *t)
{
	return (t->instance->time.flags & TRUSTED_OFFSET) == TRUSTED_OFFSET;
}

/* A PHC takes on its master's time scale, and TAI has no leap seconds. */
static struct leap_notice notice_of(const struct timescale *t)
{
	bool keeps_utc = clock_is_system_time(t) || !master_keeps_tai(t);

	return (struct leap_notice){
		.leap = keeps_utc ? leap_from_flags(t->instance->time.flags)
				  : 0,
		.utc_offset = t->instance->own_time.utc_offset,
	};
}

static bool converts(const struct timescale *t)
{
	return clock_is_system_time(t) && master_keeps_tai(t);
}

static int utc_offset_at(const struct timescale *t, struct instant reading)
{
	return leap_utc_offset(&t->leap, notice_of(t),
			       instant_sub(reading, t->gross_error));
}

struct span timescale_correction(const struct timescale *t,
				 struct instant reading)
{
	return span_sec(converts(t) ? utc_offset_at(t, reading) : 0);
}

static bool kernel_leaps(const struct timescale *t)
{
	return t->kernel &&
	       config_int(t->instance->config, GLOBAL, OPT_KERNEL_LEAP);
}

static void pass_leap_on(struct timescale *t)
{
	if (kernel_leaps(t))
		actuator_arm_leap(t->kernel, t->leap.armed, t->leap.midnight);
	if (kernel_leaps(t) && t->leap.armed &&
	    log_limit_allows(&t->log_limit, t->instance->now))
		log_notice(t->instance->log,
			   "clock set to %s leap second at midnight (UTC)",
			   leap_name(t->leap.armed));
}

static void disarm(struct timescale *t)
{
	if (!t->leap.armed)
		return;
	t->leap = (struct leap){ 0 };
	pass_leap_on(t);
}

static int follow_calendar(struct timescale *t, struct leap_notice notice,
			   struct instant utc)
{
	int before = t->leap.armed;
	int passed = leap_update(&t->leap, notice, utc);

	if (t->leap.armed != before)
		pass_leap_on(t);
	return passed;
}

/* Not during the leap: the kernel changes the offset itself then. */
static void tell_tai_offset(struct timescale *t, struct instant reading)
{
	int offset = utc_offset_at(t, reading);

	if (!t->kernel || !master_offset_is_trusted(t) ||
	    timescale_is_ambiguous(t, reading) ||
	    (t->told_tai_offset && offset == t->tai_offset))
		return;
	host_call(t->instance->host, set_tai_offset, offset);
	t->told_tai_offset = true;
	t->tai_offset = offset;
}

int timescale_update(struct timescale *t, struct instant local,
		     struct span offset)
{
	struct leap_notice notice = notice_of(t);
	int passed = 0;

	if (converts(t))
		offset = span_add(offset, span_sec(notice.utc_offset));
	if (span_abs(offset).ns > GROSS_ERROR) {
		/* Such a clock's midnight is not the time to leap. */
		t->gross_error = offset;
		disarm(t);
	} else {
		t->gross_error = span_ns(0);
		passed = follow_calendar(t, notice, local);
	}
	tell_tai_offset(t, local);
	return passed;
}

bool timescale_is_ambiguous(const struct timescale *t, struct instant reading)
{
	return leap_is_under_way(&t->leap, reading);
}

void timescale_before_step(struct timescale *t)
{
	t->gross_error = span_ns(0);
	if (kernel_leaps(t))
		disarm(t);
}

void timescale_follow_master(struct timescale *t, bool at_decision)
{
	struct instance *instance = t->instance;
	int16_t announced = instance->time.utc_offset;
	int16_t own = instance->own_time.utc_offset;

	if (at_decision && !master_keeps_tai(t))
		log_warning(instance->log,
			    "foreign master not using PTP timescale");
	if (at_decision && announced < own)
		log_warning(instance->log, "running in a temporal vortex");

	if (announced == own ||
	    (announced < own && !master_offset_is_trusted(t)))
		return;
	instance->own_time.utc_offset = announced;
	if (log_limit_allows(&t->log_limit, instance->now))
		log_info(instance->log, "updating UTC offset to %d", announced);
}

static void end_own_leap(struct instance *instance, int leap)
{
	struct time_properties *own = &instance->own_time;

	own->flags &= ~(TIME_LEAP_61 | TIME_LEAP_59);
	own->utc_offset =
		(int16_t)CLAMP(own->utc_offset + leap, INT16_MIN, INT16_MAX);
	instance->time.flags &= ~(TIME_LEAP_61 | TIME_LEAP_59);
	instance->time.utc_offset = own->utc_offset;
	log_info(instance->log, "updating UTC offset to %d", own->utc_offset);
}

static void follow_own_calendar(struct timescale *t, struct leap_notice notice,
				struct instant utc)
{
	int before = t->own_leap.armed;
	int passed;

	/* An operator who cleared the flag has seen to the offset as well. */
	if (notice.leap != before)
		t->own_leap = (struct leap){ 0 };
	passed = leap_update(&t->own_leap, notice, utc);
	if (t->own_leap.armed != before)
		log_info(t->instance->log,
			 "updating time properties to %s leap second",
			 leap_name(t->own_leap.armed));
	if (passed)
		end_own_leap(t->instance, passed);
}

void timescale_grandmaster_tick(struct timescale *t)
{
	const struct time_properties *own = &t->instance->own_time;
	struct leap_notice notice = { leap_from_flags(own->flags),
				      own->utc_offset };
	struct instant utc;

	if (!notice.leap && !t->own_leap.armed && !t->leap.armed)
		return;
	if (host_call(t->instance->host, read_clock, t->clock, &utc))
		return;

	/* A leap that a former master announced is still due. */
	if (t->leap.armed && !instant_before(utc, t->leap.midnight))
		follow_calendar(t, notice, utc);

	if (!clock_is_system_time(t) && own->flags & TIME_PTP_TIMESCALE)
		utc = instant_sub(utc, span_sec(own->utc_offset));
	follow_own_calendar(t, notice, utc);
}
