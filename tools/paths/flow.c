/*
 * Successive shortest paths. Every sink starts from the same potentials, the
 * distances from the source, and each flow undoes only what it changed.
 */
#include "tools/paths/flow.h"

#include <stdlib.h>

#include "tools/paths/alloc.h"
#include "tools/paths/search.h"

struct flow {
	struct residual graph;
	struct search search;
	int source;
	int sink;

	struct mark *survey; /* The tree of shortest paths, if surveyed. */

	int *touched_edges;
	int touched_count;
	int *shifted_vertices;
	int shifted_count;
	bool *shifted;

	/* While splitting: by vertex, a chain of positions in touched_edges. */
	int *first_loaded;
	int *next_loaded;

	int *result;
	int result_count;
};

struct flow *flow_create(int vertex_count, int source)
{
	struct flow *flow = alloc_array(1, sizeof(*flow));

	flow->source = source;
	flow->graph.vertex_count = vertex_count;
	NEW(flow->graph.vertices, vertex_count);
	NEW(flow->shifted_vertices, vertex_count);
	NEW(flow->shifted, vertex_count);
	NEW(flow->first_loaded, vertex_count);
	for (int i = 0; i < vertex_count; i++)
		flow->graph.vertices[i] =
			(struct vertex){ .first_edge = { NO_EDGE, NO_EDGE } };
	search_init(&flow->search, &flow->graph);
	return flow;
}

void flow_destroy(struct flow *flow)
{
	search_free(&flow->search);
	free(flow->graph.vertices);
	free(flow->graph.edges);
	free(flow->survey);
	free(flow->touched_edges);
	free(flow->shifted_vertices);
	free(flow->shifted);
	free(flow->first_loaded);
	free(flow->next_loaded);
	free(flow->result);
	free(flow);
}

static int tail_of(const struct flow *flow, int edge)
{
	return flow->graph.edges[twin(edge)].head;
}

static void mark_ends(struct flow *flow, int edge, bool touched)
{
	flow->graph.vertices[flow->graph.edges[edge].head].touched = touched;
	flow->graph.vertices[tail_of(flow, edge)].touched = touched;
}

static void reset(struct flow *flow)
{
	struct edge *edges = flow->graph.edges;

	while (flow->touched_count) {
		int e = flow->touched_edges[--flow->touched_count];

		edges[e].open = edges[e].enabled;
		edges[e].touched = false;
		edges[twin(e)].open = false;
		mark_ends(flow, e, false);
	}
	while (flow->shifted_count) {
		int v = flow->shifted_vertices[--flow->shifted_count];

		flow->graph.vertices[v].potential =
			flow->survey ? flow->survey[v].distance : 0;
		flow->shifted[v] = false;
	}
}

static void add_edge(struct residual *graph, int tail, int head, int64_t cost)
{
	struct vertex *vertex = &graph->vertices[tail];
	bool forward = !is_twin(graph->edge_count);

	APPEND(graph->edges, graph->edge_count) = (struct edge){
		.cost = cost,
		.head = head,
		.next = vertex->first_edge[!forward],
		.open = forward,
		.enabled = forward,
	};
	vertex->first_edge[!forward] = graph->edge_count - 1;
	vertex->degree++;
}

void flow_add_arc(struct flow *flow, int tail, int head, int64_t cost)
{
	reset(flow);
	add_edge(&flow->graph, tail, head, cost);
	add_edge(&flow->graph, head, tail, -cost);
}

void flow_remove_last_arc(struct flow *flow)
{
	struct residual *graph = &flow->graph;

	reset(flow);
	for (int i = 0; i < 2; i++) {
		int edge = --graph->edge_count;
		struct vertex *tail = &graph->vertices[tail_of(flow, edge)];

		tail->first_edge[is_twin(edge)] = graph->edges[edge].next;
		tail->degree--;
	}
}

void flow_enable_arc(struct flow *flow, int arc, bool enabled)
{
	reset(flow);
	flow->graph.edges[2 * arc].enabled = enabled;
	flow->graph.edges[2 * arc].open = enabled;
}

void flow_survey(struct flow *flow)
{
	const struct front *front = &flow->search.forward;
	int64_t farthest = 0;

	reset(flow);
	search_all(&flow->search, flow->source);
	for (int i = 0; i < front->reached_count; i++)
		if (front->marks[front->reached[i]].distance > farthest)
			farthest = front->marks[front->reached[i]].distance;

	NEW(flow->survey, flow->graph.vertex_count);
	for (int v = 0; v < flow->graph.vertex_count; v++) {
		flow->survey[v] = front->marks[v].distance == UNREACHED
					  ? (struct mark){ farthest, NO_EDGE }
					  : front->marks[v];
		flow->graph.vertices[v].potential = flow->survey[v].distance;
	}
}

void flow_begin(struct flow *flow, int sink)
{
	reset(flow);
	flow->sink = sink;
}

