/* What went wrong, in words for the user. */
#ifndef PATHS_PROBLEM_H
#define PATHS_PROBLEM_H

#include "base/util.h"

#define PROGRAM "ptpsec-paths"

enum status {
	STATUS_OK,
	STATUS_TOO_FEW_PATHS,
	STATUS_TROUBLE,
};

struct problem {
	int line; /* Of the map; 0 if no line is to blame. */
	char text[512];
};

/* Fills in @problem and returns -1. */
int problem_set(struct problem *problem, int line, const char *format, ...)
	PRINTF_LIKE(3, 4);

/* One line on standard error. @file may be NULL. */
void problem_print(const struct problem *problem, const char *file);

#endif
