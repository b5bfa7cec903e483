/* Takes what waits on a port's socket, many packets to a system call. */
#ifndef OS_BATCH_H
#define OS_BATCH_H

#include "os/sockets.h"

/* The most that one read takes, so that a flood cannot starve the rest. */
#define BATCH_SIZE 16

struct batch;

struct batch *batch_create(void); /* NULL if out of memory. */
void batch_destroy(struct batch *b);

/*
 * Both return how many entries they put in @out, or -errno; -EAGAIN if nothing
 * waits. The bytes last until the next read.
 */
int batch_read_packets(struct batch *b, const struct sockets *s,
		       enum socket_role role, struct incoming out[BATCH_SIZE]);
/* Sent frames with their TX timestamps. */
int batch_read_stamps(struct batch *b, const struct sockets *s,
		      enum socket_role role, struct incoming out[BATCH_SIZE]);

#endif
