/* A simulated master and slave, joined by 10 us paths: eth0, eth1 and so on. */
#ifndef TESTS_UNIT_DEFENCE_RIG_H
#define TESTS_UNIT_DEFENCE_RIG_H

#include "tests/unit/transcript.h"
#include "tools/sim/sim.h"

#define US 1e3
#define MS 1e6

/* By then the slave has locked and learnt its baselines. */
#define SETTLED 100

/* What is left out gives two paths and default options. */
struct pair_setup {
	int paths;
	const char *both;  /* Lines for [global]. */
	const char *slave; /* More of them. */
	const char *master_keys;
	const char *slave_keys;
	bool separate_cards;
};

struct pair {
	struct sim *sim;
	struct sim_node *master;
	struct sim_node *slave;
	struct sim_link *links[MAX_PATHS];
};

/* Nothing has run yet. It lasts until the next call, which destroys it. */
const struct pair *pair_set_up(const struct pair_setup *setup);
#define pair_with(...) pair_set_up(&(struct pair_setup){ __VA_ARGS__ })

/* For cmocka: destroys the last pair. */
int pair_tear_down(void **state);

double pair_error(const struct pair *p);
double pair_peak_error(const struct pair *p, double seconds);

/* SET PTPSEC_BASELINE_NP, at the slave's @socket. */
void pair_relearn(const struct pair *p, enum local_socket socket);

#define assert_about(value, expected, tolerance) \
	assert_float_equal(value, expected, tolerance)
#define assert_state(pair, expected) \
	assert_string_equal(         \
		ptpsec_state_name(sim_status((pair)->slave).state), expected)
#define assert_verdict(pair, path, expected)                           \
	assert_string_equal(                                           \
		path_verdict_name(                                     \
			sim_path_status((pair)->slave, path).verdict), \
		expected)

#endif
