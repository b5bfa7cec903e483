/*
 * Finds the offset from the paths whose round trip is as usual. An attacker can
 * only add delay, so both legs of such a path are clean, unless its baseline
 * was learnt under attack. Where they disagree, the evidence decides.
 */
#ifndef DEFENCE_EVIDENCE_H
#define DEFENCE_EVIDENCE_H

#include "defence/finding.h"
#include "defence/hindsight.h"

struct evidence {
	enum ptpsec_trust trust;
	double threshold;
	/* The paths, as bits, that once agreed, and so can be said to jump. */
	unsigned int once_agreed;
};

/* BASIS_NONE if no path can be believed; @outvoted is set even so. */
struct finding evidence_weigh(const struct evidence *e,
			      const struct readings *r,
			      const struct prediction *expected,
			      const struct hindsight *h);

/* The greatest standing difference between a path and @f that is no attack. */
double evidence_explicable(const struct evidence *e,
			   const struct path_reading *path,
			   const struct finding *f);

#endif
