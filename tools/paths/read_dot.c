/*
 * Graphviz DOT, through libcgraph. It keeps no line numbers and has no limits,
 * so we feed it a line at a time and watch it name each object.
 */
#include "tools/paths/read.h"

#include <graphviz/cgraph.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tools/paths/alloc.h"
#include "tools/paths/attribute.h"

/* The scanner takes quadratic time over one long word or string. */
#define LONGEST_STRETCH_KIB 256

struct dot_reader {
	struct map *map;
	struct problem *problem;
	bool failed;
	int graph_count;
	const char *next;
	int line;
	bool at_line_start;
	int stretch;   /* Bytes since the last line break or named object. */
	int name_line; /* Where a node was last named. */
	int code_line; /* The last one fed beyond its first word. */
	bool in_code;  /* This line is neither empty nor a comment. */
	void **edges;  /* By link. */
	int edge_count;
	void **nodes; /* By node. */
	int node_count;
	char message[256];
};

/* libcgraph's hooks take no context, and its parser is not reentrant anyway. */
static struct dot_reader *reader;

/*
 * The parser names a node only once it has seen the next word, which may open
 * a later line. So that word is fed alone, with one byte to end it.
 */
static int begin_line(int capacity)
{
	const char *word = reader->next + strspn(reader->next, " \t");
	size_t length = *word == '"' ? 2 + strcspn(word + 1, "\"\n")
				     : strcspn(word, " \t\n-:[;{=");

	reader->line++;
	reader->in_code = !strchr("\n#", *word) && strncmp(word, "//", 2) != 0;
	return MIN(word - reader->next + length + 1, (size_t)capacity);
}

static int feed_line(void *channel, char *buffer, int capacity)
{
	int length = 0;

	(void)channel;
	if (!reader->failed && reader->stretch > LONGEST_STRETCH_KIB << 10)
		reader->failed = problem_set(
			reader->problem, reader->line,
			"a word or string is longer than the limit of %d KiB",
			LONGEST_STRETCH_KIB);
	if (reader->failed || !*reader->next)
		return 0;
	if (reader->at_line_start)
		capacity = begin_line(capacity);
	else if (reader->in_code)
		reader->code_line = reader->line;
	do {
		reader->at_line_start = *reader->next == '\n';
		buffer[length++] = *reader->next++;
	} while (length < capacity && *reader->next && !reader->at_line_start);
	reader->stretch = reader->at_line_start ? 0 : reader->stretch + length;
	return length;
}

static int collect_message(char *piece)
{
	size_t used = strlen(reader->message);

	snprintf(reader->message + used, sizeof(reader->message) - used, "%s",
		 piece);
	return 0;
}

static long name_object(void *state, int type, char *name, IDTYPE *id,
			int create)
{
	reader->stretch = 0;
	if (type == AGNODE)
		reader->name_line = reader->code_line;
	if (type == AGEDGE && reader->failed)
		return 0;
	return AgIdDisc.map(state, type, name, id, create);
}

/* Nodes are numbered from 1 as they are created, which is our order too. */
static int node_index(Agnode_t *node)
{
	return AGSEQ(node) - 1;
}

static void register_object(void *state, int type, void *object)
{
	Agedge_t *edge = object;

	AgIdDisc.idregister(state, type, object);
	if (type == AGRAPH && agroot(object) == object && reader->graph_count++)
		reader->failed =
			problem_set(reader->problem, reader->line,
				    "a second graph begins; a map is one");
	if (reader->failed || type == AGRAPH)
		return;
	if (type == AGNODE) {
		APPEND(reader->nodes, reader->node_count) = object;
		reader->failed =
			map_add_node(reader->map, agnameof(object),
				     reader->name_line, reader->problem) < 0;
		return;
	}
	APPEND(reader->edges, reader->edge_count) = edge;
	reader->failed = !map_add_link(reader->map, node_index(agtail(edge)),
				       node_index(aghead(edge)),
				       reader->name_line, reader->problem);
}

