#include "ptp/timebase.h"

#include <math.h>

/* Reading two cards takes tens of microseconds, so a busy master shares one. */
#define COMPARISON_LIFETIME span_ms(4)
#define RATE_WINDOW span_ms(400)
#define OLDEST_STAMP span_sec(2)
#define WARY_TIME span_sec(1)

/* How wrong the rate may be before it is measured, and after. */
#define UNKNOWN_RATE_ERROR 200e-6
#define KNOWN_RATE_ERROR 2e-6

/* Beyond these, the clocks have not drifted apart: one has jumped. */
#define JUMP_LEAST span_ns(20 * NS_PER_US)
#define JUMP_KNOWN_RATE 200e-6
#define JUMP_UNKNOWN_RATE 0.1

void timebase_jumped(struct timebase *t)
{
	const struct instance *instance = t->instance;

	t->jumps++;
	if (!host_call(instance->host, read_clock, t->clock,
		       &t->reading_after_jump))
		t->wary_until = instant_add(instance->now, WARY_TIME);
}

bool timebase_is_current(const struct timebase *t, struct instant reading)
{
	struct instant now;

	if (!instant_before(t->instance->now, t->wary_until))
		return true;
	return !instant_before(reading, t->reading_after_jump) &&
	       !host_call(t->instance->host, read_clock, t->clock, &now) &&
	       !instant_before(instant_add(now, JUMP_LEAST), reading);
}

struct instant timebase_raw(const struct timebase *t, struct instant reading)
{
	return instant_sub(reading,
			   discipline_steering(t->discipline, reading));
}

static void anchor(struct other_clock *other, struct instant raw)
{
	other->anchor_raw = raw;
	other->anchor_other = other->latest.b;
}

/* False if the latest comparison shows a jump. */
static bool follow_rate(struct other_clock *other, struct instant raw)
{
	struct span elapsed =
		instant_diff(other->latest.b, other->anchor_other);
	struct span gained =
		span_sub(instant_diff(raw, other->anchor_raw), elapsed);
	double surprise = (double)gained.ns - other->rate * (double)elapsed.ns;
	double allowed =
		(double)JUMP_LEAST.ns +
		4.0 * (double)other->latest.uncertainty.ns +
		(double)elapsed.ns *
			(other->has_rate ? JUMP_KNOWN_RATE : JUMP_UNKNOWN_RATE);

	if (fabs(surprise) > allowed) {
		other->has_rate = false;
		anchor(other, raw);
		return false;
	}
	if (elapsed.ns >= RATE_WINDOW.ns) {
		other->rate = (double)gained.ns / (double)elapsed.ns;
		other->has_rate = true;
		anchor(other, raw);
	}
	return true;
}

static bool compare(struct timebase *t, struct other_clock *other, int clock)
{
	bool continuous = other->compared && other->jumps == t->jumps;
	bool steady = true;
	int error = host_call(t->instance->host, compare_clocks, t->clock,
			      clock, &other->latest);
	struct instant raw;

	other->compared = !error;
	if (error) {
		if (log_limit_allows(&t->log_limit, t->instance->now))
			log_error(t->instance->log,
				  "cannot compare /dev/ptp%d with the steered "
				  "clock, so its timestamps are dropped: %s",
				  clock, strerror(-error));
		return false;
	}
	raw = timebase_raw(t, other->latest.a);
	if (continuous)
		steady = follow_rate(other, raw);
	else
		anchor(other, raw);
	if (!steady)
		t->jumps++;
	other->compared_at = t->instance->now;
	other->jumps = t->jumps;
	return steady;
}

/*
 * A reading far from the comparison may show a jump. But once one from the past
 * has proved to be merely old, so are the rest of that backlog.
 */
static bool is_covered(const struct other_clock *other, struct instant reading)
{
	struct span since = instant_diff(reading, other->latest.b);

	return since.ns < COMPARISON_LIFETIME.ns &&
	       (since.ns > -COMPARISON_LIFETIME.ns ||
		!instant_before(reading, other->asked_for));
}

static bool is_fresh(const struct timebase *t, const struct other_clock *other,
		     struct instant reading)
{
	return other->compared && other->has_rate && other->jumps == t->jumps &&
	       instant_diff(t->instance->now, other->compared_at).ns <
		       COMPARISON_LIFETIME.ns &&
	       is_covered(other, reading);
}

bool timebase_convert(struct timebase *t, struct other_clock *other, int clock,
		      struct instant reading, struct stamp *out)
{
	struct instant raw;
	struct span since;
	double rate_error;

	if (!is_fresh(t, other, reading)) {
		other->asked_for = reading;
		if (!compare(t, other, clock))
			return false;
	}
	since = instant_diff(reading, other->latest.b);
	if (span_abs(since).ns > OLDEST_STAMP.ns)
		return false;

	raw = instant_add(timebase_raw(t, other->latest.a),
			  span_scale(since, 1.0 + other->rate));
	out->time = instant_add(other->latest.a, since);
	/* The steering depends on the very time that is sought. */
	for (int pass = 0; pass < 2; pass++)
		out->time = instant_add(
			raw, discipline_steering(t->discipline, out->time));

	rate_error = other->has_rate ? KNOWN_RATE_ERROR : UNKNOWN_RATE_ERROR;
	out->uncertainty =
		span_add(other->latest.uncertainty,
			 span_round((double)span_abs(since).ns * rate_error));
	return true;
}
