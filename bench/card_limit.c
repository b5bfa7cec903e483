/*
 * How many slaves a card with one TX timestamp slot serves, by simulation.
 * Usage: bench-card_limit [SLAVES SLOT_US]
 */
#include <err.h>
#include <stdio.h>
#include <stdlib.h>

#include "bench/number.h"
#include "tools/sim/sim.h"

#define NODE_CONFIG                                          \
	"[global]\nlogging_level 3\nhybrid_e2e 1\n%s\n[a]\n" \
	"[b]\nptpsec_redundant 1\nptpsec_peer 10.1.0.1\n"
#define REDUNDANT_PORT 1
#define PATHS 2
#define SETTLE 35
#define MEASURE 8
#define USUAL_SLAVES 1000
#define MOST_SLAVES 20000
#define LEAST_SLOT_US 5
#define MOST_SLOT_US 9000

struct network {
	struct sim *sim;
	struct sim_link *links[PATHS];
	struct sim_node *master;
	struct sim_node *slaves[MOST_SLAVES];
	int count;
};

struct rounds {
	double answered;
	double all;
};

static struct sim_node *join(struct network *net, const char *role)
{
	struct sim_node *n = sim_add_nodef(net->sim, NODE_CONFIG, role);

	if (!n)
		exit(EXIT_FAILURE);
	for (int path = 0; path < PATHS; path++)
		sim_attach(net->links[path], n, path);
	return n;
}

static struct rounds rounds_so_far(const struct network *net)
{
	struct rounds sum = { 0 };

	for (int i = 0; i < net->count; i++) {
		struct ptpsec_path_status path =
			sim_path_status(net->slaves[i], REDUNDANT_PORT);

		sum.answered += (double)path.rounds_answered;
		sum.all += (double)(path.rounds_answered + path.rounds_lost);
	}
	return sum;
}

static int secure_slaves(const struct network *net)
{
	int count = 0;

	for (int i = 0; i < net->count; i++)
		count += sim_status(net->slaves[i]).state == PTPSEC_SECURE;
	return count;
}

static void measure(int slaves, int slot_us)
{
	struct network net = { .sim = sim_create(1), .count = slaves };
	struct rounds before, after;
	struct sim_card *card;

	for (int path = 0; path < PATHS; path++)
		net.links[path] = sim_add_segment(net.sim);
	net.master = join(&net, "priority1 100");
	card = sim_card(net.master, REDUNDANT_PORT);
	card->stamp_latency = (double)slot_us * NS_PER_US - card->send_latency;
	for (int i = 0; i < slaves; i++)
		net.slaves[i] = join(&net, "slaveOnly 1");
	sim_run(net.sim, SETTLE);
	before = rounds_so_far(&net);
	sim_run(net.sim, MEASURE);
	after = rounds_so_far(&net);
	printf("| %d | %d µs | %d ms | %.1f %% | %d |\n", slaves, slot_us,
	       slaves * slot_us / 1000,
	       100 * (after.answered - before.answered) /
		       (after.all - before.all),
	       secure_slaves(&net));
	sim_destroy(net.sim);
}

int main(int argc, char **argv)
{
	static const int slots_us[] = { 50, 500, 700, 1000, 2000 };

	if (argc != 1 && argc != 3)
		errx(EXIT_FAILURE, "give SLAVES and SLOT_US, or nothing");
	puts("| Slaves | Slot held | Card busy each second | Rounds answered | "
	     "Slaves SECURE |\n|---|---|---|---|---|");
	if (argc == 3)
		measure(number_of(argv[1], 1, MOST_SLAVES),
			number_of(argv[2], LEAST_SLOT_US, MOST_SLOT_US));
	for (size_t i = 0; argc == 1 && i < ARRAY_SIZE(slots_us); i++)
		measure(USUAL_SLAVES, slots_us[i]);
	return EXIT_SUCCESS;
}
