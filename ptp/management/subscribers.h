/* The programs that have asked to be told of events. */
#ifndef PTP_MANAGEMENT_SUBSCRIBERS_H
#define PTP_MANAGEMENT_SUBSCRIBERS_H

#include "ptp/management/data.h"

#define MAX_SUBSCRIBERS 128

struct subscribers;

/* NULL if out of memory. */
struct subscribers *subscribers_create(struct instance *instance);
void subscribers_destroy(struct subscribers *s); /* Accepts NULL. */

/*
 * Adds, renews or, without events, removes @who. False if there is no room: a
 * subscriber that still has its socket is never pushed out.
 */
bool subscribers_set(struct subscribers *s, struct port_id who,
		     const struct local_address *address,
		     const struct subscription *wanted);

/* With the seconds that are left. All zero for a stranger. */
struct subscription subscribers_get(struct subscribers *s, struct port_id who);

bool subscribers_want(const struct subscribers *s, unsigned int event);

/* Sends the management TLV in @tlv to all who want @event. */
void subscribers_push(struct subscribers *s, unsigned int event,
		      uint16_t source_port, const struct writer *tlv);

#endif