static void close_edge(struct flow *flow, int edge)
{
	int forward = is_twin(edge) ? twin(edge) : edge;

	flow->graph.edges[edge].open = false;
	if (flow->graph.edges[forward].touched)
		return;
	flow->graph.edges[forward].touched = true;
	mark_ends(flow, forward, true);
	APPEND(flow->touched_edges, flow->touched_count) = forward;
}

void flow_block(struct flow *flow, int arc)
{
	close_edge(flow, 2 * arc);
}

bool flow_is_blocked(const struct flow *flow, int arc)
{
	const struct edge *edge = &flow->graph.edges[2 * arc];

	return edge[0].touched && !edge[0].open && !edge[1].open;
}

/* Sends a unit over the edges that @marks lead along from @vertex. */
static void push(struct flow *flow, const struct mark *marks, int vertex)
{
	while (marks[vertex].edge != NO_EDGE) {
		int edge = marks[vertex].edge;
		int head = flow->graph.edges[edge].head;

		close_edge(flow, edge);
		flow->graph.edges[twin(edge)].open = true;
		vertex = head == vertex ? tail_of(flow, edge) : head;
	}
}

static void shift_within(struct flow *flow, const struct front *front,
			 int64_t radius)
{
	for (int i = 0; i < front->reached_count; i++) {
		int v = front->reached[i];
		int64_t depth = radius - front->marks[v].distance;

		if (depth <= 0)
			continue;
		flow->graph.vertices[v].potential +=
			front->backward ? depth : -depth;
		if (!flow->shifted[v])
			flow->shifted_vertices[flow->shifted_count++] = v;
		flow->shifted[v] = true;
	}
}

/*
 * Two balls whose radii add up to the path's length cannot overlap. Shifting
 * only what is inside them brings the path's reduced cost to zero, so its
 * twins can open, and turns no other edge negative.
 */
static void shift_potentials(struct flow *flow)
{
	const struct search *search = &flow->search;
	int64_t radius = front_radius(&search->forward);

	if (radius > search->length)
		radius = search->length;
	shift_within(flow, &search->forward, radius);
	shift_within(flow, &search->backward, search->length - radius);
}

bool flow_augment(struct flow *flow)
{
	struct search *search = &flow->search;

	if (flow->survey && !flow->touched_count &&
	    flow->survey[flow->sink].edge != NO_EDGE) {
		push(flow, flow->survey, flow->sink);
		return true;
	}
	if (!search_between(search, flow->source, flow->sink))
		return false;
	shift_potentials(flow);
	push(flow, search->forward.marks, search->meeting);
	push(flow, search->backward.marks, search->meeting);
	return true;
}

void flow_split(struct flow *flow)
{
	free(flow->next_loaded);
	NEW(flow->next_loaded, flow->touched_count);
	flow->first_loaded[flow->source] = NO_EDGE;
	for (int i = flow->touched_count - 1; i >= 0; i--) {
		int edge = flow->touched_edges[i];
		int *first = &flow->first_loaded[tail_of(flow, edge)];

		/* Only the source's chain is followed to its end. */
		if (flow->graph.edges[twin(edge)].open) {
			flow->next_loaded[i] = *first;
			*first = i;
		}
	}
}

/* Costs are positive, so the flow has no cycle and no path repeats a vertex. */
int flow_next_path(struct flow *flow, const int **arcs)
{
	int vertex = flow->source;

	if (flow->first_loaded[vertex] == NO_EDGE)
		return 0;
	flow->result_count = 0;
	while (vertex != flow->sink) {
		int position = flow->first_loaded[vertex];
		int edge = flow->touched_edges[position];

		flow->first_loaded[vertex] = flow->next_loaded[position];
		APPEND(flow->result, flow->result_count) = edge / 2;
		vertex = flow->graph.edges[edge].head;
	}
	*arcs = flow->result;
	return flow->result_count;
}

int flow_cut(struct flow *flow, const int **arcs)
{
	const struct edge *edges = flow->graph.edges;
	const struct front *side = flow->search.backward.heap.count
					   ? &flow->search.forward
					   : &flow->search.backward;

	flow->result_count = 0;
	for (int i = 0; i < side->reached_count; i++) {
		int e = flow->graph.vertices[side->reached[i]]
				.first_edge[side->backward];

		for (; e != NO_EDGE; e = edges[e].next)
			if (edges[side->backward ? twin(e) : e].enabled &&
			    side->marks[edges[e].head].distance == UNREACHED)
				APPEND(flow->result, flow->result_count) =
					e / 2;
	}
	*arcs = flow->result;
	return flow->result_count;
}

int flow_sink_side(struct flow *flow, int wanted, const int **vertices)
{
	struct front *front = &flow->search.backward;

	while (front->reached_count < wanted &&
	       search_step(&flow->search, front))
		;
	*vertices = front->reached;
	return front->reached_count;
}
