/*
 * The two UDP sockets that all played slaves share. A failure ends the program.
 */
#ifndef BENCH_LOAD_WIRE_H
#define BENCH_LOAD_WIRE_H

#include <netinet/in.h>

#include "msg.h"

#define WIRE_BATCH 64
#define WIRE_LONGEST 256

struct wire {
	int event;
	int general;
};

struct wire wire_open(void);

/* At most WIRE_BATCH messages, all event or all general, in one system call. */
void wire_send(const struct wire *w, const struct msg *messages, int count,
	       struct in_addr to);

/* @arrival is the kernel's stamp, on CLOCK_REALTIME. */
typedef void wire_handler(void *context, const struct msg *m,
			  struct instant arrival);

/* Hands over all that waits. */
void wire_drain(const struct wire *w, wire_handler *handler, void *context);

#endif
