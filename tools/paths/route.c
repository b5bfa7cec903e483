#include "tools/paths/route.h"

#include <stdlib.h>

#include "tools/paths/alloc.h"

#define PACKETS_PER_PATH 4

struct path path_create(const struct map *map, int master, const int *links,
			int length)
{
	struct path path = { .length = length, .number = NONE };

	NEW(path.links, length);
	NEW(path.nodes, length + 1);
	path.nodes[0] = master;
	for (int i = 0; i < length; i++) {
		path.links[i] = links[i];
		path.nodes[i + 1] = map_across(map, links[i], path.nodes[i]);
		path.cost += map->links[links[i]].cost;
	}
	return path;
}

struct path path_copy(const struct map *map, const struct path *path)
{
	struct path copy =
		path_create(map, path->nodes[0], path->links, path->length);

	copy.number = path->number;
	return copy;
}

void path_free(struct path *path)
{
	free(path->links);
	free(path->nodes);
}

void cut_free(struct cut *cut)
{
	free(cut->links);
	free(cut->nodes);
}

void route_drop_paths(struct route *route)
{
	while (route->path_count)
		path_free(&route->paths[--route->path_count]);
}

void route_free(struct route *route)
{
	route_drop_paths(route);
	free(route->paths);
	cut_free(&route->cut);
}

int paths_detect(int path_count)
{
	return path_count ? path_count - 1 : 0;
}

int paths_locate(int path_count)
{
	return paths_detect(path_count) / 2;
}

int paths_packets(int path_count)
{
	return PACKETS_PER_PATH * path_count;
}
