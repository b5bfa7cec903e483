#include "tools/paths/alloc.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tools/paths/problem.h"

#define FIRST_CAPACITY 16

void *must(void *pointer)
{
	if (pointer)
		return pointer;
	fputs(PROGRAM ": out of memory\n", stderr);
	exit(STATUS_TROUBLE);
}

void *alloc_array(size_t count, size_t size)
{
	return must(calloc(count ? count : 1, size));
}

char *alloc_copy(const char *text)
{
	return text ? must(strdup(text)) : NULL;
}

void *alloc_room(void *array, size_t count, size_t size)
{
	if (!array)
		return alloc_array(FIRST_CAPACITY, size);
	if (count < FIRST_CAPACITY || (count & (count - 1)))
		return array;
	return must(reallocarray(array, 2 * count, size));
}
