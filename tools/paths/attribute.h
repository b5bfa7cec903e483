/* What a map can say about a link, under the same names in every format. */
#ifndef PATHS_ATTRIBUTE_H
#define PATHS_ATTRIBUTE_H

#include "tools/paths/map.h"

enum field {
	FIELD_UNKNOWN,
	FIELD_NODE,
	FIELD_PORT,
	FIELD_MAC,
	FIELD_IP,
	FIELD_ROLE,
	/* Each of these is the cost only in a map without any before it. */
	FIELD_COST,
	FIELD_WEIGHT,
	FIELD_MEASURE, /* "delay", "cost_us" and the like; only in tables. */
};

struct attribute {
	enum field field;
	int side; /* The end of the link, where the field has one. */
};

/* Ignores case and punctuation: "a_port", "Port A" and "tailport" are one. */
struct attribute attribute_named(const char *name);

/* Checks and stores @value. An empty one, or a node's name, changes nothing. */
int attribute_set(struct map *map, struct link *link,
		  struct attribute attribute, const char *value,
		  struct problem *problem);

int attribute_set_role(struct map *map, int node, const char *value, int line,
		       struct problem *problem);

#endif
