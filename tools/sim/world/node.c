/* Making nodes from configuration text, and looking into them. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "ptp/auth.h"
#include "tools/sim/world/world.h"

static bool configure(struct sim_node *n, const char *text)
{
	n->log = (struct log){ LEVEL_INFO, journal_write, n };
	n->config = config_create(&n->log);
	if (!n->config)
		sim_abort("out of memory");
	if (!config_parse(n->config, "configuration", text, strlen(text)) ||
	    !config_finish(n->config))
		return false;
	n->log.level = config_int(n->config, GLOBAL, OPT_LOGGING_LEVEL);
	n->port_count = config_port_count(n->config);
	return n->port_count > 0;
}

static void add_ports(struct sim_node *n)
{
	n->ports = sim_allocate(n->port_count * sizeof(*n->ports));
	for (int i = n->port_count - 1; i >= 0; i--) {
		sim_port_init(n, i);
		if (!config_int(n->config, i, OPT_PTPSEC_REDUNDANT))
			n->main_clock = n->ports[i].interface.clock;
	}
}

/* All but its machine. */
static struct sim_node *node_create(struct sim *s, const char *config)
{
	struct sim_node *n = sim_allocate(sizeof(*n));

	n->sim = s;
	n->number = s->nodes.count + 1;
	n->host = (struct host){ &sim_host_ops, n };
	n->rng = noise_stream(s->seed, (uint64_t)n->number << 32);
	if (n->number >= STRANGER)
		sim_abort("too many nodes");
	if (!configure(n, config)) {
		fputs(sim_log_text(n), stderr);
		node_destroy(n);
		return NULL;
	}
	add_ports(n);
	vector_push(&s->nodes, n);
	return n;
}

void node_destroy(struct sim_node *n)
{
	if (n->machine && n->machine->daemons.items[0] == n)
		machine_destroy(n->machine);
	keyring_destroy(n->keys);
	config_destroy(n->config);
	free(n->journal.items);
	free(n->found_line);
	free(n->datagrams.items);
	free(n->ports);
	free(n);
}

static void make_perfect(struct sim_node *n, int clock)
{
	*sim_crystal(n, clock) = (struct sim_crystal){ 0 };
	sim_set_clock_offset(n, clock, 0);
}

struct sim_node *sim_add_node(struct sim *s, const char *config)
{
	struct sim_node *n = node_create(s, config);

	if (!n)
		return NULL;
	n->machine = machine_create(s, n->number, n->port_count + 1);
	vector_push(&n->machine->daemons, n);
	if (n->number == 1) {
		make_perfect(n, SYSTEM_CLOCK);
		make_perfect(n, n->main_clock);
	}
	return n;
}

struct sim_node *sim_add_nodef(struct sim *s, const char *format, ...)
{
	struct sim_node *n;
	va_list arguments;
	char *config;
	int length;

	va_start(arguments, format);
	length = vasprintf(&config, format, arguments);
	va_end(arguments);
	if (length < 0)
		sim_abort("out of memory");
	n = sim_add_node(s, config);
	free(config);
	return n;
}

struct sim_node *sim_add_daemon(struct sim_node *first, const char *config)
{
	struct sim_node *n = node_create(first->sim, config);

	if (!n)
		return NULL;
	n->machine = first->machine;
	vector_push(&n->machine->daemons, n);
	for (int i = 0; i < n->port_count; i++)
		if (node_port(first, i)->link)
			sim_attach(first->ports[i].link, n, i);
	return n;
}

bool sim_set_keys(struct sim_node *n, const char *sa_file)
{
	if (n->daemon)
		sim_abort("keys are set while the daemon is stopped");
	keyring_destroy(n->keys);
	n->keys = keyring_parse("sa_file", sa_file, strlen(sa_file), &n->log);
	return n->keys != NULL;
}

const struct sim_counters *sim_counters(const struct sim_node *n)
{
	return &n->counters;
}

struct clock *sim_daemon(const struct sim_node *n)
{
	if (!n->daemon) {
		fputs(sim_log_text(n), stderr);
		sim_abort("the node's daemon is not running");
	}
	return n->daemon;
}

const struct instance *sim_data_sets(const struct sim_node *n)
{
	return clock_data_sets(sim_daemon(n));
}

const struct port_ds *sim_port(const struct sim_node *n, int port)
{
	return &sim_data_sets(n)->ports[node_port(n, port)->index];
}

struct ptpsec_status sim_status(const struct sim_node *n)
{
	struct ptpsec_status status;

	clock_ptpsec_status(sim_daemon(n), &status);
	return status;
}

struct ptpsec_path_status sim_path_status(const struct sim_node *n, int port)
{
	struct ptpsec_path_status status;

	clock_ptpsec_path_status(sim_daemon(n), node_port(n, port)->index,
				 &status);
	return status;
}
