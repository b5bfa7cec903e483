/* UNIX sockets: between the daemons of one machine, and to the caller. */
#include <errno.h>

#include "tools/sim/world/world.h"

#define LOCAL_LATENCY 10000

/* NULL if the daemon has not bound @socket. */
static const char *bound_path(const struct sim_node *n, int socket)
{
	int port = socket - LOCAL_CMLDS;

	if (socket == LOCAL_READ_WRITE)
		return config_string(n->config, GLOBAL, OPT_UDS_ADDRESS);
	if (socket == LOCAL_READ_ONLY)
		return config_string(n->config, GLOBAL, OPT_UDS_RO_ADDRESS);
	if (!node_port(n, port)->open ||
	    config_int(n->config, port, OPT_DELAY_MECHANISM) !=
		    DELAY_COMMON_P2P)
		return NULL;
	return config_string(n->config, port, OPT_CMLDS_CLIENT_ADDRESS);
}

static bool is_bound_to(const struct sim_node *n, int socket,
			const struct local_address *name)
{
	const char *path = bound_path(n, socket);

	return path && strlen(path) == strnlen(name->path, name->length) &&
	       !strncmp(path, name->path, name->length);
}

/* Fills in the node and the socket of @e. False if no daemon has @name. */
static bool find_receiver(const struct machine *m,
			  const struct local_address *name, struct event *e)
{
	for (size_t i = 0; i < m->daemons.count; i++) {
		e->node = m->daemons.items[i];
		for (e->port = 0; e->port < LOCAL_CMLDS + e->node->port_count;
		     e->port++)
			if (is_bound_to(e->node, e->port, name))
				return true;
	}
	return false;
}

static void keep_for_caller(struct sim_node *n, int socket,
			    const struct local_address *to,
			    const uint8_t *bytes, size_t length)
{
	struct sim_datagram d = { socket, *to, length, { 0 } };

	memcpy(d.bytes, bytes, length);
	vector_push(&n->datagrams, d);
}

int node_send_local(void *node, int socket, const struct local_address *to,
		    const uint8_t *bytes, size_t length)
{
	struct sim_node *n = node;
	const char *source = bound_path(n, socket);
	struct event e = {
		.time = sim_after(n->sim, LOCAL_LATENCY),
		.kind = EVENT_RECEIVE_LOCAL,
	};

	if (!source || n->killed)
		return -EBADF;
	if (length > MSG_MAX_LENGTH)
		return -EMSGSIZE;
	if (!find_receiver(n->machine, to, &e)) {
		keep_for_caller(n, socket, to, bytes, length);
		return 0;
	}
	if (!e.node->daemon && e.node != n)
		return -ENOENT;
	e.frame = frame_create(n->sim, bytes, length);
	e.frame->local_source = source;
	events_add(&n->sim->events, &e);
	return 0;
}

void sim_inject_local(struct sim_node *n, int socket, const void *bytes,
		      size_t length)
{
	struct event e = {
		.time = n->sim->now,
		.kind = EVENT_RECEIVE_LOCAL,
		.node = n,
		.port = socket,
		.frame = frame_create(n->sim, bytes, length),
	};

	e.frame->local_source = SIM_CLIENT_PATH;
	process_input(&e);
	frame_release(e.frame);
}

bool sim_take_local(struct sim_node *n, struct sim_datagram *out)
{
	if (n->datagrams_taken == n->datagrams.count) {
		n->datagrams_taken = 0;
		n->datagrams.count = 0;
		return false;
	}
	*out = n->datagrams.items[n->datagrams_taken++];
	return true;
}
