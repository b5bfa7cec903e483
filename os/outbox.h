/*
 * Holds the answers to one batch of packets, so that they leave in one system
 * call. Event messages are never held.
 */
#ifndef OS_OUTBOX_H
#define OS_OUTBOX_H

#include "os/sockets.h"

#define OUTBOX_LONGEST 192

struct held_packet {
	struct address address;
	uint8_t bytes[OUTBOX_LONGEST];
};

struct outbox {
	int count;
	int flushed;
	struct outgoing packets[SOCKETS_MOST_AT_ONCE];
	int errors[SOCKETS_MOST_AT_ONCE]; /* Of those flushed: 0 or -errno. */
	struct held_packet held[SOCKETS_MOST_AT_ONCE];
};

static inline void outbox_empty(struct outbox *o)
{
	o->count = o->flushed = 0;
}

/*
 * As sockets_send(), but 0 for a packet that it holds. One that it cannot hold
 * leaves after those that it does, so the order is kept.
 */
int outbox_send(struct outbox *o, const struct sockets *s,
		const struct outgoing *packet);

void outbox_flush(struct outbox *o, const struct sockets *s);

#endif
