/* Tells the clock which of its ports the kernel's news of links concerns. */
#ifndef OS_LINK_WATCH_H
#define OS_LINK_WATCH_H

#include "clock.h"
#include "os/linux_host.h"

/* For when the host's netlink socket is ready. */
void link_watch_read(struct linux_host *host, struct clock *clock);

#endif
