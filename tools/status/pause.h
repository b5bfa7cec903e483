/* Waiting between two looks at the daemon. */
#ifndef TOOLS_STATUS_PAUSE_H
#define TOOLS_STATUS_PAUSE_H

#include <poll.h>

#include "base/util.h"
#include "os/signals.h"
#include "os/timespec.h"

#define LONGEST_NAP_MS 200

/* On the monotonic clock. False as soon as a signal asks to stop. */
static inline bool pause_until(struct instant end)
{
	while (!signals_ask_to_stop()) {
		int64_t ms = instant_diff(end, monotonic_now()).ns / NS_PER_MS;

		if (ms <= 0)
			return true;
		poll(NULL, 0, (int)MIN(ms, LONGEST_NAP_MS));
	}
	return false;
}

#endif
