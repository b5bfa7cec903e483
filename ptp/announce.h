/* What this clock says about itself and its grandmaster. */
#ifndef PTP_ANNOUNCE_H
#define PTP_ANNOUNCE_H

#include "ptp/channel.h"

/* Sets the Announce body and the time flags of @m. */
void announce_describe(const struct instance *instance, struct msg *m);

/* To @to, or by multicast if that is NULL. */
void announce_send(struct channel *ch, uint16_t sequence, int log_interval,
		   const struct address *to);

#endif
