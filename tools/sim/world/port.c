/* A node's interfaces and their addresses. */
#include <stdio.h>

#include "tools/sim/world/world.h"

#define SPEED_MBPS 1000

struct address sim_address(enum transport transport, unsigned int node,
			   int port)
{
	uint8_t high = node >> 8;
	uint8_t low = node & 0xff;

	if (transport == TRANSPORT_UDP4)
		return (struct address){ transport,
					 4,
					 { 10, port, high, low } };
	if (transport == TRANSPORT_UDP6)
		return (struct address){
			transport, 16, { 0xfd, 0, 0, port, [14] = high, low }
		};
	return (struct address){ transport,
				 MAC_LENGTH,
				 { 2, 0, 0, port, high, low } };
}

static int clock_of(const struct config *c, int port)
{
	if (config_int(c, GLOBAL, OPT_TIME_STAMPING) == STAMPING_SOFTWARE)
		return SYSTEM_CLOCK;
	if (config_int(c, port, OPT_PTPSEC_REDUNDANT))
		return port ? port : config_port_count(c);
	return config_int(c, port, OPT_BOUNDARY_CLOCK_JBOD) ? port : 0;
}

static void join_groups(struct sim_port *p, enum transport transport)
{
	static const enum option_id options[][TO_ADDRESS] = {
		[TRANSPORT_UDP4] = { OPT_PTP_DST_IPV4, OPT_P2P_DST_IPV4 },
		[TRANSPORT_UDP6] = { OPT_PTP_DST_IPV6, OPT_P2P_DST_IPV6 },
		[TRANSPORT_L2] = { OPT_PTP_DST_MAC, OPT_P2P_DST_MAC },
	};

	for (int group = 0; group < TO_ADDRESS; group++) {
		const char *text = config_string(p->node->config, p->index,
						 options[transport][group]);

		if (!address_parse(transport, text, &p->groups[group]))
			sim_abort("a multicast group is no address");
	}
}

void sim_port_init(struct sim_node *n, int index)
{
	enum transport transport =
		config_int(n->config, index, OPT_NETWORK_TRANSPORT);
	struct sim_port *p = &n->ports[index];
	struct interface *i = &p->interface;

	p->node = n;
	p->index = index;
	snprintf(i->name, sizeof(i->name), "%s",
		 config_port_name(n->config, index));
	memcpy(i->mac, sim_address(TRANSPORT_L2, n->number, index).bytes,
	       MAC_LENGTH);
	i->address = sim_address(transport, n->number, index);
	i->clock = clock_of(n->config, index);
	i->card = index;
	i->link_up = true;
	i->speed_mbps = SPEED_MBPS;
	join_groups(p, transport);
	/* So that a Sync meets the same noise whatever else is being sent. */
	for (int type = 0; type < MSG_TYPE_COUNT; type++)
		p->noise[type] = noise_stream(n->rng.state,
					      index * MSG_TYPE_COUNT + type);
}

struct sim_port *node_port(const struct sim_node *n, int port)
{
	if (port < 0 || port >= n->port_count)
		sim_abort("the node has no such port");
	return &n->ports[port];
}

struct interface *sim_interface(struct sim_node *n, int port)
{
	return &node_port(n, port)->interface;
}

void sim_interface_changed(struct sim_node *n, int port)
{
	struct event e = {
		.time = n->sim->now,
		.kind = EVENT_LINK_CHANGE,
		.node = n,
		.port = node_port(n, port)->index,
	};

	if (n->daemon)
		events_add(&n->sim->events, &e);
}
