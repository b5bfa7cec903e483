/* The slave's side of the Meas / Meas_Fup exchange on one path. */
#ifndef REDUNDANT_H
#define REDUNDANT_H

#include "ptp/exchange.h"

/*
 * On @path 0 it measures the way up alone, in place of a Delay_Req. Give it
 * back with free(). NULL if out of memory.
 */
struct exchange *redundant_create(struct channel *ch, unsigned int path,
				  struct followed_master *master);

#endif
