/* GraphML, through expat. Nested graphs are flattened. */
#include "tools/paths/read.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "tools/paths/alloc.h"
#include "tools/paths/attribute.h"
#include "tools/paths/lookup.h"
#include "tools/paths/xml.h"

#define MAX_KEYS 4096
#define MAX_DEPTH 256
#define XML_SPACE " \t\r\n"

struct key {
	char *id;
	char *name;
	char *fallback; /* Its <default>, or NULL. */
	bool for_nodes;
	bool for_links;
	struct attribute attribute;
};

/* What an open element, or the nearest one around it, describes. */
struct scope {
	int node;
	int link;
	int key;
	bool directed;
	bool collects_text;
};

struct graphml_reader {
	XML_Parser parser;
	struct map *map;
	struct problem *problem;
	bool failed;
	struct key *keys;
	int key_count;
	enum field cost_field;
	bool *declared; /* By node. */
	struct scope scopes[MAX_DEPTH];
	int depth;
	char *text;
	int text_length;
};

static int current_line(const struct graphml_reader *reader)
{
	return XML_GetCurrentLineNumber(reader->parser);
}

static void stop_on_error(struct graphml_reader *reader, int result)
{
	if (result >= 0)
		return;
	reader->failed = true;
	XML_StopParser(reader->parser, XML_FALSE);
}

static const char *value_of(const char **attributes, const char *name)
{
	for (; *attributes; attributes += 2)
		if (!strcmp(attributes[0], name))
			return attributes[1];
	return "";
}

static int apply_to_node(struct graphml_reader *reader, int node,
			 const char *name, const char *value)
{
	char **label = &reader->map->nodes[node].label;

	if (!strcasecmp(name, "role"))
		return attribute_set_role(reader->map, node, value,
					  current_line(reader),
					  reader->problem);
	if (*value && (!strcasecmp(name, "label") ||
		       (!strcasecmp(name, "name") && !*label))) {
		free(*label);
		*label = alloc_copy(value);
	}
	return 0;
}

static int apply(struct graphml_reader *reader, const struct scope *scope,
		 const struct key *key, const char *value)
{
	enum field field = key->attribute.field;

	if (scope->link == NONE && scope->node != NONE && key->for_nodes)
		return apply_to_node(reader, scope->node, key->name, value);
	if (scope->link == NONE || !key->for_links ||
	    (field >= FIELD_COST && field != reader->cost_field))
		return 0;
	if (!attribute_set(reader->map, &reader->map->links[scope->link],
			   key->attribute, value, reader->problem))
		return 0;
	reader->problem->line = current_line(reader);
	return -1;
}

static int apply_defaults(struct graphml_reader *reader,
			  const struct scope *scope)
{
	for (int i = 0; i < reader->key_count; i++) {
		const struct key *key = &reader->keys[i];

		if (key->fallback && strcasecmp(key->name, "role") != 0 &&
		    apply(reader, scope, key, key->fallback))
			return -1;
	}
	return 0;
}

static int open_key(struct graphml_reader *reader, struct scope *scope,
		    const char **attributes)
{
	const char *domain = value_of(attributes, "for");
	const char *name = value_of(attributes, "attr.name");
	bool for_all = !*domain || !strcmp(domain, "all");
	struct key key = {
		.for_nodes = for_all || !strcmp(domain, "node"),
		.for_links = for_all || !strcmp(domain, "edge"),
	};

	if (reader->key_count == MAX_KEYS)
		return problem_set(reader->problem, current_line(reader),
				   "more than the limit of %d keys", MAX_KEYS);
	key.id = alloc_copy(value_of(attributes, "id"));
	key.name = alloc_copy(*name ? name : key.id);
	key.attribute = attribute_named(key.name);
	if (key.for_links && key.attribute.field == FIELD_COST)
		reader->cost_field = FIELD_COST;
	scope->key = reader->key_count;
	APPEND(reader->keys, reader->key_count) = key;
	return 0;
}

