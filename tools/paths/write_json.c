/* --format json: one slave a line, so that the output can be streamed. */
#include "tools/paths/writer.h"

#include <stdlib.h>

#include "tools/paths/alloc.h"
#include "tools/paths/quote.h"

struct json_output {
	const struct report *report;
	FILE *out;
	char **ids; /* By node, quoted once. */
	int slaves_written;
};

static void put(const struct json_output *json, const char *text)
{
	fputs_unlocked(text, json->out);
}

static void put_comma_unless_first(const struct json_output *json, int index)
{
	if (index)
		put(json, ", ");
}

static void put_string_or_null(const struct json_output *json, const char *text)
{
	char *quoted = text ? quote_json(text) : NULL;

	put(json, quoted ? quoted : "null");
	free(quoted);
}

static void put_nodes(const struct json_output *json, const int *nodes,
		      int count)
{
	put(json, "[");
	for (int i = 0; i < count; i++) {
		put_comma_unless_first(json, i);
		put(json, json->ids[nodes[i]]);
	}
	put(json, "]");
}

static void put_ports(const struct json_output *json, const struct path *path)
{
	const struct map *map = json->report->map;
	int last = path->length;

	put(json, "{\"master\": ");
	put_string_or_null(json,
			   map_end(map, path->links[0], path->nodes[0])->port);
	put(json, ", \"slave\": ");
	put_string_or_null(
		json,
		map_end(map, path->links[last - 1], path->nodes[last])->port);
	put(json, "}");
}

static void put_paths(const struct json_output *json, const struct route *route)
{
	put(json, ", \"paths\": [");
	for (int i = 0; i < route->path_count; i++) {
		put_comma_unless_first(json, i);
		put_nodes(json, route->paths[i].nodes,
			  route->paths[i].length + 1);
	}
	put(json, "], \"costs\": [");
	for (int i = 0; i < route->path_count; i++) {
		put_comma_unless_first(json, i);
		fprintf(json->out, "%.15g", route->paths[i].cost);
	}
	put(json, "], \"ports\": [");
	for (int i = 0; i < route->path_count; i++) {
		put_comma_unless_first(json, i);
		put_ports(json, &route->paths[i]);
	}
	put(json, "]");
}

static void put_cut(const struct json_output *json, const struct cut *cut)
{
	put(json, ", \"cut\": {\"links\": [");
	for (int i = 0; i < cut->link_count; i++) {
		const struct link_end *ends =
			json->report->map->links[cut->links[i]].end;

		put_comma_unless_first(json, i);
		put_nodes(json, (int[]){ ends[0].node, ends[1].node }, 2);
	}
	put(json, "], \"nodes\": ");
	put_nodes(json, cut->nodes, cut->node_count);
	put(json, "}");
}

static void *begin(const struct report *report)
{
	struct json_output *json = alloc_array(1, sizeof(*json));

	json->report = report;
	json->out = report->out;
	NEW(json->ids, report->map->node_count);
	for (int i = 0; i < report->map->node_count; i++)
		json->ids[i] = quote_json(report->map->nodes[i].id);
	fprintf(json->out,
		"{\"master\": %s, \"disjoint\": \"%s\", \"slaves\": [",
		json->ids[report->request->master],
		report->request->node_disjoint ? "nodes" : "links");
	return json;
}

static void add(void *state, const struct route *route)
{
	struct json_output *json = state;
	int count = route->path_count;

	fprintf(json->out, "%s\n  {\"name\": %s, \"label\": ",
		json->slaves_written++ ? "," : "", json->ids[route->slave]);
	put_string_or_null(json, json->report->map->nodes[route->slave].label);
	put_paths(json, route);
	fprintf(json->out,
		", \"available\": %d, \"detects\": %d, \"locates\": %d, "
		"\"packets\": %d",
		route->available, paths_detect(count), paths_locate(count),
		paths_packets(count));
	put_cut(json, &route->cut);
	put(json, "}");
}

static void put_requirement(const struct json_output *json)
{
	const struct report *report = json->report;

	fprintf(json->out,
		", \"required\": %d, \"met\": %s, \"suggested_links\": [",
		report->request->required,
		report->short_count ? "false" : "true");
	for (int i = 0; i < report->suggestion.link_count; i++) {
		put_comma_unless_first(json, i);
		put_nodes(json, &report->suggestion.pairs[2 * i], 2);
	}
	put(json, "]");
}

static int end(void *state, struct problem *problem)
{
	struct json_output *json = state;

	(void)problem;
	put(json, "\n]");
	if (json->report->request->required)
		put_requirement(json);
	put(json, "}\n");
	for (int i = 0; i < json->report->map->node_count; i++)
		free(json->ids[i]);
	free(json->ids);
	free(json);
	return 0;
}

const struct writer json_writer = { "json", false, begin, add, end };
