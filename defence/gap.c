#include "defence/gap.h"

#include <math.h>

/* Rounds after which an unconfirmed limit is taken to carry added delay. */
#define PATIENCE 8

/* The two limits, their middle, and the two again less any padding. */
#define MOST_CANDIDATES 5

struct edge {
	bool known;
	double offset;
	double sigma;
	double age;
};

struct edges {
	struct edge low;
	struct edge high;
};

/* If @wary, allows for a baseline that is padded. */
static struct edge find_edge(const struct readings *r, unsigned int ignored,
			     enum direction direction, bool wary)
{
	int sign = direction_sign(direction);
	struct edge best = { .offset = sign * (double)INFINITY };

	for (unsigned int i = 0; i < r->count; i++) {
		const struct path_reading *path = &r->paths[i];
		const struct leg_reading *leg = &path->legs[direction];
		struct edge edge = {
			true, leg->offset + (wary ? sign * path->padding : 0),
			hypot(leg->sigma, path->uncertainty / 4), leg->age
		};

		/* A noisy leg's lucky reading must not displace a quiet one. */
		if (leg->usable && !(ignored >> i & 1) &&
		    sign * edge.offset + 2 * edge.sigma <
			    sign * best.offset + 2 * best.sigma)
			best = edge;
	}
	return best;
}

static struct edges find_edges(const struct readings *r, unsigned int ignored,
			       bool wary)
{
	return (struct edges){ find_edge(r, ignored, UP, wary),
			       find_edge(r, ignored, DOWN, wary) };
}

static double width_of(const struct edges *e)
{
	return e->high.offset - e->low.offset;
}

static double sigmas_of(const struct edges *e)
{
	if (!e->low.known || !e->high.known)
		return INFINITY;
	return width_of(e) / hypot(e->low.sigma, e->high.sigma);
}

double gap_sigmas(const struct readings *r)
{
	struct edges edges = find_edges(r, 0, true);

	return sigmas_of(&edges);
}

/* The point at @place, from 0 at the low edge to 1 at the high one. */
static struct edge between(const struct edges *e, double place)
{
	if (!e->low.known || !e->high.known)
		return e->low.known ? e->low : e->high;
	return (struct edge){ true, e->low.offset + place * width_of(e),
			      hypot((1 - place) * e->low.sigma,
				    place * e->high.sigma),
			      (1 - place) * e->low.age + place * e->high.age };
}

static struct finding finding_at(enum basis basis, struct edge edge)
{
	return (struct finding){ .basis = basis,
				 .offset = edge.offset,
				 .sigma = edge.sigma,
				 .age = edge.age };
}

static bool confirms(const struct prediction *p, const struct edge *edge)
{
	return misfit(p, edge->offset, edge->sigma) <
	       CONFIRM_SIGMAS * CONFIRM_SIGMAS;
}

/* Points that noise cannot tell apart are one candidate. */
static void add_candidate(struct edge *list, unsigned int *count,
			  struct edge edge)
{
	if (!edge.known)
		return;
	for (unsigned int i = 0; i < *count; i++)
		if (fabs(list[i].offset - edge.offset) < edge.sigma)
			return;
	list[(*count)++] = edge;
}

/*
 * The longer the oscillator runs alone, the more it would confirm. So a limit
 * that it has long denied must be likelier than any other point of the gap.
 */
static double most_misfit(const struct gap *g, const struct edges *wary,
			  const struct prediction *p)
{
	double most = CONFIRM_SIGMAS * CONFIRM_SIGMAS;

	if (g->unconfirmed < PATIENCE)
		return most;
	return fmin(most,
		    2 * log(fmax(fabs(width_of(wary)) / p->sigma / 8, 2)));
}

