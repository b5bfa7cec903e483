/* Where a plan goes. A file is replaced whole, or not at all. */
#ifndef PATHS_OUTPUT_H
#define PATHS_OUTPUT_H

#include <stdbool.h>
#include <stdio.h>

#include "tools/paths/problem.h"

struct output {
	FILE *stream;
	const char *name; /* For messages. */
	char *target;	  /* The file to replace, or NULL. */
	bool spooled;	  /* Held back from a terminal that shows progress. */
};

/* Standard output if @path is NULL. One may be open at a time. */
int output_open(struct output *output, const char *path,
		struct problem *problem);

/* Either of these closes it. */
int output_commit(struct output *output, struct problem *problem);
void output_abandon(struct output *output);

/* Removes an unfinished file. Safe in a signal handler. */
void output_remove_draft(void);

#endif
