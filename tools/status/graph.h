/* The latest reports, drawn one to a column. */
#ifndef TOOLS_STATUS_GRAPH_H
#define TOOLS_STATUS_GRAPH_H

#include "tools/status/style.h"

#define GRAPH_COLUMNS 54

enum graph_line {
	GRAPH_ASYMMETRY,
	GRAPH_OFFSET,
	GRAPH_LINES
};

struct graph_point {
	enum health health;
	bool measured;
	struct span sizes[GRAPH_LINES];
};

/* Starts out zeroed. */
struct graph {
	size_t count;
	struct graph_point points[GRAPH_COLUMNS];
	struct span threshold;
};

void graph_add(struct graph *g, const struct report *r);
void graph_print(FILE *out, const struct style *style, const struct graph *g);

#endif
