/*
 * PTPsec on one clock: serves Meas to its slaves, and has its own rounds judged
 * by the defence and logged.
 */
#ifndef PTP_PROTECTION_H
#define PTP_PROTECTION_H

#include "ptp/rounds.h"
#include "ptp/tsproc.h"

struct protection_ops {
	/*
	 * A round is over. @sync is its Sync and @rectified the defence's
	 * sample; either may be NULL. True if a `master offset` or `rms` line
	 * was logged.
	 */
	bool (*round_judged)(void *clock, const struct transit *sync,
			     const struct offset_sample *rectified);
	void (*state_changed)(void *clock);
};

struct protection;

/* For a `ptpsec_mode` other than off. NULL if out of memory. */
struct protection *protection_create(struct timebase *timebase,
				     struct port *const *ports,
				     const struct tsproc *plain,
				     const struct protection_ops *ops,
				     void *clock);
void protection_destroy(struct protection *p); /* Accepts NULL. */

struct rounds *protection_rounds(struct protection *p);

/* The clock has @master behind @port, or has none if both are NULL. */
void protection_follow(struct protection *p, struct port *port,
		       const struct candidate *master);

/* Every message for this clock. True if nobody else has a use for it. */
bool protection_receive(struct protection *p, struct channel *ch,
			const struct received *rx);

void protection_clock_jumped(struct protection *p);
void protection_relearn(struct protection *p);

void protection_status(const struct protection *p, struct ptpsec_status *out);
/* Leaves @out alone for a port that carries no path. */
void protection_path_status(const struct protection *p, int port,
			    struct ptpsec_path_status *out);

#endif
