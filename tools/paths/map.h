/* A network map: named nodes, and undirected links that may be parallel. */
#ifndef PATHS_MAP_H
#define PATHS_MAP_H

#include <stdbool.h>

#include "tools/paths/problem.h"

#define MAP_MAX_MIB 32
#define MAP_MAX_BYTES ((size_t)MAP_MAX_MIB << 20)
#define MAP_MAX_NODES 100000
#define MAP_MAX_LINKS 500000
#define MAP_MAX_NAME 1000
#define MAP_MAX_NOTES 8

/* In place of the index of a node or a link. */
#define NONE (-1)

enum role {
	ROLE_UNSTATED,
	ROLE_SWITCH,
	ROLE_HOST, /* Paths may end here, but not pass through. */
};

struct node {
	char *id;
	char *label; /* NULL if it has none. */
	const char
		*name; /* The label if that names only this node, or the id. */
	enum role role;
	int degree;
	int *links;
};

/* The strings are NULL where the map is silent. */
struct link_end {
	int node;
	char *port;
	char *mac; /* Lower case, with colons. */
	char *ips; /* Canonical addresses, separated by spaces. */
};

struct link {
	struct link_end end[2];
	double cost;
	int line;
	bool directed; /* Drawn as an arrow from end[0]. */
};

struct map {
	struct node *nodes;
	int node_count;
	int host_count;
	struct link *links;
	int link_count;

	/* What a reader skipped or merged, for the user to check. */
	struct problem notes[MAP_MAX_NOTES];
	int note_count;

	int *slots; /* Hash table of node indexes, by id. */
	int slot_count;
	int *incidence; /* Holds every node's links. */
};

struct map *map_create(void);
void map_destroy(struct map *map); /* Accepts NULL. */

/* The node with this @id, added if new; -1 past a limit. */
int map_add_node(struct map *map, const char *id, int line,
		 struct problem *problem);

/* A link of cost 1, valid until the next one is added; NULL past the limit. */
struct link *map_add_link(struct map *map, int a, int b, int line,
			  struct problem *problem);

/* Only the first line with the same @text is noted. */
void map_note(struct map *map, int line, const char *text);

/*
 * Call once all is added. Drops loops, merges the two halves of a link that is
 * listed from both ends, and fills in each node's name, role and links.
 */
void map_finish(struct map *map);

/* A finished copy without ports and addresses, plus links between @pairs. */
struct map *map_extend(const struct map *map, const int *pairs, int pair_count);

/* The node with this @id, or NONE. */
int map_find_id(const struct map *map, const char *id);

/* The end of @link at @node, and the node at its other end. */
const struct link_end *map_end(const struct map *map, int link, int node);
int map_across(const struct map *map, int link, int node);

#endif
