/* Finds cables that a map lists twice, which would promise a false path. */
#ifndef PATHS_MIRROR_H
#define PATHS_MIRROR_H

#include "tools/paths/map.h"

/*
 * One flag a link, set if it repeats an earlier one: between the same two
 * ports, or as the opposite arrow. The caller frees the flags.
 */
bool *mirror_find(const struct map *map);

/* Orders port names, either of which may be NULL. */
int port_compare(const char *a, const char *b);

#endif
