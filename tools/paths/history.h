/* Carries the paths of one plan over to a changed map. */
#ifndef PATHS_HISTORY_H
#define PATHS_HISTORY_H

#include "tools/paths/route.h"

/* Starts zeroed, and owns both members. */
struct history {
	struct map *map;
	struct route *routes; /* By node of the map. */
};

/*
 * By node of @map, the paths of @history that it still has, all of whose links
 * join the same nodes and ports as before. Free them with routes_destroy().
 */
struct route *history_recall(const struct history *history,
			     const struct map *map, int master);

void history_free(struct history *history);

/* Frees one route for each node of @map. Accepts NULL @routes. */
void routes_destroy(struct route *routes, const struct map *map);

#endif
