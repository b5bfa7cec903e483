/* What the user asks of a map, with every name turned into an index. */
#ifndef PATHS_REQUEST_H
#define PATHS_REQUEST_H

#include "tools/paths/route.h"

struct options;

struct request {
	int master;
	int *slaves;
	int slave_count;
	bool slaves_named;
	bool node_disjoint;
	int max_paths; /* 0: all. */
	int required;  /* 0: any number will do. */
	int sync_link; /* The master's link for every P0, or NONE. */
	int only_node; /* The one node to configure, or NONE. */
	bool pin_shortest;
	struct path *pins; /* Each is the P0 of the slave it ends at. */
	int pin_count;
};

/* Call request_free() whether or not this fails. */
int request_resolve(struct request *request, const struct map *map,
		    const struct options *options, struct problem *problem);
void request_free(struct request *request);

/*
 * Whether @slave is taken to run ptp4l. In a map that tells hosts from
 * switches, a switch is not, unless the user named it.
 */
bool request_is_clock(const struct request *request, const struct map *map,
		      int slave);

#endif
