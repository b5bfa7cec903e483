#include "tools/paths/search.h"

#include <stdlib.h>

#include "tools/paths/alloc.h"

static void front_init(struct front *front, int vertex_count)
{
	NEW(front->marks, vertex_count);
	NEW(front->reached, vertex_count);
	for (int i = 0; i < vertex_count; i++)
		front->marks[i].distance = UNREACHED;
}

static void front_free(struct front *front)
{
	free(front->marks);
	free(front->reached);
	heap_free(&front->heap);
}

static void front_clear(struct front *front)
{
	for (int i = 0; i < front->reached_count; i++)
		front->marks[front->reached[i]].distance = UNREACHED;
	front->reached_count = 0;
	front->work = 0;
	heap_clear(&front->heap);
}

int64_t front_radius(const struct front *front)
{
	return front->heap.count ? front->heap.entries[0].distance : UNREACHED;
}

/* Skips entries of vertices that have since been reached by a shorter way. */
static void front_drop_stale(struct front *front)
{
	while (front->heap.count &&
	       front->marks[front->heap.entries[0].vertex].distance <
		       front->heap.entries[0].distance)
		heap_pop(&front->heap);
}

void search_init(struct search *search, const struct residual *graph)
{
	*search = (struct search){ .graph = graph, .backward.backward = true };
	front_init(&search->forward, graph->vertex_count);
	front_init(&search->backward, graph->vertex_count);
}

void search_free(struct search *search)
{
	front_free(&search->forward);
	front_free(&search->backward);
}

static void reach(struct search *search, struct front *front, int vertex,
		  struct mark mark)
{
	const struct front *other =
		front->backward ? &search->forward : &search->backward;
	int64_t length = mark.distance + other->marks[vertex].distance;

	if (front->marks[vertex].distance == UNREACHED)
		front->reached[front->reached_count++] = vertex;
	front->marks[vertex] = mark;
	heap_push(&front->heap, mark.distance, vertex);
	if (length < search->length) {
		search->length = length;
		search->meeting = vertex;
	}
}

static void scan(struct search *search, struct front *front, int vertex,
		 bool twins)
{
	const struct vertex *vertices = search->graph->vertices;
	const struct edge *edges = search->graph->edges;
	int64_t start = front->marks[vertex].distance;

	for (int e = vertices[vertex].first_edge[twins]; e != NO_EDGE;
	     e = edges[e].next) {
		int edge = front->backward ? twin(e) : e;
		int neighbour = edges[e].head;
		int64_t drop, distance;

		if (!edges[edge].open)
			continue;
		drop = vertices[vertex].potential -
		       vertices[neighbour].potential;
		distance = start + edges[edge].cost +
			   (front->backward ? -drop : drop);
		if (distance < front->marks[neighbour].distance)
			reach(search, front, neighbour,
			      (struct mark){ distance, edge });
	}
}

bool search_step(struct search *search, struct front *front)
{
	int vertex;

	if (!front->heap.count)
		return false;
	vertex = front->heap.entries[0].vertex;
	heap_pop(&front->heap);
	scan(search, front, vertex, front->backward);
	if (search->graph->vertices[vertex].touched)
		scan(search, front, vertex, !front->backward);
	front->work += search->graph->vertices[vertex].degree;
	front_drop_stale(front);
	return true;
}

static void start(struct search *search, int source)
{
	front_clear(&search->forward);
	front_clear(&search->backward);
	search->length = UNREACHED;
	reach(search, &search->forward, source, (struct mark){ 0, NO_EDGE });
}

void search_all(struct search *search, int source)
{
	start(search, source);
	while (search_step(search, &search->forward))
		;
}

/* Counting the next vertex too keeps a hub from being scanned needlessly. */
static int64_t work_after_step(const struct search *search,
			       const struct front *front)
{
	return front->work +
	       search->graph->vertices[front->heap.entries[0].vertex].degree;
}

bool search_between(struct search *search, int source, int sink)
{
	struct front *forward = &search->forward, *backward = &search->backward;

	start(search, source);
	reach(search, backward, sink, (struct mark){ 0, NO_EDGE });
	/* The sink goes first, so its own arcs are the cut if they are one. */
	search_step(search, backward);
	while (front_radius(forward) + front_radius(backward) <
	       search->length) {
		bool behind = work_after_step(search, forward) <
			      work_after_step(search, backward);

		search_step(search, behind ? forward : backward);
	}
	return search->length < UNREACHED;
}
