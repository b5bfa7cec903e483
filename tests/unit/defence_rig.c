#include "tests/unit/defence_rig.h"

#include <stdio.h>

static struct pair current;

static const char *or_nothing(const char *text)
{
	return text ? text : "";
}

static struct sim_node *add_node(const struct pair_setup *setup, int paths,
				 const char *role, const char *more,
				 const char *keys)
{
	char ports[MAX_PATHS * 32] = "[eth0]\n";
	struct sim_node *n;

	for (int path = 1; path < paths; path++)
		snprintf(ports + strlen(ports), sizeof(ports) - strlen(ports),
			 "[eth%d]\nptpsec_redundant 1\n", path);
	n = sim_add_nodef(current.sim, "[global]\n%s%s%s%s", role,
			  or_nothing(setup->both), or_nothing(more), ports);
	assert_non_null(n);
	for (int path = 1; path < paths && !setup->separate_cards; path++)
		sim_interface(n, path)->clock = sim_main_clock(n);
	if (keys)
		assert_true(sim_set_keys(n, keys));
	return n;
}

const struct pair *pair_set_up(const struct pair_setup *setup)
{
	int paths = setup->paths ? setup->paths : 2;

	pair_tear_down(NULL);
	current.sim = sim_create(1);
	current.master = add_node(setup, paths, "priority1 100\n", NULL,
				  setup->master_keys);
	current.slave = add_node(setup, paths, "slaveOnly 1\n", setup->slave,
				 setup->slave_keys);
	for (int path = 0; path < paths; path++)
		current.links[path] =
			sim_connect(current.master, path, current.slave, path);
	return &current;
}

int pair_tear_down(void **state)
{
	(void)state;
	if (current.sim)
		sim_destroy(current.sim);
	current = (struct pair){ 0 };
	return 0;
}

double pair_error(const struct pair *p)
{
	return sim_error(p->slave, p->master);
}

double pair_peak_error(const struct pair *p, double seconds)
{
	return sim_peak_error(p->slave, p->master, seconds);
}

void pair_relearn(const struct pair *p, enum local_socket socket)
{
	static const uint8_t tlv[] = { 0, 1, 0, 4, 0xd5, 0xe2, 0, 0 };
	const struct msg set = { .type = MSG_MANAGEMENT,
				 .peer = ANY_PORT,
				 .management.action = ACTION_SET,
				 .tlvs = tlv,
				 .tlvs_length = sizeof(tlv) };
	uint8_t bytes[MSG_MAX_LENGTH];

	sim_inject_local(p->slave, socket, bytes,
			 msg_encode(&set, bytes, sizeof(bytes)));
}
