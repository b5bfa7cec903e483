/* How much faster than real time the simulator runs, by CPU time. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "tools/sim/sim.h"

#define NODE_CONFIG "[global]\nlogging_level 4\nhybrid_e2e 1\n%s\n[a]\n%s"
#define REDUNDANT_PORT "[b]\nptpsec_redundant 1\n"
#define WARM_UP 60

struct load {
	int slaves;
	int paths;
	double seconds;
};

static double cpu_seconds(void)
{
	return (double)clock() / CLOCKS_PER_SEC;
}

static struct sim_node *join(struct sim *s, struct sim_link **links, int paths,
			     const char *role)
{
	struct sim_node *n = sim_add_nodef(s, NODE_CONFIG, role,
					   paths > 1 ? REDUNDANT_PORT : "");

	if (!n)
		exit(EXIT_FAILURE);
	for (int path = 0; path < paths; path++)
		sim_attach(links[path], n, path);
	return n;
}

static void measure(const struct load *load)
{
	struct sim *s = sim_create(1);
	struct sim_link *links[] = { sim_add_segment(s), sim_add_segment(s) };
	struct sim_node *master = join(s, links, load->paths, "priority1 100");
	struct sim_node *last = master;
	double start;

	for (int i = 0; i < load->slaves; i++)
		last = join(s, links, load->paths, "slaveOnly 1");
	sim_run(s, WARM_UP);
	start = cpu_seconds();
	sim_run(s, load->seconds);
	printf("%6d %5d %15.0f %11.0f ns\n", load->slaves, load->paths,
	       load->seconds / (cpu_seconds() - start),
	       sim_error(last, master));
	sim_destroy(s);
}

int main(void)
{
	static const struct load loads[] = {
		{ 1, 1, 86400 },
		{ 1, 2, 86400 },
		{ 50, 2, 3600 },
		{ 1000, 2, 60 },
	};

	puts("slaves paths times real time    final error");
	for (size_t i = 0; i < ARRAY_SIZE(loads); i++)
		measure(&loads[i]);
	return EXIT_SUCCESS;
}
