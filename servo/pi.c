/* The proportional-integral servo, which starts from a measured drift. */
#include <math.h>

#include "servo/algorithm.h"
#include "servo/drift_gauge.h"

#define HARDWARE_KP_SCALE 0.7
#define HARDWARE_KI_SCALE 0.3
#define SOFTWARE_KP_SCALE 0.1
#define SOFTWARE_KI_SCALE 0.001

/* Beyond these gains, over one interval, the loop is unstable. */
#define KP_NORM_LIMIT 1.0
#define KI_NORM_LIMIT 2.0

/* The drift is measured for this over ki seconds, up to the longest. */
#define ESTIMATE_GAIN 0.016
#define LONGEST_ESTIMATE 1000.0
/* So that a sample which is due just then counts. */
#define ESTIMATE_MARGIN 1.001

enum pi_phase {
	PI_EMPTY,
	PI_ESTIMATING,
	PI_TRACKING,
};

struct pi {
	enum pi_phase phase;
	struct instant first_local;
	struct span first_offset;
	double drift; /* The integral term, ppb. */
	struct drift_gauge gauge;
};

struct gains {
	double kp;
	double ki;
};

static double option(const struct servo *s, enum option_id id)
{
	return config_double(s->config, GLOBAL, id);
}

static struct gains gain_scales(const struct servo *s)
{
	struct gains given = { option(s, OPT_PI_PROPORTIONAL_SCALE),
			       option(s, OPT_PI_INTEGRAL_SCALE) };

	if (given.kp > 0 && given.ki > 0)
		return given;
	if (config_int(s->config, GLOBAL, OPT_TIME_STAMPING) ==
	    STAMPING_SOFTWARE)
		return (struct gains){ SOFTWARE_KP_SCALE, SOFTWARE_KI_SCALE };
	return (struct gains){ HARDWARE_KP_SCALE, HARDWARE_KI_SCALE };
}

static double scaled_gain(const struct servo *s, double scale,
			  enum option_id exponent, enum option_id norm_max)
{
	return fmin(scale * pow(s->interval, option(s, exponent)),
		    option(s, norm_max) / s->interval);
}

static struct gains gains_of(const struct servo *s)
{
	struct gains g = { option(s, OPT_PI_PROPORTIONAL_CONST),
			   option(s, OPT_PI_INTEGRAL_CONST) };

	if (g.kp > 0 && g.ki > 0)
		return (struct gains){ fmin(g.kp, KP_NORM_LIMIT / s->interval),
				       fmin(g.ki,
					    KI_NORM_LIMIT / s->interval) };
	g = gain_scales(s);
	g.kp = scaled_gain(s, g.kp, OPT_PI_PROPORTIONAL_EXPONENT,
			   OPT_PI_PROPORTIONAL_NORM_MAX);
	g.ki = scaled_gain(s, g.ki, OPT_PI_INTEGRAL_EXPONENT,
			   OPT_PI_INTEGRAL_NORM_MAX);
	return g;
}

static void begin(struct pi *pi, const struct servo_input *in)
{
	pi->phase = PI_ESTIMATING;
	pi->first_local = in->local;
	pi->first_offset = in->offset;
}

static bool has_waited(const struct servo *s, double seconds)
{
	seconds *= ESTIMATE_MARGIN;
	return seconds >= LONGEST_ESTIMATE ||
	       seconds * gains_of(s).ki >= ESTIMATE_GAIN;
}

static void estimate(struct servo *s, const struct servo_input *in,
		     struct servo_output *out)
{
	struct pi *pi = s->memory;
	struct span elapsed = instant_diff(in->local, pi->first_local);
	double slope;

	if (elapsed.ns <= 0) {
		begin(pi, in);
		return;
	}
	if (!has_waited(s, span_seconds(elapsed)))
		return;

	slope = (double)span_sub(in->offset, pi->first_offset).ns /
		(double)elapsed.ns;
	pi->drift =
		servo_limit(s, in->frequency + (PPB - in->frequency) * slope);
	pi->phase = PI_TRACKING;
	drift_gauge_start(&pi->gauge, in, pi->drift);

	out->frequency = pi->drift;
	out->state = servo_should_step(s, (double)in->offset.ns) ? SERVO_JUMP
								 : SERVO_LOCKED;
	out->correction =
		span_neg(span_add(in->offset, servo_growth(in, pi->drift)));
}

static void track(struct servo *s, const struct servo_input *in,
		  struct servo_output *out)
{
	struct pi *pi = s->memory;
	struct gains g = gains_of(s);
	double error, wanted;

	/* This sample may be a stray one, so no new estimate starts from it. */
	if (servo_should_step(s, (double)in->offset.ns)) {
		pi->phase = PI_EMPTY;
		return;
	}

	error = (double)span_add(in->offset, servo_growth(in, pi->drift)).ns *
		in->weight;
	wanted = pi->drift + (g.kp + g.ki) * error;
	if (fabs(wanted) <= s->max_frequency)
		pi->drift += g.ki * error;
	out->frequency = servo_limit(s, wanted);
	out->state = SERVO_LOCKED;
	/* Without it, a slew would spoil the path delay and prolong itself. */
	out->rate_ratio = servo_rate_ratio(
		servo_limit(s, drift_gauge_add(&pi->gauge, in)),
		out->frequency);
}

static void pi_sample(struct servo *s, const struct servo_input *in,
		      struct servo_output *out)
{
	struct pi *pi = s->memory;

	switch (pi->phase) {
	case PI_EMPTY:
		begin(pi, in);
		break;
	case PI_ESTIMATING:
		estimate(s, in, out);
		break;
	case PI_TRACKING:
		track(s, in, out);
		break;
	}
}

/* Keeps a leap second from passing for drift. */
static void pi_shift_master(struct servo *s, struct span amount)
{
	struct pi *pi = s->memory;

	(void)amount;
	if (pi->phase == PI_ESTIMATING)
		pi->phase = PI_EMPTY;
}

const struct servo_algorithm pi_algorithm = {
	.memory_size = sizeof(struct pi),
	.sample = pi_sample,
	.shift_master = pi_shift_master,
};
