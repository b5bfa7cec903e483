/*
 * Dijkstra's search on reduced costs, from both ends at once. When there is no
 * path, it has explored little more than the smaller side of the cut.
 */
#ifndef PATHS_SEARCH_H
#define PATHS_SEARCH_H

#include "tools/paths/heap.h"
#include "tools/paths/residual.h"

#define UNREACHED (INT64_MAX / 4)

struct mark {
	int64_t distance;
	int edge; /* On the way from the source, or on the way to the sink. */
};

struct front {
	bool backward;
	struct mark *marks;
	int *reached;
	int reached_count;
	struct heap heap;
	int64_t work;
};

struct search {
	const struct residual *graph;
	struct front forward;
	struct front backward;
	int64_t length; /* Of the best path so far. */
	int meeting;	/* A vertex on it that both fronts reached. */
};

void search_init(struct search *search, const struct residual *graph);
void search_free(struct search *search);

/* Finds a shortest path, or returns false with one front exhausted. */
bool search_between(struct search *search, int source, int sink);

/* Marks, in the forward front, everything that @source reaches. */
void search_all(struct search *search, int source);

/* Scans the nearest vertex of @front; false if none is left. */
bool search_step(struct search *search, struct front *front);

/* The distance of the vertex that is next; UNREACHED if exhausted. */
int64_t front_radius(const struct front *front);

#endif
