/* One packet's journey between this clock and its master. */
#ifndef PTP_TRANSIT_H
#define PTP_TRANSIT_H

#include "base/identity.h"
#include "base/time.h"

struct transit {
	struct port_id master;
	uint16_t sequence;
	struct instant local;  /* When it came or left: t2 or t3. */
	struct instant remote; /* The master's timestamp as sent: t1 or t4. */
	/* What to add to @remote: correction fields and delayAsymmetry. */
	struct span correction;
	struct span uncertainty; /* Of cross-timestamps. */
};

/* t1' or t4'. */
static inline struct instant transit_remote(const struct transit *t)
{
	return instant_add(t->remote, t->correction);
}

#endif
