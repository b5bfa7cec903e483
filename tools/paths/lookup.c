#include "tools/paths/lookup.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/spelling.h"
#include "tools/paths/alloc.h"

int lookup_fail(const struct map *map, const char *name, const bool *eligible,
		int line, struct problem *problem)
{
	struct spelling spelling = { .typed = name };
	const char *example = NULL;

	for (int i = 0; i < map->node_count; i++) {
		const struct node *node = &map->nodes[i];

		if (eligible && !eligible[i])
			continue;
		spelling_offer(&spelling, node->id);
		if (node->label)
			spelling_offer(&spelling, node->label);
		if (!example)
			example = node->name;
	}
	if (spelling.nearest)
		return problem_set(
			problem, line,
			"no node is named \"%s\"; did you mean \"%s\"?", name,
			spelling.nearest);
	if (example)
		return problem_set(
			problem, line,
			"no node is named \"%s\" or anything close; the "
			"first is \"%s\"",
			name, example);
	return problem_set(problem, line, "no node is named \"%s\"", name);
}

int lookup_node(const struct map *map, const char *name,
		struct problem *problem)
{
	int found = map_find_id(map, name);

	if (found != NONE)
		return found;
	for (int i = 0; i < map->node_count; i++) {
		const struct node *node = &map->nodes[i];

		if (!node->label || strcmp(node->label, name) != 0)
			continue;
		if (found != NONE)
			return problem_set(
				problem, 0,
				"\"%s\" is the label of both \"%s\" and "
				"\"%s\"; name the node by its id",
				name, map->nodes[found].id, node->id);
		found = i;
	}
	return found != NONE ? found : lookup_fail(map, name, NULL, 0, problem);
}

static char *without_case_and_stop(const char *id)
{
	char *plain = alloc_copy(id), *c = plain;

	for (; *c; c++)
		*c = tolower((unsigned char)*c);
	if (c - plain > 1 && c[-1] == '.')
		c[-1] = '\0';
	return plain;
}

void lookup_note_lookalikes(struct map *map)
{
	struct map *plain = map_create();
	struct problem note;

	/* Up to the first pair, both maps number their nodes alike. */
	for (int i = 0; i < map->node_count && plain->node_count == i; i++) {
		char *id = without_case_and_stop(map->nodes[i].id);
		int first = map_add_node(plain, id, 0, &note);

		free(id);
		if (first == i)
			continue;
		problem_set(&note, 0,
			    "\"%s\" and \"%s\" are taken as two nodes",
			    map->nodes[first].id, map->nodes[i].id);
		map_note(map, 0, note.text);
	}
	map_destroy(plain);
}
