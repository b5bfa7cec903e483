/* Which frames a card stamps: one setting, shared with all other programs. */
#ifndef OS_HWTSTAMP_H
#define OS_HWTSTAMP_H

#include "config.h"

/* Sets the card up as `hwts_filter` says. 0, or -errno after logging why. */
int hwtstamp_enable(const char *interface, const struct config *config,
		    int port, const struct log *log);

/* Whether the card says that it takes no TX or no RX timestamps. */
bool hwtstamp_is_switched_off(const char *interface);

#endif
