/* The rules that all servos share: when to step, and when they are stable. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "servo/algorithm.h"

static const struct servo_algorithm *algorithm_of(enum servo_type type)
{
	switch (type) {
	case SERVO_PI:
		return &pi_algorithm;
	case SERVO_LINREG:
		return &linreg_algorithm;
	case SERVO_NULLF:
		return &nullf_algorithm;
	case SERVO_NTPSHM:
	case SERVO_REFCLOCK_SOCK:
		break;
	}
	return &exporter_algorithm;
}

bool servo_type_steers(enum servo_type type)
{
	return algorithm_of(type) != &exporter_algorithm;
}

static double seconds_option(const struct config *config, enum option_id id)
{
	return config_double(config, GLOBAL, id) * (double)NS_PER_SEC;
}

struct servo *servo_create(const struct config *config, const struct host *host,
			   double max_frequency)
{
	const struct servo_algorithm *algorithm =
		algorithm_of(config_int(config, GLOBAL, OPT_CLOCK_SERVO));
	struct servo *s = calloc(1, sizeof(*s) + algorithm->memory_size);

	if (!s)
		return NULL;
	s->algorithm = algorithm;
	s->memory = s + 1;
	s->config = config;
	s->host = host;
	s->interval = 1;
	s->max_frequency = max_frequency;
	s->step_threshold = seconds_option(config, OPT_STEP_THRESHOLD);
	s->first_step_threshold =
		seconds_option(config, OPT_FIRST_STEP_THRESHOLD);
	s->stable_threshold =
		(double)config_int(config, GLOBAL, OPT_SERVO_OFFSET_THRESHOLD);
	return s;
}

void servo_destroy(struct servo *s)
{
	free(s);
}

static bool exceeds(double offset, double threshold)
{
	return threshold > 0 && fabs(offset) > threshold;
}

bool servo_should_step(const struct servo *s, double offset)
{
	return exceeds(offset, s->step_threshold) ||
	       exceeds(offset, s->first_step_threshold);
}

double servo_limit(const struct servo *s, double frequency)
{
	return CLAMP(frequency, -s->max_frequency, s->max_frequency);
}

double servo_rate_ratio(double drift, double frequency)
{
	return (PPB - drift) / (PPB - frequency);
}

struct span servo_growth(const struct servo_input *in, double drift)
{
	return span_add(in->steered_since,
			span_round(drift * span_seconds(in->age)));
}

static bool is_calm(const struct servo *s, struct span offset)
{
	return fabs((double)offset.ns) < s->stable_threshold;
}

static bool is_stable(const struct servo *s)
{
	return s->calm_samples > 0 &&
	       s->calm_samples >= config_int(s->config, GLOBAL,
					     OPT_SERVO_NUM_OFFSET_VALUES);
}

static bool writes_phase(const struct servo *s)
{
	return is_stable(s) &&
	       config_int(s->config, GLOBAL, OPT_WRITE_PHASE_MODE);
}

static struct servo_output phase_shift(const struct servo_input *in)
{
	return (struct servo_output){ .state = SERVO_STABLE,
				      .correction = span_neg(in->offset),
				      .shifts_phase = true,
				      .rate_ratio = 1 };
}

struct servo_output servo_sample(struct servo *s, const struct servo_input *in)
{
	struct servo_output out = { .state = SERVO_UNLOCKED,
				    .frequency = in->frequency,
				    .rate_ratio = 1 };
	bool calm = is_calm(s, in->offset);

	/* An algorithm whose frequency is not applied would only wind up. */
	if (writes_phase(s) && calm &&
	    !servo_should_step(s, (double)in->offset.ns))
		return phase_shift(in);

	s->algorithm->sample(s, in, &out);
	if (out.state != SERVO_UNLOCKED)
		s->first_step_threshold = 0;
	if (out.state == SERVO_LOCKED && calm)
		s->calm_samples++;
	else
		s->calm_samples = 0;

	if (writes_phase(s))
		return phase_shift(in);
	if (is_stable(s))
		out.state = SERVO_STABLE;
	return out;
}

void servo_set_interval(struct servo *s, struct span interval)
{
	s->interval = span_seconds(interval);
}

void servo_restart(struct servo *s)
{
	memset(s->memory, 0, s->algorithm->memory_size);
	s->calm_samples = 0;
}

void servo_shift_master(struct servo *s, struct span amount)
{
	if (s->algorithm->shift_master)
		s->algorithm->shift_master(s, amount);
}
