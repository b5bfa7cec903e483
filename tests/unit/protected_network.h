/* Builds a grandmaster, its protected slaves, and the paths between them. */
#ifndef TESTS_UNIT_PROTECTED_NETWORK_H
#define TESTS_UNIT_PROTECTED_NETWORK_H

#include "tests/unit/wiretap.h"

#define MOST_FOLLOWERS 64

enum shape {
	/* Each path is one segment, with the master and every slave on it. */
	DIRECT,
	/* Each path leads through transparent clocks to the slaves. */
	THROUGH_TCS,
	/* Boundary clocks in a row, with all redundant ports on one segment. */
	CHAIN,
};

/* Strings are lines of configuration, or NULL. Counts left at 0 mean 1. */
struct blueprint {
	enum shape shape;
	int redundant_ports;
	int slaves;
	int hops; /* Clocks between the grandmaster and the slaves. */
	int log_sync_interval;
	int log_delay_interval;
	const char *everywhere; /* In [global], as are the next three. */
	const char *master;
	const char *slave;
	const char *tc;
	const char *slave_p0;
	const char *slave_p1; /* On each redundant port. */
	const char *keys;     /* An sa_file for every clock. */
	/* On so many redundant paths, the master has an ordinary port. */
	int plain_ports;
	bool attack_first_link; /* Of a path through TCs, and not its last. */
	/* A second daemon on each end of P0 serves its peer delay. */
	bool has_delay_servers;
};

struct protected_network {
	struct sim *sim;
	struct sim_node *master;
	struct sim_node *slave; /* The last of the followers. */
	/* All clocks that PTPsec protects. */
	struct sim_node *followers[MOST_FOLLOWERS];
	int follower_count;
	struct sim_node *tcs[MAX_PATHS]; /* The last of each path, or NULL. */
	int path_count;
	/* One link of each path. In a chain, P0's is the first hop. */
	struct sim_link *paths[MAX_PATHS];
	struct sim_link *last_hop; /* Of P0. */
};

/* Unicast table 1 names the master's port 1, and table 2 its port 2. */
struct protected_network protected_network_build(const struct blueprint *b,
						 uint64_t seed);

/* A further clock, on the links in `paths`. */
struct sim_node *protected_network_join(struct protected_network *n,
					const struct blueprint *b,
					const char *options);

/* Runs until all followers are SECURE and near the master, or fails. */
void protected_network_settle(struct protected_network *n);

/* Settles on @master, which no follower may have taken for an attack. */
void protected_network_settle_on(struct protected_network *n,
				 struct sim_node *master);

#endif
