/*
 * Hard limits on the raw offset, from causality alone: no packet arrives before
 * it could have. They use no baseline and no estimate, so no delay can bend
 * them. Even the rate that carries them forward is limited by causality.
 */
#ifndef DEFENCE_BOUND_H
#define DEFENCE_BOUND_H

#include "defence/reading.h"

struct limit {
	bool known;
	struct instant at;
	double offset;
};

struct limits {
	struct limit low;
	struct limit high;
};

struct bound {
	double max_drift;
	struct limits latest;
	/* The slopes from these to the latest enclose the rate. */
	struct limits old;
	struct limits recent;
	double least_rate;
	double most_rate;
};

/* Knows nothing yet. @max_drift is in ppb. */
void bound_init(struct bound *b, double max_drift);

/* After a jump of unknown size. The rate is kept. */
void bound_forget_phase(struct bound *b);

void bound_update(struct bound *b, const struct readings *r);

/* The least and the greatest possible raw offset at @at; may be infinite. */
double bound_low(const struct bound *b, struct instant at);
double bound_high(const struct bound *b, struct instant at);

#endif
