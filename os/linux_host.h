/* base/host.h on Linux. os/loop.h listens to the descriptors in here. */
#ifndef OS_LINUX_HOST_H
#define OS_LINUX_HOST_H

#include "os/host_port.h"
#include "os/management_sockets.h"

struct linux_host {
	struct host host; /* For the protocol code. */
	const struct log *log;
	struct log_limit complaints;
	struct clocks *clocks;
	struct exporter *exporter;
	struct management_sockets local;
	int netlink; /* Negative if there is none. */
	int armed_leap;
	/* Set when a port is opened or closed; the loop clears it. */
	bool sockets_changed;
	int port_count;
	struct host_port ports[];
};

/* Opens all but the ports' sockets. NULL after logging all that is amiss. */
struct linux_host *linux_host_create(const struct config *config,
				     const struct log *log);
void linux_host_destroy(struct linux_host *h); /* Accepts NULL. */

#endif
