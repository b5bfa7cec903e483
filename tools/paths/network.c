/*
 * A link is two opposite arcs. For node-disjoint paths a node is two vertices,
 * an entrance and an exit, and the one arc between them comes first.
 */
#include "tools/paths/network.h"

#include <math.h>
#include <stdlib.h>

#include "tools/paths/alloc.h"
#include "tools/paths/flow.h"

/* Costs become integers that add up to about this, far from overflow. */
#define COST_TOTAL_DIGITS 15
#define SYNC_DETOUR_PENALTY INT64_C(2000000000000000)
#define ENTRY_CANDIDATES 64

struct network {
	const struct map *map;
	const struct request *request;
	struct flow *flow;
	int node_arcs;
	int link_count;
	bool *passable; /* By arc of a link: whether a path may go that way. */
	int passable_count;
	int slave;
};

static int exit_of(const struct network *network, int node)
{
	return network->node_arcs + node;
}

static int first_arc_of(const struct network *network, int link)
{
	return network->node_arcs + 2 * link;
}

static int link_of(const struct network *network, int arc)
{
	return (arc - network->node_arcs) / 2;
}

static void add_arc(struct network *network, int from, int to, int64_t cost)
{
	int master = network->request->master;
	int arc = network->node_arcs + network->passable_count;
	bool passable =
		to != master &&
		(from == master || network->map->nodes[from].role != ROLE_HOST);

	APPEND(network->passable, network->passable_count) = passable;
	flow_add_arc(network->flow, exit_of(network, from), to, cost);
	flow_enable_arc(network->flow, arc, passable);
}

static int add_link(struct network *network, int a, int b, int64_t cost)
{
	add_arc(network, a, b, cost);
	add_arc(network, b, a, cost);
	return network->link_count++;
}

static struct network *create_without_links(const struct map *map,
					    const struct request *request)
{
	struct network *network = alloc_array(1, sizeof(*network));

	network->map = map;
	network->request = request;
	network->node_arcs = request->node_disjoint ? map->node_count : 0;
	network->flow = flow_create(map->node_count + network->node_arcs,
				    exit_of(network, request->master));
	for (int node = 0; node < network->node_arcs; node++)
		flow_add_arc(network->flow, node, exit_of(network, node), 1);
	return network;
}

/* A power of ten, so that decimal costs that tie still do. */
static double cost_scale(const struct map *map)
{
	double total = 0;

	for (int i = 0; i < map->link_count; i++)
		total += map->links[i].cost;
	return total > 0 ? pow(10, COST_TOTAL_DIGITS - ceil(log10(total))) : 1;
}

/* With a penalty on the master's other links, one path takes the Sync link. */
static bool bypasses_sync_link(const struct network *network, int link)
{
	const struct request *request = network->request;

	return request->sync_link != NONE && link != request->sync_link &&
	       map_end(network->map, link, request->master)->node ==
		       request->master;
}

struct network *network_create(const struct map *map,
			       const struct request *request)
{
	struct network *network = create_without_links(map, request);
	double scale = cost_scale(map);

	for (int i = 0; i < map->link_count; i++) {
		const struct link *link = &map->links[i];
		int64_t cost = llround(fmax(link->cost * scale, 1));

		if (bypasses_sync_link(network, i))
			cost += SYNC_DETOUR_PENALTY;
		add_link(network, link->end[0].node, link->end[1].node, cost);
	}
	flow_survey(network->flow);
	return network;
}

struct network *network_create_draft(const struct map *map,
				     const struct request *request)
{
	struct network *network = create_without_links(map, request);

	for (int i = 0; i < map->link_count; i++)
		network_add_link(network, map->links[i].end[0].node,
				 map->links[i].end[1].node);
	return network;
}

void network_destroy(struct network *network)
{
	flow_destroy(network->flow);
	free(network->passable);
	free(network);
}

int network_add_link(struct network *network, int a, int b)
{
	return add_link(network, a, b, 1);
}

void network_remove_last_link(struct network *network)
{
	flow_remove_last_arc(network->flow);
	flow_remove_last_arc(network->flow);
	network->passable_count -= 2;
	network->link_count--;
}

void network_enable_link(struct network *network, int link, bool enabled)
{
	for (int way = 0; way < 2; way++)
		flow_enable_arc(network->flow,
				first_arc_of(network, link) + way,
				enabled && network->passable[2 * link + way]);
}

void network_begin(struct network *network, int slave)
{
	network->slave = slave;
	flow_begin(network->flow, slave);
}

bool network_reserve(struct network *network, const struct path *path)
{
	struct flow *flow = network->flow;
	bool nodes_too = network->request->node_disjoint;

	for (int i = 0; i < path->length; i++)
		if (flow_is_blocked(flow,
				    first_arc_of(network, path->links[i])) ||
		    (nodes_too && flow_is_blocked(flow, path->nodes[i])))
			return false;
	for (int i = 0; i < path->length; i++) {
		flow_block(flow, first_arc_of(network, path->links[i]));
		flow_block(flow, first_arc_of(network, path->links[i]) + 1);
		if (nodes_too && i > 0)
			flow_block(flow, path->nodes[i]);
	}
	return true;
}

int network_grow(struct network *network, int wanted)
{
	int found = 0;

	while (found < wanted && flow_augment(network->flow))
		found++;
	return found;
}

void network_take_paths(struct network *network, struct route *route)
{
	const int *arcs;
	int arc_count;

	flow_split(network->flow);
	while ((arc_count = flow_next_path(network->flow, &arcs))) {
		int *links = alloc_array(arc_count, sizeof(*links));
		int length = 0;

		for (int i = 0; i < arc_count; i++)
			if (arcs[i] >= network->node_arcs)
				links[length++] = link_of(network, arcs[i]);
		APPEND(route->paths, route->path_count) = path_create(
			network->map, network->request->master, links, length);
		free(links);
	}
}

static int ascending(const void *a, const void *b)
{
	return *(const int *)a - *(const int *)b;
}

struct cut network_cut(struct network *network)
{
	struct cut cut = { 0 };
	const int *arcs;
	int count = flow_cut(network->flow, &arcs);

	NEW(cut.links, count);
	NEW(cut.nodes, count);
	for (int i = 0; i < count; i++) {
		if (arcs[i] < network->node_arcs)
			cut.nodes[cut.node_count++] = arcs[i];
		else
			cut.links[cut.link_count++] = link_of(network, arcs[i]);
	}
	qsort(cut.links, cut.link_count, sizeof(*cut.links), ascending);
	qsort(cut.nodes, cut.node_count, sizeof(*cut.nodes), ascending);
	return cut;
}

/* A link to a switch can serve other slaves too; one to a host cannot. */
int network_entry_point(struct network *network)
{
	const struct map *map = network->map;
	const int *vertices;
	int count;

	if (map->nodes[network->slave].role != ROLE_HOST)
		return network->slave;
	count = flow_sink_side(network->flow, ENTRY_CANDIDATES, &vertices);
	for (int i = 0; i < count; i++)
		if (vertices[i] < map->node_count &&
		    map->nodes[vertices[i]].role != ROLE_HOST)
			return vertices[i];
	return network->slave;
}
