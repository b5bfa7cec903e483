/* Plays a strategy on a testbed's links. It sees all that the victim knows. */
#ifndef TOOLS_SIM_SEARCH_ATTACKER_H
#define TOOLS_SIM_SEARCH_ATTACKER_H

#include "tools/sim/search_strategy.h"
#include "tools/sim/testbed.h"

/* What one adaptive move remembers. */
struct hunch {
	double delay;
	double trend;	   /* How a climb changes @delay each second. */
	double last_error; /* Its size. */
	double wait_until;
};

struct attacker {
	const struct strategy *strategy;
	const struct testbed *testbed;
	struct rng rng;
	struct hunch hunches[MOST_MOVES];
};

/* @a must stay in place for as long as @t runs. */
void attacker_start(struct attacker *a, const struct strategy *s,
		    const struct testbed *t);

/* Call once a second. */
void attacker_watch(struct attacker *a);

#endif
