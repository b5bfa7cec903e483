/*
 * Numbers as spreadsheets write them. "1.200" and "1,200" may each be 1.2 or
 * 1200; the other numbers of the column have to tell.
 */
#ifndef PATHS_DECIMAL_H
#define PATHS_DECIMAL_H

#include <stdbool.h>

#define DECIMAL_UNKNOWN '\0'
#define DECIMAL_SIZE 64

/* '.' or ',' if @number proves that to be the decimal mark, else unknown. */
char decimal_mark_of(const char *number);

/*
 * Rewrites @number with a decimal point and no grouping, leaving whatever is
 * not a number as it is. False if it can be read two ways and @mark is unknown.
 */
bool decimal_rewrite(const char *number, char mark, char plain[DECIMAL_SIZE]);

#endif
