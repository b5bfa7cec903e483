/* Steps in setting a socket up, which say what went wrong. */
#ifndef OS_SOCKET_OPTION_H
#define OS_SOCKET_OPTION_H

#include <sys/socket.h>

#include "os/sockets.h"

/*
 * Logs that @action failed with errno, and that it takes @capability (or NULL)
 * if that is why. Returns -errno.
 */
int setup_failed(const struct sockets_setup *setup, const char *action,
		 const char *capability);

static inline int set_int_option(int fd, int level, int option, int value)
{
	return setsockopt(fd, level, option, &value, sizeof(value));
}

#endif
