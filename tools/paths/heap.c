#include "tools/paths/heap.h"

#include <stdbool.h>
#include <stdlib.h>

#include "tools/paths/alloc.h"

static bool before(const struct heap_entry *a, const struct heap_entry *b)
{
	if (a->distance != b->distance)
		return a->distance < b->distance;
	return a->serial > b->serial;
}

void heap_push(struct heap *heap, int64_t distance, int vertex)
{
	struct heap_entry entry = { distance, heap->serial++, vertex };
	int hole = heap->count++;

	if (heap->count > heap->capacity) {
		heap->capacity = 2 * heap->count;
		heap->entries = must(reallocarray(heap->entries, heap->capacity,
						  sizeof(entry)));
	}
	while (hole > 0 && before(&entry, &heap->entries[(hole - 1) / 2])) {
		heap->entries[hole] = heap->entries[(hole - 1) / 2];
		hole = (hole - 1) / 2;
	}
	heap->entries[hole] = entry;
}

void heap_pop(struct heap *heap)
{
	struct heap_entry *entries = heap->entries;
	struct heap_entry last = entries[--heap->count];
	int hole = 0;

	for (int child = 1; child < heap->count; child = 2 * hole + 1) {
		if (child + 1 < heap->count &&
		    before(&entries[child + 1], &entries[child]))
			child++;
		if (!before(&entries[child], &last))
			break;
		entries[hole] = entries[child];
		hole = child;
	}
	entries[hole] = last;
}

void heap_clear(struct heap *heap)
{
	heap->count = 0;
	heap->serial = 0;
}

void heap_free(struct heap *heap)
{
	free(heap->entries);
}
