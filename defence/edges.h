/*
 * The highest up reading and the lowest down reading. An attacker can only add
 * delay, so the true offset lies between them.
 */
#ifndef DEFENCE_EDGES_H
#define DEFENCE_EDGES_H

#include "defence/reading.h"

/* A value that the offset might have. */
struct point {
	bool known;
	double offset; /* Of an unknown edge, infinite. */
	double sigma;
	double age;
};

struct edges {
	struct point low;
	struct point high;
};

/*
 * Leaves out the paths in @ignored, as bits. If @wary, allows for any padding
 * in the baselines, so that the edges hold even then.
 */
struct edges edges_find(const struct readings *r, unsigned int ignored,
			bool wary);

/* Negative if they cross; infinite if one is unknown. */
double edges_width(const struct edges *e);
double edges_width_in_sigmas(const struct edges *e);

/* From the low edge at @place 0 to the high one at 1. */
struct point edges_between(const struct edges *e, double place);

#endif
