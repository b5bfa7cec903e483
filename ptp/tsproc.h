/* Plain PTP's arithmetic: the path delay, its filter, and the offset. */
#ifndef PTP_TSPROC_H
#define PTP_TSPROC_H

#include "ptp/instance.h"
#include "ptp/transit.h"
#include "servo/discipline.h"
#include "servo/filter.h"

struct tsproc {
	const struct instance *instance;
	struct filter *filter;
	bool has_sync;
	bool has_delay_req;
	bool has_delay;
	struct transit sync;
	struct transit delay_req;
	struct span filtered;
	struct span raw;
};

/* False if out of memory. */
bool tsproc_init(struct tsproc *t, const struct instance *instance);
void tsproc_release(struct tsproc *t);

/* For a new master: all is forgotten, and the delay is `initial_delay`. */
void tsproc_reset(struct tsproc *t);
/* After a step: the timestamps go, the delay stays. */
void tsproc_forget_times(struct tsproc *t);

void tsproc_take_sync(struct tsproc *t, const struct transit *sync);
/* True if that gave a new delay. */
bool tsproc_take_delay_req(struct tsproc *t, const struct transit *delay_req);
/* A delay from elsewhere: the peer delay, or 0 without a mechanism. */
void tsproc_set_delay(struct tsproc *t, struct span filtered, struct span raw);

struct offset_sample tsproc_sample(const struct tsproc *t,
				   const struct transit *sync);

#endif
