/* The best master clock algorithm: IEEE 1588 9.3, and G.8275's variant. */
#ifndef PTP_BMC_H
#define PTP_BMC_H

#include "ptp/fsm.h"

/* A master on offer: what it announces, and where that was heard. */
struct candidate {
	struct announce_body announce;
	uint8_t time_flags;
	uint8_t local_priority;
	struct port_id sender;
	struct port_id receiver;
	struct address address;
};

/* Positive if @a wins, negative if @b does. Any candidate beats NULL. */
int bmc_compare(enum comparison rule, const struct candidate *a,
		const struct candidate *b);

/* Whether the choice between masters could tell @a from @b. */
bool bmc_offers_differ(const struct announce_body *a,
		       const struct announce_body *b);

/*
 * The recommended state of a port, as an event, from the clock's @own offer,
 * the @best of all ports and the best of this one. The last two may be NULL.
 */
enum port_event bmc_recommend(enum comparison rule, const struct candidate *own,
			      const struct candidate *best,
			      const struct candidate *port_best,
			      enum port_state state);

#endif
