/* Receiving time: pairs each Sync with its Follow_Up, in either order. */
#ifndef PTP_SYNC_H
#define PTP_SYNC_H

#include "ptp/channel.h"
#include "ptp/transit.h"

/* Several, since a delayed Sync may come after later Follow_Ups. */
#define SYNC_PAIRS 8

struct sync_pair {
	bool has_sync;
	bool has_follow_up;
	bool finished;
	struct instant forget_at;
	struct transit transit;
};

struct sync_receiver {
	struct channel *channel;
	/* The master's, from its multicast Syncs or its grant. */
	int8_t log_interval;
	bool log_interval_is_known;
	struct follow_up_info info;
	struct sync_pair pairs[SYNC_PAIRS];
	/* The last Sync that was accepted, for the replay check. */
	struct transit last;
	struct instant last_counts_until;
	struct log_limit log_limit;
};

/* Forgets half pairs, as after a step or a change of master. */
void sync_receiver_clear(struct sync_receiver *s);

/* Takes a Sync or a Follow_Up. True if that completes @out. */
bool sync_receive(struct sync_receiver *s, const struct received *rx,
		  struct transit *out);

/* The master's Sync interval, or this port's own until that is known. */
int sync_log_interval(const struct sync_receiver *s);
void sync_set_log_interval(struct sync_receiver *s, int log_interval);

#endif
