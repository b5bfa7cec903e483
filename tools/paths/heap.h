/* A queue of vertices by distance. Of equals, the newest comes out first. */
#ifndef PATHS_HEAP_H
#define PATHS_HEAP_H

#include <stdint.h>

struct heap_entry {
	int64_t distance;
	int serial;
	int vertex;
};

/* Starts zeroed. entries[0] is the nearest while count is not 0. */
struct heap {
	struct heap_entry *entries;
	int count;
	int capacity;
	int serial;
};

void heap_push(struct heap *heap, int64_t distance, int vertex);
void heap_pop(struct heap *heap);
void heap_clear(struct heap *heap);
void heap_free(struct heap *heap);

#endif
