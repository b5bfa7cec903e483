/* Asks the kernel about links, and hears when they change. */
#ifndef OS_NETLINK_H
#define OS_NETLINK_H

#include "os/link_message.h"

/* A socket that hears of links and addresses, or -errno. */
int netlink_subscribe(void);

/* Reads one datagram. False if news was lost, so anything may have changed. */
bool netlink_read(int fd,
		  void (*hear)(void *context, const struct link_message *link),
		  void *context);

/* False if there is no such link, or no netlink. */
bool netlink_query(int index, struct link_message *out);

#endif
