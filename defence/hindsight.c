#include "defence/hindsight.h"

#include <math.h>

/* Moments are spaced so that together they span several model memories. */
#define MOMENTS_PER_MEMORY 8
#define CLOSEST_SPACING 0.45
#define WIDEST_SPACING 4.0

#define STRAY_SIGMAS 3.5
/* A variance beside which nothing else counts. */
#define UNKNOWN 1e13
/* It takes this many moments before and after a bend to know the slopes. */
#define LEAD_IN 5
#define LEAD_OUT 2
#define MOST_GROWTH 3.0
/* A gap that is this wide in its first moment did not creep open. */
#define SUDDEN_SIGMAS 25.0

static const struct moment *moment_at(const struct hindsight *h,
				      unsigned int index)
{
	return &h->moments[(h->first + index) % HINDSIGHT_MOMENTS];
}

static double seconds_between(const struct moment *from, struct instant to)
{
	return span_seconds(instant_diff(to, from->at));
}

static bool is_due(const struct hindsight *h, const struct oscillator *o,
		   struct instant at)
{
	double spacing = CLAMP(oscillator_memory(o) / MOMENTS_PER_MEMORY,
			       CLOSEST_SPACING, WIDEST_SPACING);

	return !h->count ||
	       seconds_between(moment_at(h, h->count - 1), at) >= spacing;
}

struct moment *hindsight_keep(struct hindsight *h, const struct readings *r,
			      const struct oscillator *o)
{
	struct moment *m;

	if (!r->any || !o->has_rate || !o->has_phase || !is_due(h, o, r->at))
		return NULL;
	m = &h->moments[(h->first + h->count) % HINDSIGHT_MOMENTS];
	if (h->count < HINDSIGHT_MOMENTS)
		h->count++;
	else
		h->first = (h->first + 1) % HINDSIGHT_MOMENTS;
	m->at = r->at;
	m->oscillator = *o;
	m->edges = edges_find(r, 0, true);
	m->excess[DOWN] = m->excess[UP] = 0;
	for (unsigned int i = 0; i < r->count; i++)
		m->paths[i] = (struct point){
			.known = r->paths[i].trip == TRIP_USUAL,
			.offset = r->paths[i].offset,
			.sigma = r->paths[i].sigma,
		};
	return m;
}

void hindsight_forget(struct hindsight *h)
{
	h->count = 0;
}

bool hindsight_gap_is_new(const struct hindsight *h)
{
	const unsigned int back = LEAD_OUT + 1;

	return h->count < back ||
	       edges_width(&moment_at(h, h->count - 1)->edges) >
		       MOST_GROWTH *
			       edges_width(
				       &moment_at(h, h->count - back)->edges);
}

bool hindsight_gap_only_jumped(const struct hindsight *h)
{
	unsigned int first = h->count;
	const struct edges *opened;

	while (first > 0 &&
	       edges_width_in_sigmas(&moment_at(h, first - 1)->edges) >
		       SUDDEN_SIGMAS)
		first--;
	if (first == 0 || first == h->count ||
	    edges_width_in_sigmas(&moment_at(h, first - 1)->edges) >
		    NOISE_SIGMAS)
		return false;
	opened = &moment_at(h, first)->edges;
	return fabs(edges_width(&moment_at(h, h->count - 1)->edges) -
		    edges_width(opened)) <=
	       NOISE_SIGMAS * M_SQRT2 *
		       hypot(opened->low.sigma, opened->high.sigma);
}

/* What a Kalman filter made of one moment; all zero if it passed it over. */
struct step {
	double miss;
	double weight; /* One over the variance of @miss. */
	double phase_gain;
	double rate_gain;
};

static struct phase_filter filter_at(const struct point *point)
{
	return (struct phase_filter){ .phase = point->known ? point->offset : 0,
				      .phase_variance = UNKNOWN,
				      .rate_variance = UNKNOWN };
}

static double noise_of(const struct moment *m, const struct point *point)
{
	return fmax(point->sigma * point->sigma,
		    oscillator_jitter(&m->oscillator));
}

static struct phase_filter advanced(const struct hindsight *h,
				    struct phase_filter f, unsigned int to)
{
	const struct moment *m = moment_at(h, to);

	phase_filter_advance(&f, seconds_between(moment_at(h, to - 1), m->at),
			     oscillator_wander(&m->oscillator));
	return f;
}

static double misfit_of(const struct hindsight *h, const struct phase_filter *f,
			const struct point *points, unsigned int i)
{
	double miss = points[i].offset - f->phase;

	return miss * miss /
	       (f->phase_variance + noise_of(moment_at(h, i), &points[i]));
}

