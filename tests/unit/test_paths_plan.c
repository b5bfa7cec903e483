/* The planner against trying every cut and every flow of small random maps. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#include <cmocka.h>

#include "tools/paths/history.h"
#include "tools/paths/mend.h"
#include "tools/paths/planner.h"

#define NODES 6
#define LINKS 8
#define MAPS 150
#define MASTER 0
#define WAYS_TO_USE_ALL_LINKS 6561 /* Unused, forward or backward: 3^8. */

static struct map *random_map(unsigned int seed, int link_count)
{
	struct map *map = map_create();
	struct problem problem;

	for (int i = 0; i < NODES; i++)
		map_add_node(map, (char[]){ 'a' + i, '\0' }, 0, &problem);
	for (int i = 0; i < link_count; i++) {
		int a = rand_r(&seed) % NODES;
		int b = (a + 1 + rand_r(&seed) % (NODES - 1)) % NODES;

		map_add_link(map, a, b, 0, &problem)->cost = rand_r(&seed) % 9;
	}
	map_finish(map);
	return map;
}

static struct request request_for_all(int required)
{
	static int slaves[NODES - 1] = { 1, 2, 3, 4, 5 };

	return (struct request){ .master = MASTER,
				 .slaves = slaves,
				 .slave_count = NODES - 1,
				 .required = required,
				 .sync_link = NONE };
}

static int smallest_cut(const struct map *map, int slave)
{
	int smallest = map->link_count;

	for (int side = 0; side < 1 << NODES; side++) {
		int crossing = 0;

		if (side >> MASTER & 1 || !(side >> slave & 1))
			continue;
		for (int i = 0; i < map->link_count; i++)
			crossing += (side >> map->links[i].end[0].node ^
				     side >> map->links[i].end[1].node) &
				    1;
		smallest = MIN(smallest, crossing);
	}
	return smallest;
}

static int cheapest_flow(const struct map *map, int slave, int units)
{
	int cheapest = INT32_MAX;

	for (int way = 0; way < WAYS_TO_USE_ALL_LINKS; way++) {
		int surplus[NODES] = { [MASTER] = units };
		int cost = 0, unbalanced = 0;

		surplus[slave] = -units;
		for (int i = 0, rest = way; i < LINKS; i++, rest /= 3) {
			int sent = rest % 3 - 1;

			surplus[map->links[i].end[0].node] -= sent;
			surplus[map->links[i].end[1].node] += sent;
			cost += sent ? map->links[i].cost : 0;
		}
		for (int i = 0; i < NODES; i++)
			unbalanced |= surplus[i];
		if (!unbalanced)
			cheapest = MIN(cheapest, cost);
	}
	return cheapest;
}

/* Returns the total cost. */
static int assert_most_disjoint_paths(const struct map *map,
				      const struct route *route)
{
	unsigned int used = 0;
	int cost = 0;

	assert_int_equal(route->path_count, smallest_cut(map, route->slave));
	for (int i = 0; i < route->path_count; i++) {
		const struct path *path = &route->paths[i];

		assert_int_equal(path->number, i);
		assert_int_equal(path->nodes[path->length], route->slave);
		for (int hop = 0; hop < path->length; hop++) {
			assert_false(used >> path->links[hop] & 1);
			used |= 1u << path->links[hop];
			cost += map->links[path->links[hop]].cost;
		}
	}
	return cost;
}

static void no_flow_is_larger_or_cheaper(void **state)
{
	struct request request = request_for_all(0);

	(void)state;
	for (int seed = 0; seed < MAPS; seed++) {
		struct map *map = random_map(seed, LINKS);
		struct planner *planner = planner_create(map, &request, NULL);

		for (int slave = 1; slave < NODES; slave++) {
			struct route route = planner_route(planner, slave);

			assert_int_equal(
				assert_most_disjoint_paths(map, &route),
				cheapest_flow(map, slave, route.path_count));
			assert_int_equal(route.cut.link_count,
					 route.path_count);
			route_free(&route);
		}
		planner_destroy(planner);
		map_destroy(map);
	}
}

static void replan(struct history *history, struct map *map)
{
	struct request request = request_for_all(0);
	struct route *earlier = history_recall(history, map, MASTER);
	struct planner *planner = planner_create(map, &request, earlier);

	history_free(history);
	*history = (struct history){ map, calloc(NODES, sizeof(struct route)) };
	for (int slave = 1; slave < NODES; slave++) {
		history->routes[slave] = planner_route(planner, slave);
		assert_most_disjoint_paths(map, &history->routes[slave]);
	}
	planner_destroy(planner);
	routes_destroy(earlier, map);
}

static void keeping_earlier_paths_never_costs_a_path(void **state)
{
	static const int link_counts[] = { 6, 9, 14, 11, 7, 12 };

	(void)state;
	for (int seed = 0; seed < MAPS; seed++) {
		struct history history = { 0 };

		for (size_t i = 0; i < ARRAY_SIZE(link_counts); i++)
			replan(&history, random_map(seed, link_counts[i]));
		history_free(&history);
	}
}

static void suggested_links_leave_no_small_cut(void **state)
{
	struct progress silent = { 0 };

	(void)state;
	for (int seed = 0; seed < MAPS; seed++) {
		struct request request = request_for_all(1 + seed % 4);
		struct map *map = random_map(seed, seed % LINKS);
		struct suggestion added = mend(map, &request, &silent);
		struct map *mended =
			map_extend(map, added.pairs, added.link_count);

		for (int slave = 1; slave < NODES; slave++)
			assert_true(smallest_cut(mended, slave) >=
				    request.required);
		free(added.pairs);
		map_destroy(mended);
		map_destroy(map);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(no_flow_is_larger_or_cheaper),
		cmocka_unit_test(keeping_earlier_paths_never_costs_a_path),
		cmocka_unit_test(suggested_links_leave_no_small_cut),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
