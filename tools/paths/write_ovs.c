/* --format ovs: a paragraph of flows for each switch. */
#include "tools/paths/writer.h"

#include <stdlib.h>

#include "tools/paths/alloc.h"
#include "tools/paths/openflow.h"
#include "tools/paths/wiring.h"

struct ovs_output {
	const struct report *report;
	struct openflow *flows;
	int clock_count;
	int result; /* The first failure sticks, with its problem. */
	struct problem problem;
};

static void *begin(const struct report *report)
{
	struct ovs_output *ovs = alloc_array(1, sizeof(*ovs));

	ovs->report = report;
	ovs->flows = openflow_create(report->map);
	ovs->result = wiring_check_map(report->map, &ovs->problem);
	return ovs;
}

static void add(void *state, const struct route *route)
{
	struct ovs_output *ovs = state;

	if (!request_is_clock(ovs->report->request, ovs->report->map,
			      route->slave))
		return;
	ovs->clock_count++;
	for (int i = 0; i < route->path_count && !ovs->result; i++)
		ovs->result = openflow_add_path(ovs->flows, &route->paths[i],
						&ovs->problem);
}

/* An idle switch is listed too, so that its old flows get removed. */
static void put_switches(const struct ovs_output *ovs)
{
	const struct report *report = ovs->report;
	int only = report->request->only_node;

	for (int node = 0; node < report->map->node_count; node++) {
		if (report->map->nodes[node].role == ROLE_HOST ||
		    node == report->request->master ||
		    (only != NONE && only != node))
			continue;
		fputs("# switch ", report->out);
		report_put_name(report, node);
		fprintf(report->out, "\n%s\n",
			openflow_table(ovs->flows, node));
	}
	report_comment_on_shortfall(report);
}

static int finish(struct ovs_output *ovs, struct problem *problem)
{
	const struct map *map = ovs->report->map;
	int only = ovs->report->request->only_node;

	if (ovs->result) {
		*problem = ovs->problem;
		return -1;
	}
	if (!ovs->clock_count)
		return problem_set(
			problem, 0,
			"no slave is a host; flows need the slaves' MAC "
			"addresses");
	if (only != NONE && map->nodes[only].role == ROLE_HOST)
		return problem_set(problem, 0,
				   "--node: \"%s\" is a host, not a switch",
				   map->nodes[only].name);
	if (openflow_finish(ovs->flows, problem))
		return -1;
	put_switches(ovs);
	return 0;
}

static int end(void *state, struct problem *problem)
{
	struct ovs_output *ovs = state;
	int result = finish(ovs, problem);

	openflow_destroy(ovs->flows);
	free(ovs);
	return result;
}

const struct writer ovs_writer = { "ovs", true, begin, add, end };