/* Drawing hints such as "eth0:ne" or "s" name no interface. */
static void strip_compass_point(char *port)
{
	static const char *const points[] = { "n",  "ne", "e",	"se", "s",
					      "sw", "w",  "nw", "c",  "_" };
	char *colon = strrchr(port, ':');

	for (int i = 0; i < COUNT_OF(points); i++)
		if (!strcmp(colon ? colon + 1 : port, points[i])) {
			*(colon ? colon : port) = '\0';
			return;
		}
}

static int copy_link_attribute(Agsym_t *symbol, struct attribute attribute)
{
	bool is_dot_port = !strcmp(symbol->name, TAILPORT_ID) ||
			   !strcmp(symbol->name, HEADPORT_ID);
	int result = 0;

	for (int i = 0; i < reader->edge_count && !result; i++) {
		char *value = alloc_copy(agxget(reader->edges[i], symbol));

		if (is_dot_port)
			strip_compass_point(value);
		result = attribute_set(reader->map, &reader->map->links[i],
				       attribute, value, reader->problem);
		free(value);
	}
	return result;
}

static int copy_link_attributes(Agraph_t *graph)
{
	enum field cost = FIELD_WEIGHT;
	Agsym_t *symbol = NULL;

	while ((symbol = agnxtattr(graph, AGEDGE, symbol)))
		if (attribute_named(symbol->name).field == FIELD_COST)
			cost = FIELD_COST;
	while ((symbol = agnxtattr(graph, AGEDGE, symbol))) {
		struct attribute attribute = attribute_named(symbol->name);

		if ((attribute.field < FIELD_COST || attribute.field == cost) &&
		    copy_link_attribute(symbol, attribute))
			return -1;
	}
	for (int i = 0; i < reader->edge_count; i++)
		reader->map->links[i].directed = agisdirected(graph);
	return 0;
}

static int copy_node_attributes(void)
{
	char label_name[] = "label", role_name[] = "role";

	for (int i = 0; i < reader->node_count; i++) {
		char *label = agget(reader->nodes[i], label_name);
		char *role = agget(reader->nodes[i], role_name);

		if (label && *label && !aghtmlstr(label) &&
		    !strstr(label, "\\N"))
			reader->map->nodes[i].label = alloc_copy(label);
		if (role && attribute_set_role(reader->map, i, role, 0,
					       reader->problem))
			return -1;
	}
	return 0;
}

/* libcgraph's message, after "Error: " or "Warning: ", names the line. */
static int report_syntax_error(void)
{
	char *text = strstr(reader->message, ": ");

	if (!text)
		return problem_set(reader->problem, reader->line,
				   "expected \"graph { ... }\"");
	text += strlen(": ");
	for (char *c = text; (c = strchr(c, '\n'));)
		*c = c[1] ? ' ' : '\0';
	return problem_set(reader->problem, 0, "%s", text);
}

static int copy_graph(Agraph_t *graph)
{
	if (reader->failed)
		return -1;
	/* A warning counts too: it would split the name 1a into two nodes. */
	if (!graph || *reader->message)
		return report_syntax_error();
	return copy_node_attributes() || copy_link_attributes(graph) ? -1 : 0;
}

int read_dot(struct map *map, const char *text, struct problem *problem)
{
	struct dot_reader state = {
		.map = map,
		.problem = problem,
		.next = text,
		.at_line_start = true,
	};
	Agdisc_t hooks = AgDefaultDisc;
	Agiddisc_t names = AgIdDisc;
	Agiodisc_t input = AgIoDisc;
	Agraph_t *graph, *extra;
	int result;

	names.map = name_object;
	names.idregister = register_object;
	input.afread = feed_line;
	hooks.id = &names;
	hooks.io = &input;
	reader = &state;
	agseterrf(collect_message);
	agreadline(1);

	graph = agread(NULL, &hooks);
	/* Reading to the end also leaves the scanner clean for the next map. */
	while (graph && (extra = agread(NULL, &hooks)))
		agclose(extra);
	result = copy_graph(graph);

	if (graph)
		agclose(graph);
	free(state.edges);
	free(state.nodes);
	reader = NULL;
	return result;
}
