/* A map as a flow problem: disjoint paths from the master to one slave. */
#ifndef PATHS_NETWORK_H
#define PATHS_NETWORK_H

#include "tools/paths/request.h"

struct network;

/* Finds paths of least total cost. @map and @request must outlive it. */
struct network *network_create(const struct map *map,
			       const struct request *request);

/* Ignores costs and only counts paths, but lets links come and go. */
struct network *network_create_draft(const struct map *map,
				     const struct request *request);
void network_destroy(struct network *network);

/* For drafts. The new link's index follows those of the map. */
int network_add_link(struct network *network, int a, int b);
void network_remove_last_link(struct network *network);
void network_enable_link(struct network *network, int link, bool enabled);

/* Starts over, with no path and nothing reserved. */
void network_begin(struct network *network, int slave);

/*
 * Keeps the paths to be found off @path. False, and nothing done, if @path is
 * not disjoint from those reserved before.
 */
bool network_reserve(struct network *network, const struct path *path);

/* Finds up to @wanted more paths and returns how many. */
int network_grow(struct network *network, int wanted);

/* Appends the paths found so far to @route. Not for drafts. */
void network_take_paths(struct network *network, struct route *route);

/* These two apply once network_grow() has found fewer than wanted. */
struct cut network_cut(struct network *network);

/* A node at or near the slave where a link from the master adds a path. */
int network_entry_point(struct network *network);

#endif
