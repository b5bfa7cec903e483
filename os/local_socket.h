/* UNIX datagram sockets. No call blocks; those that can fail give -errno. */
#ifndef OS_LOCAL_SOCKET_H
#define OS_LOCAL_SOCKET_H

#include <stddef.h>
#include <sys/types.h>

#include "base/address.h"

struct bound_socket {
	int fd; /* Negative if closed. */
	struct local_address name;
	ino_t inode; /* Of the file that we made. */
};

#define BOUND_SOCKET_CLOSED ((struct bound_socket){ .fd = -1 })

/*
 * Binds to @path, a file with the permissions @mode. It replaces a socket that
 * is there, but gives -EEXIST for any other file. An empty @path takes a free
 * abstract name. -EAFNOSUPPORT if the system has no UNIX sockets.
 */
int local_socket_open(struct bound_socket *s, const char *path, mode_t mode);

/* Removes the file, if it is still ours. Accepts a closed socket. */
void local_socket_close(struct bound_socket *s);

int local_socket_send(const struct bound_socket *s,
		      const struct local_address *to, const void *bytes,
		      size_t length);

/* The datagram's length, cut to @capacity. -EAGAIN if none waits. */
ssize_t local_socket_receive(const struct bound_socket *s,
			     struct local_address *from, void *buffer,
			     size_t capacity);

/* An unbound socket that is connected to @to, or -errno. */
int local_socket_connect(const struct local_address *to);

#endif
