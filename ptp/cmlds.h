/* COMMON_P2P: takes the peer delay from another instance on this host. */
#ifndef PTP_CMLDS_H
#define PTP_CMLDS_H

#include "ptp/p2p.h"

struct cmlds {
	struct channel *channel;
	const struct p2p_ops *ops;
	void *owner;
	struct timer timer;
	struct instant renew_at;
	uint16_t sequence;
	unsigned int silent_intervals;
};

void cmlds_init(struct cmlds *c, struct channel *ch, const struct p2p_ops *ops,
		void *owner);

/* Subscribes, if the port's mechanism is COMMON_P2P. */
void cmlds_start(struct cmlds *c);
void cmlds_stop(struct cmlds *c);

/* A datagram from the port's client socket. */
void cmlds_receive(struct cmlds *c, const uint8_t *bytes, size_t length);

#endif
