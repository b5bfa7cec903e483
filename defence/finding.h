/* What the evidence of one round says the raw offset is. In ns. */
#ifndef DEFENCE_FINDING_H
#define DEFENCE_FINDING_H

#include "defence/reading.h"

/* A reading this many sigmas from a prediction is not confirmed by it. */
#define CONFIRM_SIGMAS 5.0
/* Of two readings, one is the clearly likelier by this much in sigmas squared.
 */
#define DECISIVE 16.0

enum basis {
	BASIS_NONE,	 /* There is no offset. */
	BASIS_PATHS,	 /* Paths at their baselines. */
	BASIS_LEGS,	 /* A clean leg each way, on different paths. */
	BASIS_CONFIRMED, /* A reading that the oscillator confirms. */
	BASIS_GUESS,	 /* Readings that nothing confirms. */
	BASIS_PREDICTED, /* The oscillator, kept within the limits. */
};

struct finding {
	enum basis basis;
	double offset;
	double sigma;
	double age;	    /* The mean of its readings', in seconds. */
	double uncertainty; /* The mean of its paths'. */
	/* How far apart the answers lie that could not be ruled out. */
	double doubt;
	/* Each path's weight in @offset; they add up to 1 or to 0. */
	double shares[MAX_PATHS];
	/* The paths, as bits, that are at their baselines and yet are wrong. */
	unsigned int outvoted;
	/* The disagreement that noise may yet explain, in sigmas. */
	double strain;
};

static inline bool finding_is_firm(const struct finding *f)
{
	return f->basis == BASIS_PATHS || f->basis == BASIS_LEGS ||
	       f->basis == BASIS_CONFIRMED;
}

/* The square of the sigmas between a prediction and a reading. */
static inline double misfit(const struct prediction *p, double offset,
			    double sigma)
{
	double miss = offset - p->offset;

	return miss * miss / (p->sigma * p->sigma + sigma * sigma);
}

#endif
