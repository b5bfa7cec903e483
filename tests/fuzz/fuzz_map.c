/*
 * A network map in any format. A refusal must give its cause; a map that is
 * read must be sound, and its plan must come out as valid JSON.
 */
#include <jansson.h>
#include <math.h>

#include "tests/fuzz/harness.h"
#include "tools/paths/options.h"
#include "tools/paths/planner.h"
#include "tools/paths/writer.h"

#define LARGEST_PLANNED 24 /* Nodes and links together. */

static void check_map(const struct map *map)
{
	int ends = 0;

	for (int i = 0; i < map->node_count; i++) {
		const struct node *node = &map->nodes[i];

		REQUIRE(*node->name && map_find_id(map, node->id) == i);
		for (int k = 0; k < node->degree; k++, ends++) {
			REQUIRE(map_end(map, node->links[k], i)->node == i);
			REQUIRE(map_across(map, node->links[k], i) != i);
		}
	}
	REQUIRE(map->node_count > 0 && ends == 2 * map->link_count);
	for (int i = 0; i < map->link_count; i++)
		REQUIRE(isfinite(map->links[i].cost) &&
			map->links[i].cost >= 0);
}

static char *write_plan(const struct map *map, const struct request *request,
			const struct writer *writer)
{
	struct planner *planner = planner_create(map, request, NULL);
	struct report report = { .map = map, .request = request };
	struct problem problem = { 0 };
	size_t length;
	char *text;
	void *state;

	report.out = open_memstream(&text, &length);
	state = writer->begin(&report);
	for (int i = 0; i < request->slave_count; i++) {
		struct route route = planner_route(planner, request->slaves[i]);

		writer->add(state, &route);
		route_free(&route);
	}
	REQUIRE(!writer->end(state, &problem) || *problem.text);
	fclose(report.out);
	planner_destroy(planner);
	return text;
}

static void check_plans(const struct map *map)
{
	static const struct writer *const others[] = { &text_writer,
						       &dot_writer, &ovs_writer,
						       &ptp4l_writer };
	struct options options = { .master = map->nodes[0].id };
	struct request request;
	struct problem problem;
	const char *master;
	json_t *plan;
	char *text;

	REQUIRE(!request_resolve(&request, map, &options, &problem));
	text = write_plan(map, &request, &json_writer);
	plan = json_loads(text, 0, NULL);
	master = json_string_value(json_object_get(plan, "master"));
	REQUIRE(master && !strcmp(master, options.master));
	json_decref(plan);
	free(text);
	free(write_plan(map, &request,
			others[map->link_count % ARRAY_SIZE(others)]));
	request_free(&request);
}

int LLVMFuzzerTestOneInput(const uint8_t *input, size_t size)
{
	struct problem problem = { 0 };
	struct map *map = read_map(input, size, MAP_FORMAT_DETECT, &problem);

	if (!map) {
		REQUIRE(*problem.text && problem.line >= 0);
		return 0;
	}
	check_map(map);
	if (map->node_count + map->link_count <= LARGEST_PLANNED)
		check_plans(map);
	map_destroy(map);
	return 0;
}
