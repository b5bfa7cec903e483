/* End-to-end and peer-to-peer transparent clocks: forwarding and correcting. */
#ifndef PTP_TRANSPARENT_H
#define PTP_TRANSPARENT_H

#include "port.h"

struct transparent;

/* @ports are all the clock's, and outlive it. NULL if out of memory. */
struct transparent *transparent_create(struct instance *instance,
				       struct port *const *ports);
void transparent_destroy(struct transparent *t); /* Accepts NULL. */

/* Every message of any domain. True if the clock itself must not act on it. */
bool transparent_forward(struct transparent *t, struct channel *ingress,
			 const struct received *rx);

#endif
