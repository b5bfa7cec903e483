/*
 * The whole protocol core. The input is a script: it picks a network, and then
 * alternates one step of mischief with a pause in which timers and peers run.
 */
#include "tests/fuzz/harness.h"
#include "tests/fuzz/network/network.h"

/* A peer may ask for 1024 packets a second, so work is bounded by count. */
#define PACKET_BUDGET 3000
#define SLICE_SECONDS 0.5

/* A daemon that spins wakes a million times a second. */
#define MOST_WAKEUPS_PER_SLICE 50000

static uint64_t count_wakeups(const struct network *n)
{
	uint64_t sum = 0;

	for (int i = 0; i < n->node_count; i++)
		sum += sim_counters(n->nodes[i])->wakeups;
	return sum;
}

static void pause_for(struct network *n, double seconds)
{
	do {
		uint64_t before = count_wakeups(n);

		sim_run(n->sim, MIN(seconds, SLICE_SECONDS));
		REQUIRE(count_wakeups(n) - before < MOST_WAKEUPS_PER_SLICE);
		seconds -= SLICE_SECONDS;
	} while (seconds > 0 && n->packets < PACKET_BUDGET);
}

/* Several peers on a P2P link are a fault that the standard prescribes. */
static void check_no_port_went_down(const struct network *n)
{
	for (int i = 0; i < n->node_count && !n->hardware_failed; i++)
		REQUIRE(sim_log_count(n->nodes[i], "to FAULTY") ==
			sim_log_count(n->nodes[i], "(FT_BAD_PEER_NETWORK)"));
}

/* Before the election, just after it, or with the baselines learnt. */
static void warm_up(struct network *n, struct reader *script)
{
	static const double seconds[] = { 0, 8, 8, 45 };
	double chosen = seconds[pick(script, ARRAY_SIZE(seconds))];

	pause_for(n, chosen);
	if (chosen == 45)
		REQUIRE(sim_port(n->nodes[1], 0)->state == PORT_SLAVE);
}

int LLVMFuzzerTestOneInput(const uint8_t *input, size_t size)
{
	static const double pauses[] = { 0, 0, 1e-5, 0.01, 0.3, 1, 2, 5 };
	struct network *n = calloc(1, sizeof(*n));
	struct reader script = reader_of(input, size);

	n->sim = sim_create(1);
	network_build(n, &script);
	mischief_prepare(n);
	warm_up(n, &script);
	while (script.left && !script.overrun && n->packets < PACKET_BUDGET) {
		mischief_do(n, &script);
		pause_for(n, pauses[pick(&script, ARRAY_SIZE(pauses))]);
	}
	check_no_port_went_down(n);
	sim_stop(n->nodes[1]);
	sim_destroy(n->sim);
	keyring_destroy(n->keys);
	free(n);
	return 0;
}
