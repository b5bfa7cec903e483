/* Tells the service manager, if there is one, how we are: sd_notify(3). */
#ifndef OS_NOTIFIER_H
#define OS_NOTIFIER_H

#include "clock.h"

struct notifier {
	int fd;		      /* Negative if nobody listens. */
	struct span watchdog; /* Its timeout; 0 if there is none. */
	bool told_ready;
	char status[256];
};

void notifier_open(struct notifier *n, const struct log *log);

/* The longest that may pass between two updates. */
struct span notifier_period(const struct notifier *n);

/* The first says READY; each feeds the watchdog and renews the STATUS. */
void notifier_update(struct notifier *n, struct clock *clock,
		     const struct config *config);

/* Says STOPPING, if it has said READY. */
void notifier_close(struct notifier *n);

#endif
