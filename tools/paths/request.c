#include "tools/paths/request.h"

#include <stdlib.h>
#include <string.h>

#include "tools/paths/alloc.h"
#include "tools/paths/lookup.h"
#include "tools/paths/mirror.h"
#include "tools/paths/options.h"
#include "tools/paths/rows.h"

bool request_is_clock(const struct request *request, const struct map *map,
		      int slave)
{
	enum role role = map->nodes[slave].role;

	return request->slaves_named || role == ROLE_HOST ||
	       (role == ROLE_UNSTATED && !map->host_count);
}

static bool is_slave(const struct request *request, int node)
{
	for (int i = 0; i < request->slave_count; i++)
		if (request->slaves[i] == node)
			return true;
	return false;
}

static int resolve_slaves(struct request *request, const struct map *map,
			  const struct options *options,
			  struct problem *problem)
{
	request->slaves_named = options->slave_count > 0;
	for (int i = 0; i < options->slave_count; i++) {
		int node = lookup_node(map, options->slaves[i], problem);

		if (node < 0)
			return -1;
		if (node == request->master)
			return problem_set(
				problem, 0,
				"\"%s\" cannot be both master and slave",
				options->slaves[i]);
		if (!is_slave(request, node))
			APPEND(request->slaves, request->slave_count) = node;
	}
	for (int i = 0; !request->slaves_named && i < map->node_count; i++)
		if (i != request->master)
			APPEND(request->slaves, request->slave_count) = i;
	return 0;
}

static int resolve_sync_port(struct request *request, const struct map *map,
			     const char *port, struct problem *problem)
{
	const struct node *master = &map->nodes[request->master];

	for (int i = 0; i < master->degree; i++) {
		int link = master->links[i];

		if (*port &&
		    !port_compare(map_end(map, link, request->master)->port,
				  port)) {
			request->sync_link = link;
			return 0;
		}
	}
	return problem_set(problem, 0, "--sync-port: \"%s\" has no port \"%s\"",
			   master->name, port);
}

/* Of parallel links, the Sync port's or else the cheapest. */
static int link_between(const struct request *request, const struct map *map,
			int from, int to)
{
	int best = NONE;

	for (int i = 0; i < map->nodes[from].degree; i++) {
		int link = map->nodes[from].links[i];

		if (map_across(map, link, from) != to)
			continue;
		if (link == request->sync_link)
			return link;
		if (best == NONE ||
		    map->links[link].cost < map->links[best].cost)
			best = link;
	}
	return best;
}

static int check_hop(const struct map *map, const int *nodes, int hop,
		     struct problem *problem)
{
	const struct node *from = &map->nodes[nodes[hop]];

	if (hop > 0 && from->role == ROLE_HOST)
		return problem_set(
			problem, 0,
			"--p0: \"%s\" is a host and does not forward",
			from->name);
	for (int i = 0; i <= hop; i++)
		if (nodes[i] == nodes[hop + 1])
			return problem_set(
				problem, 0,
				"--p0: the route visits \"%s\" twice",
				map->nodes[nodes[i]].name);
	return 0;
}

static int check_ends(const struct request *request, const struct map *map,
		      int first, int last, struct problem *problem)
{
	if (first != request->master)
		return problem_set(
			problem, 0,
			"--p0: the route starts at \"%s\", not at the master",
			map->nodes[first].name);
	if (!is_slave(request, last))
		return problem_set(
			problem, 0,
			"--p0: the route ends at \"%s\", which is no slave",
			map->nodes[last].name);
	for (int i = 0; i < request->pin_count; i++)
		if (request->pins[i].nodes[request->pins[i].length] == last)
			return problem_set(problem, 0,
					   "--p0: two routes end at \"%s\"",
					   map->nodes[last].name);
	return 0;
}

static int add_pin(struct request *request, const struct map *map,
		   const struct row *names, struct problem *problem)
{
	int nodes[ROWS_MAX_CELLS], links[ROWS_MAX_CELLS];
	int length = names->count - 1;

	if (length < 1)
		return problem_set(
			problem, 0,
			"--p0 takes \"shortest\", or nodes from the master "
			"to a slave with commas between them");
	for (int i = 0; i <= length; i++) {
		nodes[i] = lookup_node(map, names->cells[i], problem);
		if (nodes[i] < 0)
			return -1;
	}
	if (check_ends(request, map, nodes[0], nodes[length], problem))
		return -1;
	for (int i = 0; i < length; i++) {
		if (check_hop(map, nodes, i, problem))
			return -1;
		links[i] = link_between(request, map, nodes[i], nodes[i + 1]);
		if (links[i] == NONE)
			return problem_set(
				problem, 0,
				"--p0: no link joins \"%s\" and \"%s\"",
				names->cells[i], names->cells[i + 1]);
	}
	if (request->sync_link != NONE && links[0] != request->sync_link)
		return problem_set(
			problem, 0,
			"--p0: the route does not start at --sync-port");
	APPEND(request->pins, request->pin_count) =
		path_create(map, request->master, links, length);
	return 0;
}

static int resolve_pin(struct request *request, const struct map *map,
		       const char *route, struct problem *problem)
{
	struct rows rows = rows_open(route, ',');
	struct row names;
	int result = 0;

	if (!strcmp(route, "shortest"))
		request->pin_shortest = true;
	else if (rows_next(&rows, &names, problem) < 0)
		result = problem_set(problem, 0,
				     "--p0: cannot split %s into names", route);
	else
		result = add_pin(request, map, &names, problem);
	rows_close(&rows);
	return result;
}

int request_resolve(struct request *request, const struct map *map,
		    const struct options *options, struct problem *problem)
{
	*request = (struct request){
		.master = lookup_node(map, options->master, problem),
		.node_disjoint = options->node_disjoint,
		.max_paths = options->max_paths,
		.required = options->required,
		.sync_link = NONE,
		.only_node = NONE,
	};
	if (request->master < 0 ||
	    resolve_slaves(request, map, options, problem))
		return -1;
	if (options->sync_port &&
	    resolve_sync_port(request, map, options->sync_port, problem))
		return -1;
	for (int i = 0; i < options->pin_count; i++)
		if (resolve_pin(request, map, options->pins[i], problem))
			return -1;
	if (!options->only_node)
		return 0;
	request->only_node = lookup_node(map, options->only_node, problem);
	return request->only_node < 0 ? -1 : 0;
}

void request_free(struct request *request)
{
	for (int i = 0; i < request->pin_count; i++)
		path_free(&request->pins[i]);
	free(request->pins);
	free(request->slaves);
}
