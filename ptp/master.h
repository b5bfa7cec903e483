/* Serving time: Announce, Sync and Follow_Up, and answers to Delay_Req. */
#ifndef PTP_MASTER_H
#define PTP_MASTER_H

#include "ptp/channel.h"

struct master {
	struct channel *channel;
	struct timer announce_timer;
	struct timer sync_timer;
	uint16_t announce_sequence;
	uint16_t sync_sequence;
	bool hybrid;
	struct log_limit log_limit;
};

/*
 * A Sync to an address that does not resolve holds the card's TX timestamp slot
 * until it times out. So a client goes first only while its Syncs do leave.
 */
struct sync_client {
	struct address address;
	bool was_reached;
	uint8_t unstamped; /* Syncs since the last that left. */
	struct instant next_try;
};

void master_init(struct master *m, struct channel *ch);

/* The multicast service. Starting again applies changed intervals. */
void master_start(struct master *m);
void master_stop(struct master *m);

/* These two send only if the port may serve. NULL for @to is multicast. */
void master_send_announce(struct master *m, uint16_t sequence, int log_interval,
			  const struct address *to);
void master_send_sync(struct master *m, uint16_t sequence, int log_interval,
		      struct sync_client *to);

/* A NetSync monitor's request is answered in any state. */
void master_answer_delay_req(struct master *m, const struct received *request);

#endif
