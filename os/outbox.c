#include "os/outbox.h"

#include <string.h>

static bool can_hold(const struct outbox *o, const struct outgoing *packet)
{
	return o->count < SOCKETS_MOST_AT_ONCE &&
	       packet->stamping == STAMP_NONE &&
	       packet->length <= OUTBOX_LONGEST;
}

static void hold(struct outbox *o, const struct outgoing *packet)
{
	struct held_packet *held = &o->held[o->count];
	struct outgoing *copy = &o->packets[o->count++];

	memcpy(held->bytes, packet->bytes, packet->length);
	if (packet->destination == TO_ADDRESS)
		held->address = *packet->address;
	*copy = *packet;
	copy->bytes = held->bytes;
	copy->address = &held->address;
}

int outbox_send(struct outbox *o, const struct sockets *s,
		const struct outgoing *packet)
{
	if (can_hold(o, packet)) {
		hold(o, packet);
		return 0;
	}
	outbox_flush(o, s);
	return sockets_send(s, packet);
}

void outbox_flush(struct outbox *o, const struct sockets *s)
{
	sockets_send_all(s, &o->packets[o->flushed], o->count - o->flushed,
			 &o->errors[o->flushed]);
	o->flushed = o->count;
}
