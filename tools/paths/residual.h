/* The residual graph that flow.c changes and search.c explores. */
#ifndef PATHS_RESIDUAL_H
#define PATHS_RESIDUAL_H

#include <stdbool.h>
#include <stdint.h>

#define NO_EDGE (-1)

/* Arc n is edge 2n. Its twin, edge 2n + 1, opens to take its unit back. */
struct edge {
	int64_t cost;
	int head;
	int next; /* The next edge of its kind with the same tail. */
	bool open;
	bool enabled;
	bool touched; /* Listed to be reset before the next flow. */
};

struct vertex {
	/* Makes cost + tail's potential - head's >= 0 on every open edge. */
	int64_t potential;
	int first_edge[2]; /* Of its arcs, and of its twins. */
	int degree;
	bool touched; /* If not, no open twin starts or ends here. */
};

struct residual {
	struct vertex *vertices;
	struct edge *edges;
	int vertex_count;
	int edge_count;
};

static inline int twin(int edge)
{
	return edge ^ 1;
}

static inline bool is_twin(int edge)
{
	return edge & 1;
}

#endif
