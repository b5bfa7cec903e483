/* Allocation that ends the program where it fails: a run cannot go on. */
#ifndef TOOLS_SIM_WORLD_MEMORY_H
#define TOOLS_SIM_WORLD_MEMORY_H

#include <stddef.h>

_Noreturn void sim_abort(const char *cause);

/* Zeroed. */
void *sim_allocate(size_t size);

/* Returns @array, moved if need be, with room for @count items. */
void *sim_reserve(void *array, size_t *capacity, size_t count, size_t size);

/* Starts out zeroed; free() its items. */
#define VECTOR(type)             \
	struct {                 \
		type *items;     \
		size_t count;    \
		size_t capacity; \
	}

#define vector_push(vector, item)                                             \
	((vector)->items = sim_reserve((vector)->items, &(vector)->capacity,  \
				       (vector)->count + 1,                   \
				       sizeof(__typeof__(*(vector)->items))), \
	 (vector)->items[(vector)->count++] = (item))

#endif
