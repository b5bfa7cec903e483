/* Finds the node that a user means. */
#ifndef PATHS_LOOKUP_H
#define PATHS_LOOKUP_H

#include "tools/paths/map.h"

/* The node with this id, or else the only one with this label; -1 if none. */
int lookup_node(const struct map *map, const char *name,
		struct problem *problem);

/*
 * Reports @name as unknown, with the nearest name of a node that is flagged in
 * @eligible (all, if that is NULL). Returns -1.
 */
int lookup_fail(const struct map *map, const char *name, const bool *eligible,
		int line, struct problem *problem);

/* Notes the first two ids that differ only in case or in a full stop. */
void lookup_note_lookalikes(struct map *map);

#endif