/* Far off the line, with no later point to say that the line has moved. */
static bool is_stray(const struct hindsight *h, struct phase_filter f,
		     const struct point *points, unsigned int i)
{
	double misfit = misfit_of(h, &f, points, i);

	if (misfit < STRAY_SIGMAS * STRAY_SIGMAS)
		return false;
	for (unsigned int next = i + 1; next < h->count && next <= i + LEAD_OUT;
	     next++) {
		f = advanced(h, f, next);
		if (points[next].known &&
		    misfit_of(h, &f, points, next) < misfit / 3)
			return true;
	}
	return i + LEAD_OUT >= h->count;
}

/* A filter that starts on a stray point would take the rest for a bend. */
static bool starts_straight(const struct hindsight *h,
			    const struct point *points, unsigned int first)
{
	struct phase_filter f = filter_at(&points[first]);
	unsigned int known = 0;

	for (unsigned int i = first; i < h->count && known < LEAD_IN; i++) {
		if (i > first)
			f = advanced(h, f, i);
		if (!points[i].known)
			continue;
		if (misfit_of(h, &f, points, i) > STRAY_SIGMAS * STRAY_SIGMAS)
			return false;
		phase_filter_correct(&f, points[i].offset - f.phase,
				     noise_of(moment_at(h, i), &points[i]));
		known++;
	}
	return points[first].known;
}

static void filter_forward(const struct hindsight *h,
			   const struct point *points, unsigned int first,
			   struct step *steps)
{
	struct phase_filter f = filter_at(&points[first]);

	for (unsigned int i = first; i < h->count; i++) {
		double noise = noise_of(moment_at(h, i), &points[i]);
		struct step *s = &steps[i];

		if (i > first)
			f = advanced(h, f, i);
		*s = (struct step){ 0 };
		if (!points[i].known || is_stray(h, f, points, i))
			continue;
		s->miss = points[i].offset - f.phase;
		s->weight = 1 / (f.phase_variance + noise);
		s->phase_gain = f.phase_variance * s->weight;
		s->rate_gain = f.covariance * s->weight;
		phase_filter_correct(&f, s->miss, noise);
	}
}

/*
 * The filter's disturbance smoother. Going back in time, it gathers the
 * evidence in all later misses for a kick to the phase and to the rate, and its
 * variance.
 */
struct kick {
	double phase, rate;
	double phase_variance, covariance, rate_variance;
};

static struct kick step_back(struct kick k, const struct step *s, double dt)
{
	/* What a kick to the phase leaves in the next phase and rate. */
	double a = 1 - s->phase_gain - dt * s->rate_gain, b = -s->rate_gain;

	return (struct kick){
		.phase = s->miss * s->weight + a * k.phase + b * k.rate,
		.rate = dt * k.phase + k.rate,
		.phase_variance = s->weight + a * a * k.phase_variance +
				  2 * a * b * k.covariance +
				  b * b * k.rate_variance,
		.covariance = a * (dt * k.phase_variance + k.covariance) +
			      b * (dt * k.covariance + k.rate_variance),
		.rate_variance = dt * dt * k.phase_variance +
				 2 * dt * k.covariance + k.rate_variance,
	};
}

static struct bend bend_of(const struct hindsight *h,
			   const struct point *points)
{
	struct step steps[HINDSIGHT_MOMENTS];
	struct bend bend = { 0 };
	struct kick kick = { 0 };
	unsigned int first = 0;
	double dt = 0;

	while (first < h->count && !starts_straight(h, points, first))
		first++;
	if (first == h->count)
		return bend;
	filter_forward(h, points, first, steps);
	for (unsigned int i = h->count; i-- > first + LEAD_IN;) {
		kick = step_back(kick, &steps[i], dt);
		dt = seconds_between(moment_at(h, i - 1), moment_at(h, i)->at);
		if (i + LEAD_OUT < h->count &&
		    kick.rate_variance * UNKNOWN > 1e3 &&
		    kick.rate * kick.rate > bend.size * kick.rate_variance) {
			bend.size = kick.rate * kick.rate / kick.rate_variance;
			bend.before = moment_at(h, i - 1);
		}
	}
	return bend;
}

struct bend hindsight_bend_between(const struct hindsight *h, double place)
{
	struct point points[HINDSIGHT_MOMENTS];

	for (unsigned int i = 0; i < h->count; i++)
		points[i] = edges_between(&moment_at(h, i)->edges, place);
	return bend_of(h, points);
}

struct bend hindsight_bend_of_path(const struct hindsight *h, unsigned int path)
{
	struct point points[HINDSIGHT_MOMENTS];

	for (unsigned int i = 0; i < h->count; i++)
		points[i] = moment_at(h, i)->paths[path];
	return bend_of(h, points);
}

struct bend hindsight_bend_of_width(const struct hindsight *h)
{
	struct point points[HINDSIGHT_MOMENTS];

	for (unsigned int i = 0; i < h->count; i++) {
		const struct edges *edges = &moment_at(h, i)->edges;

		points[i] = edges_between(edges, 0.5);
		points[i].offset = edges_width(edges);
		points[i].sigma *= 2;
	}
	return bend_of(h, points);
}
