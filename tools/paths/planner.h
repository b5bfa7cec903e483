/* Chooses and numbers the paths of each slave. */
#ifndef PATHS_PLANNER_H
#define PATHS_PLANNER_H

#include "tools/paths/request.h"

struct planner;

/*
 * @earlier is NULL or, by node, the paths of the last plan that still hold.
 * All three arguments must outlive the planner.
 */
struct planner *planner_create(const struct map *map,
			       const struct request *request,
			       const struct route *earlier);
void planner_destroy(struct planner *planner);

/* A route that holds only the P0 that the request dictates, if it does. */
struct route planner_pin(struct planner *planner, int slave);

/*
 * As many disjoint paths as there are, at least total cost. An earlier path
 * stays, under its number, unless it would cost the slave a path.
 */
struct route planner_route(struct planner *planner, int slave);

#endif
