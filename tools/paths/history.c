#include "tools/paths/history.h"

#include <stdlib.h>

#include "tools/paths/alloc.h"
#include "tools/paths/mirror.h"

struct matching {
	const struct map *old;
	const struct map *new;
	int *new_link; /* By old link. */
	bool *taken;   /* By new link. */
};

static int find_match(const struct matching *matching, const struct link *old,
		      bool same_cost)
{
	const struct map *new = matching->new;
	int node[2], from;

	for (int side = 0; side < 2; side++) {
		node[side] = map_find_id(
			new, matching->old->nodes[old->end[side].node].id);
		if (node[side] == NONE)
			return NONE;
	}
	from = new->nodes[node[1]].degree < new->nodes[node[0]].degree;
	for (int i = 0; i < new->nodes[node[from]].degree; i++) {
		int link = new->nodes[node[from]].links[i];

		if (matching->taken[link] ||
		    map_across(new, link, node[from]) != node[!from] ||
		    (same_cost && new->links[link].cost != old->cost))
			continue;
		if (!port_compare(map_end(new, link, node[0])->port,
				  old->end[0].port) &&
		    !port_compare(map_end(new, link, node[1])->port,
				  old->end[1].port))
			return link;
	}
	return NONE;
}

/* Parallel links without port names can only be told apart by their cost. */
static void match_links(struct matching *matching, bool same_cost)
{
	for (int i = 0; i < matching->old->link_count; i++) {
		int *link = &matching->new_link[i];

		if (*link != NONE)
			continue;
		*link = find_match(matching, &matching->old->links[i],
				   same_cost);
		if (*link != NONE)
			matching->taken[*link] = true;
	}
}

static bool translate(const struct matching *matching, const struct path *path,
		      int master, int *links)
{
	const struct map *new = matching->new;
	int node = master;

	if (map_find_id(new, matching->old->nodes[path->nodes[0]].id) != master)
		return false;
	for (int i = 0; i < path->length; i++) {
		links[i] = matching->new_link[path->links[i]];
		if (links[i] == NONE ||
		    (i > 0 && new->nodes[node].role == ROLE_HOST))
			return false;
		node = map_across(new, links[i], node);
	}
	return true;
}

static void recall_path(const struct matching *matching, const struct path *old,
			int master, struct route *routes)
{
	int *links = alloc_array(old->length, sizeof(*links));

	if (translate(matching, old, master, links)) {
		struct path path =
			path_create(matching->new, master, links, old->length);
		struct route *route = &routes[path.nodes[path.length]];

		path.number = old->number;
		APPEND(route->paths, route->path_count) = path;
	}
	free(links);
}

struct route *history_recall(const struct history *history,
			     const struct map *map, int master)
{
	struct route *routes = alloc_array(map->node_count, sizeof(*routes));
	struct matching matching = { .old = history->map, .new = map };

	if (!history->map)
		return routes;
	NEW(matching.new_link, history->map->link_count);
	NEW(matching.taken, map->link_count);
	for (int i = 0; i < history->map->link_count; i++)
		matching.new_link[i] = NONE;
	match_links(&matching, true);
	match_links(&matching, false);

	for (int node = 0; node < history->map->node_count; node++)
		for (int i = 0; i < history->routes[node].path_count; i++)
			recall_path(&matching, &history->routes[node].paths[i],
				    master, routes);
	free(matching.new_link);
	free(matching.taken);
	return routes;
}

void routes_destroy(struct route *routes, const struct map *map)
{
	for (int i = 0; routes && i < map->node_count; i++)
		route_free(&routes[i]);
	free(routes);
}

void history_free(struct history *history)
{
	routes_destroy(history->routes, history->map);
	map_destroy(history->map);
}
