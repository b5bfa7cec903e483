#include "servo/sanity.h"

#include <math.h>

/* The limit is applied to no shorter a time, so that jitter does not count. */
#define SHORTEST_SPAN NS_PER_SEC

/* A Sync waits so long for its Follow_Up, and later samples may pass it. */
#define MOST_OUT_OF_ORDER span_sec(2)

/* The most that a slew of @ppb takes from a clock, per second that it shows. */
static double slew_share(double ppb)
{
	return fabs(ppb) / (1 - fabs(ppb) / (double)NS_PER_SEC);
}

void sanity_note_frequency(struct sanity *s, int clock, double ppb)
{
	s->active = true;
	/* The monotonic clock is slewed along with the system clock. */
	if (clock == SYSTEM_CLOCK)
		s->monotonic_slew = fmax(s->monotonic_slew, slew_share(ppb));
}

static struct instant raw_time(const struct actuator *actuator,
			       struct instant reading)
{
	return instant_sub(reading, actuator_steering(actuator, reading));
}

static void read_clock(struct sighting *now, const struct host *host,
		       const struct actuator *actuator)
{
	now->read_from = host_now(host);
	now->has_reading = !actuator_read(actuator, &now->reading);
	now->read_until = host_now(host);
	now->reading = raw_time(actuator, now->reading);
}

/* Whether the clock itself kept pace, and the packet only had to wait. */
static bool is_only_late(const struct sighting *then,
			 const struct sighting *now, struct span tolerance)
{
	struct span passed = instant_diff(now->reading, then->reading);
	struct span least = instant_diff(now->read_from, then->read_until);
	struct span most = instant_diff(now->read_until, then->read_from);

	return then->has_reading && now->has_reading &&
	       !instant_before(instant_add(now->stamp, MOST_OUT_OF_ORDER),
			       then->stamp) &&
	       !instant_before(now->reading, now->stamp) &&
	       passed.ns >= span_sub(least, tolerance).ns &&
	       passed.ns <= span_add(most, tolerance).ns;
}

static void warn_of_jump(const struct log *log, struct span error)
{
	log_warning(log,
		    "clockcheck: clock jumped %s or running %s than expected!",
		    error.ns > 0 ? "forward" : "backward",
		    error.ns > 0 ? "faster" : "slower");
}

static void move_reference(struct sanity *s, const struct instance *instance,
			   struct actuator *actuator,
			   const struct sighting *now)
{
	if (actuator_was_overruled(actuator) &&
	    log_limit_allows(&s->log_limit, instance->now))
		log_warning(
			instance->log,
			"clockcheck: clock frequency changed unexpectedly!");
	s->has_reference = true;
	s->reference = *now;
	s->monotonic_slew = fmin(s->monotonic_slew,
				 slew_share(actuator_frequency(actuator)));
}

bool sanity_check(struct sanity *s, const struct instance *instance,
		  struct actuator *actuator, struct instant received)
{
	double limit = (double)config_int(instance->config, GLOBAL,
					  OPT_SANITY_FREQ_LIMIT);
	struct sighting now = { .handled = instance->now };
	struct span passed, error, tolerance;
	bool suspect, jumped;

	if (!s->active || limit == 0)
		return false;

	now.stamp = raw_time(actuator, received);
	passed = instant_diff(now.handled, s->reference.handled);
	error = span_sub(instant_diff(now.stamp, s->reference.stamp), passed);
	tolerance = span_round(
		(limit + s->monotonic_slew) *
		span_seconds(span_ns(MAX(passed.ns, SHORTEST_SPAN))));
	suspect = s->has_reference && span_abs(error).ns > tolerance.ns;
	if (s->has_reference && !suspect && passed.ns < SHORTEST_SPAN)
		return false;

	read_clock(&now, instance->host, actuator);
	jumped = suspect && !is_only_late(&s->reference, &now, tolerance);
	if (jumped) {
		warn_of_jump(instance->log, error);
		/* If the stamp was wrong, the way back must be caught too. */
		now.has_reading = false;
	}
	move_reference(s, instance, actuator, &now);
	return jumped;
}
