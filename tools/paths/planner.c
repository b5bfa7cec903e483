#include "tools/paths/planner.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "tools/paths/alloc.h"
#include "tools/paths/network.h"

struct planner {
	const struct map *map;
	const struct request *request;
	const struct route *earlier;
	struct network *network;
	bool *carries_sync; /* By link of the master. */
};

/* Where P0s share a master port, that host needs only one ordinary port. */
static void note_p0(struct planner *planner, const struct path *path)
{
	const struct map *map = planner->map;

	if (map_end(map, path->links[0], path->nodes[0])->port &&
	    request_is_clock(planner->request, map, path->nodes[path->length]))
		planner->carries_sync[path->links[0]] = true;
}

struct planner *planner_create(const struct map *map,
			       const struct request *request,
			       const struct route *earlier)
{
	struct planner *planner = alloc_array(1, sizeof(*planner));

	*planner = (struct planner){ map, request, earlier,
				     network_create(map, request), NULL };
	NEW(planner->carries_sync, map->link_count);
	if (request->sync_link != NONE)
		planner->carries_sync[request->sync_link] = true;
	for (int i = 0; i < request->pin_count; i++)
		note_p0(planner, &request->pins[i]);
	for (int i = 0; earlier && i < map->node_count; i++)
		if (earlier[i].path_count && earlier[i].paths[0].number == 0)
			note_p0(planner, &earlier[i].paths[0]);
	return planner;
}

void planner_destroy(struct planner *planner)
{
	network_destroy(planner->network);
	free(planner->carries_sync);
	free(planner);
}

struct route planner_pin(struct planner *planner, int slave)
{
	const struct request *request = planner->request;
	struct route route = { .slave = slave };

	for (int i = 0; i < request->pin_count; i++)
		if (request->pins[i].nodes[request->pins[i].length] == slave)
			APPEND(route.paths, route.path_count) =
				path_copy(planner->map, &request->pins[i]);
	if (!route.path_count && request->pin_shortest) {
		network_begin(planner->network, slave);
		network_grow(planner->network, 1);
		network_take_paths(planner->network, &route);
	}
	if (route.path_count)
		route.paths[0].number = 0;
	return route;
}

static void begin_around(struct planner *planner, const struct route *route)
{
	network_begin(planner->network, route->slave);
	for (int i = 0; i < route->path_count; i++)
		network_reserve(planner->network, &route->paths[i]);
}

static void keep_earlier_paths(struct planner *planner, struct route *route,
			       int total)
{
	const struct route *earlier = &planner->earlier[route->slave];

	for (int i = 0; i < earlier->path_count && route->path_count < total;
	     i++) {
		int rest = total - route->path_count - 1;

		begin_around(planner, route);
		if (network_reserve(planner->network, &earlier->paths[i]) &&
		    network_grow(planner->network, rest) == rest)
			APPEND(route->paths, route->path_count) =
				path_copy(planner->map, &earlier->paths[i]);
	}
}

/* Completes @route up to @limit paths, leaving the flow ready to go on. */
static void add_paths(struct planner *planner, struct route *route, int limit)
{
	begin_around(planner, route);
	network_grow(planner->network, limit - route->path_count);
	network_take_paths(planner->network, route);
}

static int by_cost(const void *left, const void *right)
{
	const struct path *a = left, *b = right;

	if (a->cost != b->cost)
		return a->cost < b->cost ? -1 : 1;
	if (a->length != b->length)
		return a->length - b->length;
	return a->links[0] - b->links[0];
}

/* Of the paths from @first on; the numbered ones lead, the others by cost. */
static int choose_for_number(const struct planner *planner,
			     const struct route *route, int first)
{
	const struct path *paths = route->paths;

	if (paths[first].number != NONE && paths[first].number <= first)
		return first;
	for (int i = 0; first == 0 && i < route->path_count; i++)
		if (planner->carries_sync[paths[i].links[0]])
			return i;
	for (int i = first; i < route->path_count; i++)
		if (paths[i].number == NONE)
			return i;
	return first;
}

static void number_paths(struct planner *planner, struct route *route)
{
	struct path *paths = route->paths;
	int numbered = 0;

	while (numbered < route->path_count && paths[numbered].number != NONE)
		numbered++;
	qsort(paths + numbered, route->path_count - numbered, sizeof(*paths),
	      by_cost);
	for (int number = 0; number < route->path_count; number++) {
		int i = choose_for_number(planner, route, number);
		struct path chosen = paths[i];

		memmove(&paths[number + 1], &paths[number],
			(i - number) * sizeof(*paths));
		paths[number] = chosen;
		paths[number].number = number;
	}
	note_p0(planner, &paths[0]);
}

struct route planner_route(struct planner *planner, int slave)
{
	int limit = planner->request->max_paths;
	struct route route = planner_pin(planner, slave);
	int pinned = route.path_count, total;

	add_paths(planner, &route, limit ? limit : INT_MAX);
	total = route.available = route.path_count;
	if (limit && total == limit)
		route.available += network_grow(planner->network, INT_MAX);
	if (!total)
		return route;
	route.cut = network_cut(planner->network);

	if (planner->earlier && planner->earlier[slave].path_count) {
		while (route.path_count > pinned)
			path_free(&route.paths[--route.path_count]);
		keep_earlier_paths(planner, &route, total);
		add_paths(planner, &route, total);
	}
	number_paths(planner, &route);
	return route;
}
