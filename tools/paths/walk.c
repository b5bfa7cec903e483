#include "tools/paths/walk.h"

#include <stdlib.h>

#include "tools/paths/alloc.h"

int *walk_depth_first(const struct map *map, int start)
{
	int *place = alloc_array(map->node_count, sizeof(*place));
	int *stack = NULL;
	int depth = 0, visited = 0;

	for (int node = map->node_count - 1; node >= 0; node--) {
		place[node] = NONE;
		APPEND(stack, depth) = node;
	}
	APPEND(stack, depth) = start;
	while (depth) {
		int node = stack[--depth];

		if (place[node] != NONE)
			continue;
		place[node] = visited++;
		for (int i = 0; i < map->nodes[node].degree; i++)
			APPEND(stack, depth) = map_across(
				map, map->nodes[node].links[i], node);
	}
	free(stack);
	return place;
}

static bool contains(const int *nodes, int count, int node)
{
	for (int i = 0; i < count; i++)
		if (nodes[i] == node)
			return true;
	return false;
}

int walk_nearest(const struct map *map, int start, int *nodes, int wanted)
{
	int count = 0;

	for (int next = -1; next < count; next++) {
		int from = next < 0 ? start : nodes[next];

		for (int i = 0; i < map->nodes[from].degree && count < wanted;
		     i++) {
			int to = map_across(map, map->nodes[from].links[i],
					    from);

			if (to != start && map->nodes[to].role != ROLE_HOST &&
			    !contains(nodes, count, to))
				nodes[count++] = to;
		}
	}
	return count;
}
