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

/* So that a forged leap second flag takes effect. */
#define SHORTLY_BEFORE_MIDNIGHT (20834 * 86400 - 60)

#define PACKETS_ONLY 0x80

#define RECOVERY_SECONDS 90
#define OBSERVED_SECONDS 10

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
	for (int i = 0; i < n->node_count && !n->may_fault; i++)
		REQUIRE(sim_log_count(n->nodes[i], "to FAULTY") ==
			sim_log_count(n->nodes[i], "(FT_BAD_PEER_NETWORK)"));
}

/* Before the election, just after it, or with the baselines learnt. */
static void warm_up(struct network *n, size_t choice)
{
	static const double seconds[] = { 0, 8, 8, 45 };
	double chosen = seconds[choice % ARRAY_SIZE(seconds)];

	pause_for(n, chosen);
	if (chosen == 45)
		REQUIRE(sim_port(n->nodes[1], 0)->state == PORT_SLAVE);
}

/* A slave rightly keeps a better master that it hears on a redundant path. */
static bool bypasses_boundary_clock(const struct network *n)
{
	return n->node_count > 2 &&
	       sim_data_sets(n->nodes[2])->type == CLOCK_BC &&
	       sim_data_sets(n->nodes[1])->current.steps_removed == 1;
}

/* Once the mischief is over, the slave must follow its master again. */
static void check_recovery(struct network *n)
{
	const struct instance *slave = sim_data_sets(n->nodes[1]);
	struct ptpsec_status status;
	struct instant last_sync;

	n->tampering.packets_left = 0;
	for (int i = 0; i < n->link_count; i++)
		sim_end_attacks(n->links[i]);
	n->packets = 0;
	pause_for(n, RECOVERY_SECONDS);
	last_sync = slave->last_ingress;
	pause_for(n, OBSERVED_SECONDS);
	if (n->packets >= PACKET_BUDGET || bypasses_boundary_clock(n))
		return;
	REQUIRE(slave->parent.grandmaster ==
		sim_data_sets(n->nodes[0])->own.identity);
	REQUIRE(slave->last_ingress.ns != last_sync.ns);
	status = sim_status(n->nodes[1]);
	REQUIRE(status.mode == PTPSEC_OFF ||
		status.paths_answering == status.paths_configured);
}

int LLVMFuzzerTestOneInput(const uint8_t *input, size_t size)
{
	static const double pauses[] = { 0, 0, 1e-5, 0.01, 0.3, 1, 2, 5 };
	struct network *n = calloc(1, sizeof(*n));
	struct reader script = reader_of(input, size);
	size_t mode;

	n->sim = sim_create(1);
	sim_set_date(n->sim, SHORTLY_BEFORE_MIDNIGHT);
	network_build(n, &script);
	mischief_prepare(n);
	mode = reader_take(&script, 1);
	n->packets_only = mode & PACKETS_ONLY;
	warm_up(n, mode);
	while (script.left && !script.overrun && n->packets < PACKET_BUDGET) {
		mischief_do(n, &script);
		pause_for(n, pauses[pick(&script, ARRAY_SIZE(pauses))]);
	}
	if (!n->may_fault && !n->reconfigured)
		check_recovery(n);
	check_no_port_went_down(n);
	sim_stop(n->nodes[1]);
	sim_destroy(n->sim);
	keyring_destroy(n->keys);
	free(n);
	return 0;
}
