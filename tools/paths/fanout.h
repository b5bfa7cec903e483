/*
 * The tree along which multicast from one master port reaches its slaves.
 * Paths share a copy of each packet until they part. Where parted paths meet
 * again on one link, a VLAN tag keeps their copies apart.
 */
#ifndef PATHS_FANOUT_H
#define PATHS_FANOUT_H

#include "tools/paths/route.h"

#define FANOUT_MAX_TAG 4094

/* One copy on one link. Branch 0 leaves the master. */
struct branch {
	int link;
	int node; /* Where it arrives. */
	int tag;  /* 0: untagged. */
	bool shares_link;
	int first_child;
	int next_sibling;
};

/* Starts zeroed. */
struct fanout {
	struct branch *branches;
	int count;
};

/* Every @path of one fanout starts with the same link. */
void fanout_add(struct fanout *fanout, const struct path *path);

/* Call after the last path. Returns the highest tag. */
int fanout_assign_tags(struct fanout *fanout);

void fanout_free(struct fanout *fanout);

#endif
