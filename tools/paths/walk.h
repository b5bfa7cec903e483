/* Orders in which to visit the nodes of a map. */
#ifndef PATHS_WALK_H
#define PATHS_WALK_H

#include "tools/paths/map.h"

/*
 * By node, its place in a depth-first walk from @start and then through the
 * parts that @start does not reach. The caller frees it.
 */
int *walk_depth_first(const struct map *map, int start);

/*
 * Up to @wanted nodes that forward, other than @start, fewest links away first.
 */
int walk_nearest(const struct map *map, int start, int *nodes, int wanted);

#endif
