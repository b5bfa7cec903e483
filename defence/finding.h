/* What the evidence of one round says the raw offset is. In ns. */
#ifndef DEFENCE_FINDING_H
#define DEFENCE_FINDING_H

#include "defence/reading.h"

/* A reading this many sigmas from a prediction is not confirmed by it. */
#define CONFIRM_SIGMAS 5.0
/* One reading is clearly the likelier of two by this many sigmas squared. */
#define DECISIVE 16.0
/* Paths this many times less sure than the oscillator tell it nothing. */
#define VAGUE 4.0

enum basis {
	BASIS_NONE,	 /* There is no offset. */
	BASIS_PATHS,	 /* Paths at their baselines. */
	BASIS_LEGS,	 /* A clean leg each way, on different paths. */
	BASIS_STORY,	 /* See defence/gap.h. */
	BASIS_GUESS,	 /* Halfway between paths that disagree. */
	BASIS_PREDICTED, /* Mostly the oscillator, so no news to it. */
};

struct finding {
	enum basis basis;
	double offset;
	double sigma;
	double age;	    /* The mean of its readings', in seconds. */
	double uncertainty; /* The mean of its paths'. */
	/*
	 * How far apart the answers lie that could not be ruled out. Infinite
	 * while a leg is awaited that will settle it.
	 */
	double doubt;
	/* Each path's weight in @offset; they add up to 1 or to 0. */
	double shares[MAX_PATHS];
	/* The paths, as bits, that are at their baselines and yet are wrong. */
	unsigned int outvoted;
};

/* The square of the sigmas between a prediction and a reading. */
static inline double misfit(const struct prediction *p, double offset,
			    double sigma)
{
	double miss = offset - p->offset;

	return miss * miss / (p->sigma * p->sigma + sigma * sigma);
}

static inline bool is_confirmed(const struct prediction *p, double offset,
				double sigma)
{
	return p->valid &&
	       misfit(p, offset, sigma) < CONFIRM_SIGMAS * CONFIRM_SIGMAS;
}

#endif
