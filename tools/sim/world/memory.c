#include "tools/sim/world/memory.h"

#include <stdio.h>
#include <stdlib.h>

_Noreturn void sim_abort(const char *cause)
{
	fprintf(stderr, "simulator: %s\n", cause);
	abort();
}

void *sim_allocate(size_t size)
{
	void *memory = calloc(1, size);

	if (!memory)
		sim_abort("out of memory");
	return memory;
}

void *sim_reserve(void *array, size_t *capacity, size_t count, size_t size)
{
	void *larger;

	if (count <= *capacity)
		return array;
	larger = reallocarray(array, 2 * count, size);
	if (!larger)
		sim_abort("out of memory");
	*capacity = 2 * count;
	return larger;
}
