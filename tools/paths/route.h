/* The paths of one slave, and what they are good for. */
#ifndef PATHS_ROUTE_H
#define PATHS_ROUTE_H

#include "tools/paths/map.h"

/* links[i] joins nodes[i] and nodes[i + 1]; nodes[0] is the master. */
struct path {
	int length; /* In links. */
	int *links;
	int *nodes;
	double cost;
	int number; /* The i of Pi; NONE until it has one. */
};

/* What separates a slave from the master. Nodes only if node-disjoint. */
struct cut {
	int *links;
	int link_count;
	int *nodes;
	int node_count;
};

/* Starts zeroed, and owns its paths and its cut. */
struct route {
	int slave;
	struct path *paths; /* P0 first. */
	int path_count;
	int available; /* How many there would be without --max-paths. */
	struct cut cut;
};

/* The path from @master over @links, which it copies. */
struct path path_create(const struct map *map, int master, const int *links,
			int length);
struct path path_copy(const struct map *map, const struct path *path);
void path_free(struct path *path);

void cut_free(struct cut *cut);

void route_drop_paths(struct route *route);
void route_free(struct route *route);

/* With n redundant paths: n, n / 2 and 4 + 4n; all 0 without any path. */
int paths_detect(int path_count);
int paths_locate(int path_count);
int paths_packets(int path_count);

#endif