/* BASIS_NONE if the prediction confirms no candidate. */
static struct finding choose(const struct edge *list, unsigned int count,
			     const struct prediction *p, double most)
{
	double misfits[MOST_CANDIDATES] = { 0 };
	double total = 0, sum = 0, doubt = 0;
	unsigned int best = 0;
	struct finding f;

	for (unsigned int i = 0; i < count; i++) {
		misfits[i] = misfit(p, list[i].offset, list[i].sigma);
		if (misfits[i] < misfits[best])
			best = i;
	}
	if (!count || misfits[best] > most)
		return (struct finding){ 0 };
	for (unsigned int i = 0; i < count; i++) {
		double worse = misfits[i] - misfits[best];
		double apart = list[i].offset - list[best].offset;

		if (worse > DECISIVE)
			continue;
		total += exp(-worse / 2);
		sum += exp(-worse / 2) * apart;
		doubt = fmax(doubt, fabs(apart));
	}
	f = finding_at(doubt > 0 ? BASIS_PREDICTED : BASIS_CONFIRMED,
		       list[best]);
	f.offset += sum / total;
	f.doubt = doubt;
	return f;
}

static struct finding consult(const struct gap *g, const struct edges *usual,
			      const struct edges *wary,
			      const struct prediction *p)
{
	struct edge list[MOST_CANDIDATES];
	unsigned int count = 0;

	add_candidate(list, &count, wary->low);
	add_candidate(list, &count, wary->high);
	add_candidate(list, &count, between(usual, 0.5));
	add_candidate(list, &count, usual->low);
	add_candidate(list, &count, usual->high);
	return choose(list, count, p, most_misfit(g, wary, p));
}

static bool refutes(const struct edges *e, const struct prediction *p)
{
	return (p->offset < e->low.offset && !confirms(p, &e->low)) ||
	       (p->offset > e->high.offset && !confirms(p, &e->high));
}

static struct finding predicted(const struct edges *wary,
				const struct prediction *p)
{
	struct finding f = { .basis = BASIS_PREDICTED, .sigma = p->sigma };

	f.offset = fmin(fmax(p->offset, wary->low.offset), wary->high.offset);
	f.doubt = fmin(fabs(width_of(wary)), CONFIRM_SIGMAS * p->sigma);
	return f;
}

/* With the prediction gone, the likeliest is that the delays are as before. */
static struct finding guess(const struct gap *g, const struct edges *wary)
{
	struct finding f = finding_at(BASIS_GUESS,
				      between(wary, g->open ? g->place : 0.5));

	if (wary->low.known && wary->high.known && !g->open)
		f.doubt = fmax(width_of(wary), 0) / 2;
	return f;
}

static struct finding decide(struct gap *g, const struct edges *usual,
			     const struct edges *wary,
			     const struct prediction *p)
{
	unsigned int refutals = g->refutals;
	struct finding f;

	g->refutals = 0;
	if (fabs(sigmas_of(wary)) <= NOISE_SIGMAS / 2) {
		f = finding_at(BASIS_LEGS, between(wary, 0.5));
		f.strain = sigmas_of(wary);
		return f;
	}
	if (!p->valid)
		return guess(g, wary);
	f = consult(g, usual, wary, p);
	if (f.basis != BASIS_NONE)
		return f;
	if (!refutes(wary, p))
		return predicted(wary, p);
	/* Once may be a wrong timestamp; twice, a clock has moved. */
	g->refutals = refutals + 1;
	return refutals ? guess(g, wary) : f;
}

struct finding gap_resolve(struct gap *g, const struct readings *r,
			   unsigned int ignored,
			   const struct prediction *expected)
{
	struct edges usual = find_edges(r, ignored, false);
	struct edges wary = find_edges(r, ignored, true);
	struct finding f;

	if (!wary.low.known && !wary.high.known)
		return (struct finding){ 0 };
	f = decide(g, &usual, &wary, expected);
	g->unconfirmed =
		f.basis == BASIS_PREDICTED && f.sigma == expected->sigma
			? MIN(g->unconfirmed + 1, PATIENCE)
			: 0;
	if (f.basis != BASIS_NONE && isfinite(width_of(&wary)) &&
	    width_of(&wary) > 0) {
		g->open = true;
		g->width = width_of(&wary);
		g->place = CLAMP((f.offset - wary.low.offset) / g->width, 0, 1);
	}
	return f;
}
