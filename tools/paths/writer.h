/*
 * An output format. Routes arrive one at a time and are gone after the call,
 * because all the paths of a large map need not fit in memory together.
 */
#ifndef PATHS_WRITER_H
#define PATHS_WRITER_H

#include <stdio.h>

#include "tools/paths/mend.h"

struct report {
	FILE *out;
	const struct map *map;
	const struct request *request;
	/* These two are known by the time of end(). */
	int short_count; /* Slaves with fewer paths than required. */
	struct suggestion suggestion;
};

struct writer {
	const char *name;
	bool configures_nodes; /* It honours request.only_node. */

	/* Returns the state for the other two. @report outlives it. */
	void *(*begin)(const struct report *report);
	void (*add)(void *state, const struct route *route);
	/* Frees the state. If it fails, it has written nothing. */
	int (*end)(void *state, struct problem *problem);
};

extern const struct writer text_writer, json_writer, dot_writer, ovs_writer,
	ptp4l_writer;

/* The suggested links as "#" comments, for configuration formats. */
void report_comment_on_shortfall(const struct report *report);

/* A node's name as a JSON string, which is safe inside a comment. */
void report_put_name(const struct report *report, int node);

#endif
