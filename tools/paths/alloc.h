/* Allocation that ends the program, with a message, when memory runs out. */
#ifndef PATHS_ALLOC_H
#define PATHS_ALLOC_H

#include <stddef.h>

#include "base/util.h"

/* Returns @pointer, the result of some allocation, if it is not NULL. */
void *must(void *pointer) __attribute__((returns_nonnull));

/* Zeroed; @count may be 0. */
void *alloc_array(size_t count, size_t size) __attribute__((returns_nonnull));

/* A copy of @text; NULL for NULL. */
char *alloc_copy(const char *text);

/*
 * Makes room for element number @count. @array starts as NULL and only ever
 * grows through this call, which tells its capacity from @count.
 */
void *alloc_room(void *array, size_t count, size_t size)
	__attribute__((returns_nonnull));

#define NEW(pointer, count) ((pointer) = alloc_array(count, sizeof(*(pointer))))

/* The next element of a growing array, for assignment. */
#define APPEND(array, count)                                     \
	(*((array) = alloc_room(array, count, sizeof(*(array))), \
	   &(array)[(count)++]))

#define COUNT_OF(array) ((int)ARRAY_SIZE(array))

#endif
