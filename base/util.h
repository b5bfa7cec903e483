/* Small macros that C lacks. */
#ifndef BASE_UTIL_H
#define BASE_UTIL_H

#define ARRAY_SIZE(array) (sizeof(array) / sizeof((array)[0]))

/* These evaluate their arguments twice. */
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define CLAMP(value, low, high) MIN(MAX(value, low), high)

#define PRINTF_LIKE(format_at, first_at) \
	__attribute__((format(printf, format_at, first_at)))

#endif