static int open_data(struct graphml_reader *reader, struct scope *scope,
		     const char **attributes)
{
	const char *id = value_of(attributes, "key");

	for (int i = 0; i < reader->key_count; i++) {
		if (!strcmp(reader->keys[i].id, id)) {
			scope->key = i;
			scope->collects_text = true;
			return 0;
		}
	}
	return problem_set(reader->problem, current_line(reader),
			   "no <key> declares \"%s\"", id);
}

static int node_from(struct graphml_reader *reader, const char **attributes,
		     const char *name)
{
	const char *id = value_of(attributes, name);

	if (!*id)
		return problem_set(reader->problem, current_line(reader),
				   "the attribute \"%s\" is missing", name);
	return map_add_node(reader->map, id, current_line(reader),
			    reader->problem);
}

static int open_node(struct graphml_reader *reader, struct scope *scope,
		     const char **attributes)
{
	scope->link = NONE;
	scope->node = node_from(reader, attributes, "id");
	if (scope->node < 0)
		return -1;
	if (reader->declared[scope->node])
		return problem_set(reader->problem, current_line(reader),
				   "the node \"%s\" is declared twice",
				   reader->map->nodes[scope->node].id);
	reader->declared[scope->node] = true;
	return apply_defaults(reader, scope);
}

static int open_edge(struct graphml_reader *reader, struct scope *scope,
		     const char **attributes)
{
	static const char *const ports[] = { "sourceport", "targetport" };
	const char *directed = value_of(attributes, "directed");
	int a = node_from(reader, attributes, "source");
	int b = a < 0 ? a : node_from(reader, attributes, "target");
	struct link *link;

	if (b < 0)
		return -1;
	link = map_add_link(reader->map, a, b, current_line(reader),
			    reader->problem);
	if (!link)
		return -1;
	scope->link = reader->map->link_count - 1;
	link->directed =
		*directed ? !strcmp(directed, "true") : scope->directed;
	if (apply_defaults(reader, scope))
		return -1;
	for (int side = 0; side < 2; side++)
		attribute_set(reader->map, link,
			      (struct attribute){ FIELD_PORT, side },
			      value_of(attributes, ports[side]),
			      reader->problem);
	return 0;
}

static int open_scope(struct graphml_reader *reader, struct scope *scope,
		      const char *name, const char **attributes)
{
	if (reader->depth == 1 && strcmp(name, "graphml") != 0)
		return problem_set(reader->problem, current_line(reader),
				   "this is XML, but <%s> is not <graphml>",
				   name);
	/* Inside <data> only yEd's label is of interest. */
	if (scope->key != NONE) {
		scope->collects_text =
			!strcmp(name, "default") || !strcmp(name, "NodeLabel");
		return 0;
	}
	if (!strcmp(name, "key"))
		return open_key(reader, scope, attributes);
	if (!strcmp(name, "data"))
		return open_data(reader, scope, attributes);
	if (!strcmp(name, "node"))
		return open_node(reader, scope, attributes);
	if (!strcmp(name, "edge"))
		return open_edge(reader, scope, attributes);
	if (!strcmp(name, "hyperedge"))
		return problem_set(
			reader->problem, current_line(reader),
			"a hyperedge is not a link; draw it as a switch");
	if (!strcmp(name, "graph")) {
		scope->node = scope->link = NONE;
		scope->directed = !strcmp(value_of(attributes, "edgedefault"),
					  "directed");
	}
	return 0;
}

static const char *without_prefix(const char *name)
{
	const char *colon = strrchr(name, ':');

	return colon ? colon + 1 : name;
}

static void open_element(void *context, const char *name,
			 const char **attributes)
{
	struct graphml_reader *reader = context;
	struct scope *scope;

	if (reader->depth + 1 == MAX_DEPTH) {
		stop_on_error(
			reader,
			problem_set(reader->problem, current_line(reader),
				    "elements nest deeper than the limit of %d",
				    MAX_DEPTH));
		return;
	}
	scope = &reader->scopes[++reader->depth];
	*scope = scope[-1];
	stop_on_error(reader, open_scope(reader, scope, without_prefix(name),
					 attributes));
	if (scope->collects_text)
		reader->text_length = 0;
}

