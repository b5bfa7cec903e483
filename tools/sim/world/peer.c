/* Packets that no daemon sent: those of a peer that the caller plays. */
#include "tools/sim/world/world.h"

static size_t encode(const struct msg *m, uint8_t bytes[MSG_MAX_LENGTH])
{
	size_t length = msg_encode(m, bytes, MSG_MAX_LENGTH);

	if (!length)
		sim_abort("the message is too long");
	return length;
}

void sim_inject(struct sim_node *n, int port, const void *bytes, size_t length,
		const struct address *source)
{
	enum transport transport = node_port(n, port)->groups[0].transport;
	struct event e = {
		.time = n->sim->now,
		.kind = EVENT_ARRIVAL,
		.node = n,
		.port = port,
		.frame = frame_create(n->sim, bytes, length),
	};

	e.frame->source =
		source ? *source : sim_address(transport, STRANGER, port);
	events_add(&n->sim->events, &e);
}

void sim_inject_msg(struct sim_node *n, int port, const struct msg *m)
{
	uint8_t bytes[MSG_MAX_LENGTH];

	sim_inject(n, port, bytes, encode(m, bytes), NULL);
}

static enum destination group_of(enum msg_type type)
{
	bool peer_delay = type == MSG_PDELAY_REQ || type == MSG_PDELAY_RESP ||
			  type == MSG_PDELAY_RESP_FOLLOW_UP;

	return peer_delay ? TO_PEER_GROUP : TO_PRIMARY_GROUP;
}

void sim_send(struct sim_node *n, int port, const struct msg *m,
	      const struct address *to)
{
	uint8_t bytes[MSG_MAX_LENGTH];
	struct outgoing packet = {
		.bytes = bytes,
		.length = encode(m, bytes),
		.destination = to ? TO_ADDRESS : group_of(m->type),
		.address = to,
	};

	card_send(node_port(n, port), &packet);
}
