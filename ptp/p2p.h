/* The peer delay mechanism, both sides, and 802.1AS's asCapable. */
#ifndef PTP_P2P_H
#define PTP_P2P_H

#include "ptp/channel.h"
#include "servo/filter.h"

struct p2p_ops {
	/* The port's data set has the new delay; @raw is this one's own. */
	void (*measured)(void *owner, struct span raw);
	void (*capability_changed)(void *owner);
};

struct p2p_exchange {
	bool is_open;
	bool has_left;
	bool has_response;
	bool has_follow_up;
	bool has_other_responder;
	uint16_t sequence;
	struct port_id responder;
	struct instant t1, t2, t3, t4;
	struct span correction;
};

struct p2p {
	struct channel *channel;
	const struct p2p_ops *ops;
	void *owner;
	struct filter *filter;
	struct address peer_address; /* None for multicast. */
	struct timer timer;
	struct p2p_exchange exchange;
	struct port_id peer;
	/*
	 * With this peer: the exchanges, and the least delay of a full filter.
	 */
	uint64_t exchanges;
	struct span least_delay;
	unsigned int lost_in_a_row;
	unsigned int crowded_in_a_row;
	/* The exchange that the neighbour's rate is measured from. */
	struct instant rate_t3, rate_t4;
	uint64_t rate_exchanges;
	bool has_rate;
	struct log_limit log_limit;
};

/* False if out of memory. */
bool p2p_init(struct p2p *p, struct channel *ch, const struct p2p_ops *ops,
	      void *owner);
void p2p_release(struct p2p *p);

/* Requests, if the port's mechanism is P2P. Again applies a new interval. */
void p2p_start(struct p2p *p);
void p2p_stop(struct p2p *p);

/* Forgets the open exchange and the rate's start, as after a step. */
void p2p_clear(struct p2p *p);

/* Any of the three peer delay messages. */
void p2p_receive(struct p2p *p, const struct received *rx);

#endif