static void collect_text(void *context, const char *text, int length)
{
	struct graphml_reader *reader = context;

	if (!reader->scopes[reader->depth].collects_text)
		return;
	for (int i = 0; i < length; i++)
		APPEND(reader->text, reader->text_length) = text[i];
}

static const char *take_text(struct graphml_reader *reader)
{
	while (reader->text_length &&
	       strchr(XML_SPACE, reader->text[reader->text_length - 1]))
		reader->text_length--;
	APPEND(reader->text, reader->text_length) = '\0';
	reader->text_length = 0;
	return reader->text + strspn(reader->text, XML_SPACE);
}

static int close_scope(struct graphml_reader *reader, const struct scope *scope,
		       const char *name)
{
	struct key *key = &reader->keys[scope->key];
	const char *text = take_text(reader);

	if (!strcmp(name, "data"))
		return apply(reader, scope, key, text);
	if (!strcmp(name, "default")) {
		free(key->fallback);
		key->fallback = alloc_copy(text);
	} else if (scope->node != NONE && scope->link == NONE) {
		return apply_to_node(reader, scope->node, "name", text);
	}
	return 0;
}

static void close_element(void *context, const char *name)
{
	struct graphml_reader *reader = context;
	const struct scope *scope = &reader->scopes[reader->depth];

	if (reader->failed)
		return;
	if (scope->collects_text)
		stop_on_error(reader,
			      close_scope(reader, scope, without_prefix(name)));
	reader->depth--;
}

/* A stated role overrides the default, so that comes last. */
static int apply_default_role(struct graphml_reader *reader)
{
	for (int i = 0; i < reader->key_count; i++) {
		const struct key *key = &reader->keys[i];

		if (!key->fallback || strcasecmp(key->name, "role") != 0)
			continue;
		for (int node = 0; node < reader->map->node_count; node++)
			if (reader->map->nodes[node].role == ROLE_UNSTATED &&
			    attribute_set_role(reader->map, node, key->fallback,
					       0, reader->problem))
				return -1;
	}
	return 0;
}

static int check_declared(struct graphml_reader *reader)
{
	const struct map *map = reader->map;

	for (int i = 0; i < 2 * map->link_count; i++) {
		int node = map->links[i / 2].end[i % 2].node;

		if (!reader->declared[node])
			return lookup_fail(
				map, map->nodes[node].id, reader->declared,
				map->links[i / 2].line, reader->problem);
	}
	return 0;
}

static int parse(struct graphml_reader *reader, const char *bytes, size_t size)
{
	XML_SetUserData(reader->parser, reader);
	XML_SetElementHandler(reader->parser, open_element, close_element);
	XML_SetCharacterDataHandler(reader->parser, collect_text);
	if (XML_Parse(reader->parser, bytes, size, XML_TRUE) == XML_STATUS_OK)
		return check_declared(reader) ? -1 : apply_default_role(reader);
	if (reader->failed)
		return -1;
	return problem_set(reader->problem, current_line(reader),
			   "broken XML: %s",
			   xml_explain_error(reader->parser, bytes, size));
}

int read_graphml(struct map *map, const char *bytes, size_t size,
		 const char *encoding, struct problem *problem)
{
	struct graphml_reader reader = {
		.parser = xml_parser_create(encoding),
		.map = map,
		.problem = problem,
		.cost_field = FIELD_WEIGHT,
		.declared = alloc_array(MAP_MAX_NODES, sizeof(bool)),
		.scopes[0] = { .node = NONE, .link = NONE, .key = NONE },
	};
	int result = parse(&reader, bytes, size);

	for (int i = 0; i < reader.key_count; i++) {
		free(reader.keys[i].id);
		free(reader.keys[i].name);
		free(reader.keys[i].fallback);
	}
	free(reader.keys);
	free(reader.declared);
	free(reader.text);
	XML_ParserFree(reader.parser);
	return result;
}
