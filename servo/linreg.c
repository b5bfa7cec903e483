/*
 * Fits lines to the master's time against the free-running oscillator's, over
 * windows of several lengths, and steers by the one that has predicted best.
 */
#include <math.h>

#include "servo/algorithm.h"

#define WINDOWS 5
#define SHORTEST_WINDOW 4
#define LONGEST_WINDOW (SHORTEST_WINDOW << (WINDOWS - 1))

/* A score is the mean of this many errors, and then an exponential average. */
#define PROVING_PREDICTIONS 10
#define SCORE_SMOOTHING 0.02
/* A longer window wins even if its score is this much worse. */
#define LONGER_ALLOWANCE 1.05
/*
 * Scores remember a disturbance for minutes. A window still holds one while its
 * recent errors are over DISTURBED_FACTOR times those of a shorter window.
 */
#define RECENT_SMOOTHING 0.3
#define DISTURBED_FACTOR 4

/* Over how many intervals each window corrects an offset. */
static const double correction_intervals[WINDOWS] = { 1, 1, 1, 2, 3 };

struct point {
	struct instant raw;
	struct span lead; /* The master's time minus @raw. */
	double weight;
};

/* The lead against raw time, with the newest point as the origin. */
struct window {
	double intercept; /* ns */
	double slope;
	double score; /* ns */
	double recent_error;
	unsigned int predictions;
};

struct linreg {
	struct point points[LONGEST_WINDOW];
	unsigned int newest;
	unsigned int count;
	struct window windows[WINDOWS];
};

static unsigned int length_of(int window)
{
	return SHORTEST_WINDOW << window;
}

static bool is_full(const struct linreg *l, int window)
{
	return window < WINDOWS && l->count >= length_of(window);
}

static const struct point *point_at(const struct linreg *l, unsigned int age)
{
	return &l->points[(l->newest + LONGEST_WINDOW - age) % LONGEST_WINDOW];
}

static double x_of(const struct linreg *l, const struct point *p)
{
	return (double)instant_diff(p->raw, point_at(l, 0)->raw).ns;
}

static double y_of(const struct linreg *l, const struct point *p)
{
	return (double)span_sub(p->lead, point_at(l, 0)->lead).ns;
}

static void score(struct window *w, double x, double y)
{
	double error = fabs(w->intercept + w->slope * x - y);

	w->recent_error += (error - w->recent_error) * RECENT_SMOOTHING;
	if (w->predictions < PROVING_PREDICTIONS)
		w->score += (error - w->score) / ++w->predictions;
	else
		w->score += (error - w->score) * SCORE_SMOOTHING;
}

static void fit(struct linreg *l, int window)
{
	double total = 0, mean_x = 0, mean_y = 0, xx = 0, xy = 0;
	struct window *w = &l->windows[window];

	for (unsigned int age = 0; age < length_of(window); age++) {
		const struct point *p = point_at(l, age);

		total += p->weight;
		mean_x += p->weight * x_of(l, p);
		mean_y += p->weight * y_of(l, p);
	}
	mean_x /= total;
	mean_y /= total;
	for (unsigned int age = 0; age < length_of(window); age++) {
		const struct point *p = point_at(l, age);
		double x = x_of(l, p) - mean_x;

		xx += p->weight * x * x;
		xy += p->weight * x * (y_of(l, p) - mean_y);
	}
	/* Raw times only rise, so the points are never all in one place. */
	w->slope = xy / xx;
	w->intercept = mean_y - w->slope * mean_x;
}

static void add_point(struct linreg *l, const struct point *p)
{
	for (int i = 0; is_full(l, i); i++)
		score(&l->windows[i], x_of(l, p), y_of(l, p));

	l->newest = (l->newest + 1) % LONGEST_WINDOW;
	l->points[l->newest] = *p;
	l->count = MIN(l->count + 1, LONGEST_WINDOW);

	for (int i = 0; is_full(l, i); i++)
		fit(l, i);
}

static int best_window(const struct linreg *l)
{
	int best = 0;

	for (int i = 1; i < WINDOWS; i++) {
		const struct window *w = &l->windows[i];
		const struct window *shorter = &l->windows[best];

		if (w->predictions == PROVING_PREDICTIONS &&
		    w->score < LONGER_ALLOWANCE * shorter->score &&
		    w->recent_error <= DISTURBED_FACTOR * shorter->recent_error)
			best = i;
	}
	return best;
}

static void steer(const struct servo *s, const struct servo_input *in,
		  struct servo_output *out)
{
	const struct linreg *l = s->memory;
	int best = best_window(l);
	const struct window *w = &l->windows[best];
	double drift = servo_limit(s, -w->slope * PPB);
	struct span growth = servo_growth(in, drift);
	double offset = (double)in->offset.ns - w->intercept;
	double slew = (offset + (double)growth.ns) /
		      (s->interval * correction_intervals[best]);

	if (servo_should_step(s, offset)) {
		out->state = SERVO_JUMP;
		out->correction = span_neg(span_add(in->offset, growth));
		out->frequency = drift;
	} else {
		out->state = SERVO_LOCKED;
		out->frequency = servo_limit(s, -w->slope * PPB + slew);
	}
	out->rate_ratio = servo_rate_ratio(drift, out->frequency);
}

static void linreg_sample(struct servo *s, const struct servo_input *in,
			  struct servo_output *out)
{
	struct linreg *l = s->memory;
	struct point p = { .raw = in->raw,
			   .lead = span_neg(servo_raw_offset(in)),
			   .weight = in->weight };

	if (l->count && !instant_before(point_at(l, 0)->raw, p.raw))
		servo_restart(s);
	add_point(l, &p);
	if (is_full(l, 0))
		steer(s, in, out);
}

static void linreg_shift_master(struct servo *s, struct span amount)
{
	struct linreg *l = s->memory;

	for (unsigned int i = 0; i < LONGEST_WINDOW; i++)
		l->points[i].lead = span_add(l->points[i].lead, amount);
}

const struct servo_algorithm linreg_algorithm = {
	.memory_size = sizeof(struct linreg),
	.sample = linreg_sample,
	.shift_master = linreg_shift_master,
};
