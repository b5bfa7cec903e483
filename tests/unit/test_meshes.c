/* Random networks that lose and regain clocks, against shortest paths. */
#include "base/rng.h"
#include "tests/unit/witness.h"

#define CLOCKS 8
#define PORTS 2
#define SEGMENTS 6
#define UNREACHED CLOCKS
#define CHANGES 4
#define NETWORKS 12
#define SETTLING 90

struct mesh {
	struct sim *sim;
	struct rng rng;
	struct sim_node *nodes[CLOCKS];
	int segment_of[CLOCKS][PORTS];
	int rank[CLOCKS]; /* Its priority2; no two are equal. */
};

static int pick(struct mesh *m, int choices)
{
	return (int)(rng_uniform(&m->rng) * choices) % choices;
}

static void build(struct mesh *m, uint64_t seed, const char *options)
{
	struct sim_link *segments[SEGMENTS];

	*m = (struct mesh){ .sim = sim_create(seed), .rng = { seed } };
	for (int i = 0; i < SEGMENTS; i++)
		segments[i] = sim_add_segment(m->sim);
	for (int i = 0; i < CLOCKS; i++) {
		int first = pick(m, SEGMENTS);

		m->rank[i] = pick(m, 30) * CLOCKS + i;
		m->segment_of[i][0] = first;
		m->segment_of[i][1] =
			(first + 1 + pick(m, SEGMENTS - 1)) % SEGMENTS;
		m->nodes[i] = sim_add_nodef(
			m->sim,
			"[global]\nlogging_level 5\nlogAnnounceInterval -1\n"
			"logSyncInterval 2\nlogMinDelayReqInterval 2\n"
			"priority2 %d\n%s\n[a]\n[b]\n",
			m->rank[i], options);
		for (int port = 0; port < PORTS; port++)
			sim_attach(segments[m->segment_of[i][port]],
				   m->nodes[i], port);
	}
}

static bool are_neighbours(const struct mesh *m, int a, int b)
{
	for (int i = 0; i < PORTS * PORTS; i++) {
		if (m->segment_of[a][i / PORTS] == m->segment_of[b][i % PORTS])
			return sim_is_running(m->nodes[a]) &&
			       sim_is_running(m->nodes[b]);
	}
	return false;
}

static void measure_steps(const struct mesh *m, int from, int steps[CLOCKS])
{
	for (int i = 0; i < CLOCKS; i++)
		steps[i] = i == from ? 0 : UNREACHED;
	for (int round = 0; round < CLOCKS; round++) {
		for (int i = 0; i < CLOCKS * CLOCKS; i++) {
			int a = i / CLOCKS, b = i % CLOCKS;

			if (are_neighbours(m, a, b))
				steps[b] = MIN(steps[b], steps[a] + 1);
		}
	}
}

static void assert_follows_the_best_in_reach(const struct mesh *m, int clock)
{
	const struct instance *found = sim_data_sets(m->nodes[clock]);
	int steps[CLOCKS], best = clock;

	measure_steps(m, clock, steps);
	for (int i = 0; i < CLOCKS; i++) {
		if (steps[i] != UNREACHED && m->rank[i] < m->rank[best])
			best = i;
	}
	assert_int_equal(found->parent.grandmaster, NODE_ID(best + 1));
	assert_int_equal(found->current.steps_removed, steps[best]);
}

static void assert_one_master(const struct mesh *m, int segment)
{
	int ports = 0, masters = 0;

	for (int i = 0; i < CLOCKS * PORTS; i++) {
		struct sim_node *n = m->nodes[i / PORTS];

		if (m->segment_of[i / PORTS][i % PORTS] != segment ||
		    !sim_is_running(n))
			continue;
		ports++;
		masters += port_state_is_master(sim_port(n, i % PORTS)->state);
	}
	assert_int_equal(masters, ports > 0);
}

static void assert_settles(struct mesh *m)
{
	sim_run(m->sim, SETTLING);
	for (int i = 0; i < CLOCKS; i++)
		sim_log_clear(m->nodes[i]);
	sim_run(m->sim, 10);
	for (int i = 0; i < CLOCKS; i++) {
		assert_null(sim_log_find(m->nodes[i], "RS_"));
		assert_null(sim_log_find(m->nodes[i], "TIMEOUT"));
		if (sim_is_running(m->nodes[i]))
			assert_follows_the_best_in_reach(m, i);
	}
	for (int i = 0; i < SEGMENTS; i++)
		assert_one_master(m, i);
}

static void every_mesh_becomes_a_tree(void **state)
{
	for (int seed = 1; seed <= NETWORKS; seed++) {
		struct mesh m;

		build(&m, seed, *state);
		assert_settles(&m);
		for (int i = 0; i < CHANGES; i++) {
			struct sim_node *n = m.nodes[pick(&m, CLOCKS)];

			if (sim_is_running(n))
				sim_kill(n);
			else
				assert_true(sim_start(n));
			assert_settles(&m);
		}
		sim_destroy(m.sim);
	}
}

#define UNDER(options)                                               \
	{                                                            \
		.name = "every mesh becomes a tree under " #options, \
		.test_func = every_mesh_becomes_a_tree,              \
		.initial_state = (char[])                            \
		{                                                    \
			options                                      \
		}                                                    \
	}

static const struct CMUnitTest tests[] = {
	UNDER("maxStepsRemoved 10"),
	UNDER("path_trace_enabled 1"),
	UNDER("maxStepsRemoved 10\ndataset_comparison G.8275.x"),
	UNDER("path_trace_enabled 1\nannounceReceiptTimeout 8"),
};

int main(void)
{
	return cmocka_run_group_tests(tests, NULL, NULL);
}
