/* Reads a map in any of the supported formats. */
#ifndef PATHS_READ_H
#define PATHS_READ_H

#include <stddef.h>

#include "tools/paths/map.h"

enum map_format {
	MAP_FORMAT_DETECT,
	MAP_FORMAT_DOT,
	MAP_FORMAT_GRAPHML,
	MAP_FORMAT_TABLE,
};

/* A finished map from a file's bytes, or NULL and @problem. */
struct map *read_map(const void *bytes, size_t size, enum map_format format,
		     struct problem *problem);

/* The same from the file at @path; "-" is standard input. */
struct map *read_map_file(const char *path, enum map_format format,
			  struct problem *problem);

/*
 * The readers behind these. Each adds to an unfinished @map from @text, which
 * is UTF-8 with "\n" between lines. GraphML declares its own encoding unless
 * @encoding is given.
 */
int read_dot(struct map *map, const char *text, struct problem *problem);
int read_table(struct map *map, const char *text, struct problem *problem);
int read_graphml(struct map *map, const char *bytes, size_t size,
		 const char *encoding, struct problem *problem);

#endif
