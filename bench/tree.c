/* Error and bound at each depth of a tree of boundary clocks, by simulation. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "tools/sim/sim.h"

#define DEPTH 5
#define CHILDREN 2
#define NODES 63 /* Node i has the children 2i + 1 and 2i + 2. */

#define SETTLE 300
#define MEASURE 400
#define SAMPLES_A_SECOND 4
#define ATTACK_NS 500e3
#define I210_RESOLUTION 8

#define GLOBALS "[global]\nlogging_level 3\nhybrid_e2e 1\npriority1 %d\n"
#define UP "[up]\n[up-redundant]\nptpsec_redundant 1\n"
#define DOWN "[down]\nmasterOnly 1\n[down-redundant]\nptpsec_redundant 1\n"
#define PATHS 2

struct tree {
	struct sim *sim;
	struct sim_node *nodes[NODES];
	struct sim_link *below[NODES][PATHS];
};

struct level {
	double squares;
	double samples;
	double peak;
	double own_bound;
	double summed_bound;
	int nodes_in_state;
	int nodes;
};

static int parent_of(int node)
{
	return (node - 1) / CHILDREN;
}

static int depth_of(int node)
{
	int depth = 0;

	for (; node; node = parent_of(node))
		depth++;
	return depth;
}

static void plug(struct sim_link *link, struct sim_node *n, int port)
{
	sim_card(n, port)->resolution = I210_RESOLUTION;
	sim_attach(link, n, port);
}

static void add_node(struct tree *t, int node, const char *mode)
{
	bool is_leaf = depth_of(node) == DEPTH;
	struct sim_node *n = sim_add_nodef(
		t->sim, GLOBALS "ptpsec_mode %s\n%s%s", node ? 128 : 1, mode,
		node ? UP : "", is_leaf ? "" : DOWN);
	int port = 0;

	if (!n)
		exit(EXIT_FAILURE);
	t->nodes[node] = n;
	for (int path = 0; node && path < PATHS; path++)
		plug(t->below[parent_of(node)][path], n, port++);
	for (int path = 0; !is_leaf && path < PATHS; path++) {
		t->below[node][path] = sim_add_segment(t->sim);
		plug(t->below[node][path], n, port++);
	}
}

/* Returns how many errors lie outside the sum of the bounds above them. */
static int sample(struct tree *t, struct level *levels)
{
	double summed[NODES] = { 0 };
	int outside = 0;

	for (int node = 1; node < NODES; node++) {
		struct level *l = &levels[depth_of(node)];
		double error = fabs(sim_error(t->nodes[node], t->nodes[0]));
		double bound = (double)sim_status(t->nodes[node]).bound.ns;

		summed[node] = summed[parent_of(node)] + bound;
		outside += error > summed[node];
		l->squares += error * error;
		l->samples++;
		l->peak = fmax(l->peak, error);
		l->own_bound = fmax(l->own_bound, bound);
		l->summed_bound = fmax(l->summed_bound, summed[node]);
	}
	return outside;
}

/* Returns how many errors lay outside their summed bounds. */
static int run(const char *mode, bool is_attacked, struct level *levels)
{
	struct tree t = { .sim = sim_create(1) };
	int outside = 0;

	for (int node = 0; node < NODES; node++)
		add_node(&t, node, mode);
	sim_run(t.sim, SETTLE);
	for (int node = 0; is_attacked && t.below[node][0]; node++)
		sim_delay(t.below[node][0], .direction = SIM_DOWN,
			  .delay = ATTACK_NS);
	for (int i = 0; i < MEASURE * SAMPLES_A_SECOND; i++) {
		sim_run(t.sim, 1.0 / SAMPLES_A_SECOND);
		outside += sample(&t, levels);
	}
	for (int node = 1; node < NODES; node++) {
		struct level *l = &levels[depth_of(node)];

		l->nodes++;
		l->nodes_in_state +=
			sim_status(t.nodes[node]).state ==
			(is_attacked ? PTPSEC_ATTACK : PTPSEC_SECURE);
	}
	sim_destroy(t.sim);
	return outside;
}

int main(void)
{
	struct level quiet[1 + DEPTH] = { 0 };
	struct level attacked[1 + DEPTH] = { 0 };
	struct level unprotected[1 + DEPTH] = { 0 };
	int outside =
		run("mitigate", false, quiet) + run("mitigate", true, attacked);

	run("detect", true, unprotected);
	puts("| Hops | SECURE | rms error | Peak error | Own bound | "
	     "Summed bound | Attacked: ATTACK | Attacked: peak | "
	     "Attacked: peak, only detecting |\n"
	     "|---|---|---|---|---|---|---|---|---|");
	for (int depth = 1; depth <= DEPTH; depth++) {
		const struct level *q = &quiet[depth];

		printf("| %d | %d/%d | %.0f ns | %.0f ns | %.1f µs | %.1f µs | "
		       "%d/%d | %.0f ns | %.0f µs |\n",
		       depth, q->nodes_in_state, q->nodes,
		       sqrt(q->squares / q->samples), q->peak,
		       q->own_bound / NS_PER_US, q->summed_bound / NS_PER_US,
		       attacked[depth].nodes_in_state, q->nodes,
		       attacked[depth].peak,
		       unprotected[depth].peak / NS_PER_US);
	}
	printf("\nErrors beyond their summed bound, when mitigating: %d\n",
	       outside);
	return outside ? EXIT_FAILURE : EXIT_SUCCESS;
}
