/* A scenario's nodes, links and events, built in the simulator. */
#ifndef TOOLS_SIM_TESTBED_H
#define TOOLS_SIM_TESTBED_H

#include "tools/sim/scenario.h"
#include "tools/sim/sim.h"

/* How the slave keeps time. */
enum method {
	METHOD_PLAIN,  /* The daemon on path 0 alone. */
	METHOD_PAPER,  /* The daemon only sends; paper.h steers. */
	METHOD_PTPSEC, /* The daemon as the scenario configures it. */
	METHOD_DETECT, /* That, with `ptpsec_mode detect`. */
	METHODS
};

struct testbed {
	const struct scenario *scenario;
	enum method method;
	struct sim *sim;
	struct sim_node *nodes[ROLES];
	int path_count;
	struct sim_link *links[MAX_PATHS];
	double interval; /* Between Syncs, s. */
	size_t events_done;
	/* When a clock last jumped without the slave's doing, or -INFINITY. */
	double jumped_at;
	uint64_t hits[SCENARIO_MAX_ATTACKS]; /* Packets, by attack. */
	double leap_at;			     /* INFINITY if there is none. */
};

/* Starts the daemons. False after they have said on stderr why they cannot. */
bool testbed_open(struct testbed *t, const struct scenario *scenario,
		  enum method method, uint64_t seed);
void testbed_close(struct testbed *t);

/* With the scenario's events on the way. */
void testbed_run_until(struct testbed *t, double time);

/* The slave's clock minus the master's, in ns, on one time scale. */
double testbed_error(const struct testbed *t);

/* What to add to the slave's clock to get onto the master's time scale. */
struct span testbed_timescale(const struct testbed *t);

#endif
