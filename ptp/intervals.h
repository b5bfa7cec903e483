/*
 * 802.1AS message interval requests, which slow a link down once it is stable.
 */
#ifndef PTP_INTERVALS_H
#define PTP_INTERVALS_H

#include "ptp/channel.h"
#include "servo/discipline.h"

struct interval_requests {
	struct channel *channel;
	bool was_stable;
	struct instant in_effect_by;
	uint64_t syncs_before; /* Received by then. */
};

/* These two return true if they changed an interval in the port's data set. */
bool intervals_obey(struct channel *ch, const struct msg *signaling);
/* After each sample. @log_sync_interval is what the master sends at. */
bool intervals_follow_servo(struct interval_requests *r, enum servo_state state,
			    int log_sync_interval);

#endif
