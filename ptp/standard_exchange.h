/*
 * `ptpsec_exchange standard`: measures a redundant path by ordinary Sync and
 * Delay_Req, with any master there that has our grandmaster.
 */
#ifndef PTP_STANDARD_EXCHANGE_H
#define PTP_STANDARD_EXCHANGE_H

#include "port.h"
#include "ptp/exchange.h"

/* Give it back with free(). NULL if out of memory. */
struct exchange *standard_exchange_create(struct port *port,
					  struct followed_master *master);

#endif
