/* Linux capabilities. A set has the bit of each one's number. */
#ifndef OS_CAPABILITIES_H
#define OS_CAPABILITIES_H

#include "config.h"

#define GRANT_ADVICE "run as root, or grant that capability"

/* What it takes to steer the clock, and to reopen the ports after a fault. */
uint32_t capabilities_needed(const struct config *config);

/* Names those of @set that we lack, in one line, if there are any. */
void capabilities_name_missing(uint32_t set, const struct log *log);

/* No program that we could start gets any. Needs CAP_SETPCAP to do anything. */
void capabilities_empty_bounding_set(void);

/* Gives up all but those of @set for good. 0 or -errno. */
int capabilities_keep(uint32_t set);

#endif
