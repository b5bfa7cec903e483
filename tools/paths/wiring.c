#include "tools/paths/wiring.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "tools/paths/alloc.h"

#define MAX_PORT_NUMBER 65279

/* Something that only one end of one link may have. */
struct claim {
	int node; /* NONE if it must be unique in the whole map. */
	const char *value;
	int line;
};

static int by_subject(const struct claim *a, const struct claim *b)
{
	return a->node != b->node ? a->node - b->node
				  : strcmp(a->value, b->value);
}

static int by_subject_then_line(const void *left, const void *right)
{
	const struct claim *a = left, *b = right;
	int order = by_subject(a, b);

	return order ? order : a->line - b->line;
}

static int list_claims(const struct map *map, struct claim *claims)
{
	int count = 0;

	for (int i = 0; i < 2 * map->link_count; i++) {
		const struct link *link = &map->links[i / 2];
		const struct link_end *end = &link->end[i % 2];

		if (end->port)
			claims[count++] = (struct claim){ end->node, end->port,
							  link->line };
		if (end->mac && map->nodes[end->node].role == ROLE_HOST)
			claims[count++] =
				(struct claim){ NONE, end->mac, link->line };
	}
	qsort(claims, count, sizeof(*claims), by_subject_then_line);
	return count;
}

static int report_clash(const struct map *map, const struct claim *first,
			const struct claim *second, struct problem *problem)
{
	if (first->node == NONE)
		return problem_set(problem, second->line,
				   "the address %s is already used on line %d",
				   first->value, first->line);
	return problem_set(problem, second->line,
			   "port \"%s\" of \"%s\" is already used on line %d",
			   first->value, map->nodes[first->node].name,
			   first->line);
}

int wiring_check_map(const struct map *map, struct problem *problem)
{
	struct claim *claims =
		alloc_array(4 * map->link_count, sizeof(*claims));
	int count = list_claims(map, claims), result = 0;

	for (int i = 1; i < count && !result; i++)
		if (!by_subject(&claims[i - 1], &claims[i]))
			result = report_clash(map, &claims[i - 1], &claims[i],
					      problem);
	free(claims);
	return result;
}

void wiring_note_shared_port(struct map *map)
{
	struct claim *claims =
		alloc_array(4 * map->link_count, sizeof(*claims));
	int count = list_claims(map, claims);
	struct problem clash, note;

	for (int i = 1; i < count; i++) {
		if (claims[i].node == NONE ||
		    by_subject(&claims[i - 1], &claims[i]))
			continue;
		report_clash(map, &claims[i - 1], &claims[i], &clash);
		problem_set(&note, clash.line,
			    "%s, yet the two links count as disjoint",
			    clash.text);
		map_note(map, note.line, note.text);
		break;
	}
	free(claims);
}

bool wiring_is_port_number(const char *port)
{
	return !port[strspn(port, "0123456789")];
}

/* Flow syntax has no way to quote its own punctuation. */
static bool is_usable_port(const char *port)
{
	long number = strtol(port, NULL, 10);

	if (wiring_is_port_number(port))
		return number >= 1 && number <= MAX_PORT_NUMBER;
	for (; *port; port++)
		if (!isalnum((unsigned char)*port) && !strchr("_-.@+/", *port))
			return false;
	return true;
}

static int check_switch_port(const struct map *map, int link, int node,
			     struct problem *problem)
{
	const char *port = map_end(map, link, node)->port;

	if (!port)
		return problem_set(problem, map->links[link].line,
				   "flows need the port of \"%s\" on this link",
				   map->nodes[node].name);
	if (!is_usable_port(port))
		return problem_set(
			problem, map->links[link].line,
			"port \"%s\" cannot be written in a flow; give its "
			"OpenFlow number, 1 to %d",
			port, MAX_PORT_NUMBER);
	return 0;
}

static int check_mac(const struct map *map, int link, int node,
		     struct problem *problem)
{
	if (map_end(map, link, node)->mac)
		return 0;
	return problem_set(
		problem, map->links[link].line,
		"flows need the MAC address of \"%s\" on this link, as %s",
		map->nodes[node].name,
		map->links[link].end[0].node == node ? "a_mac" : "b_mac");
}

int wiring_check_path(const struct map *map, const struct path *path,
		      struct problem *problem)
{
	int last = path->length;

	if (check_mac(map, path->links[0], path->nodes[0], problem) ||
	    check_mac(map, path->links[last - 1], path->nodes[last], problem))
		return -1;
	for (int i = 1; i < last; i++)
		if (check_switch_port(map, path->links[i - 1], path->nodes[i],
				      problem) ||
		    check_switch_port(map, path->links[i], path->nodes[i],
				      problem))
			return -1;
	return 0;
}
