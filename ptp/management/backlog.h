/*
 * Replies on their way to local clients. A client's queue may hold only 10
 * datagrams, and one request can draw a reply from each of 64 ports. So those
 * that find it full wait here for a moment; then they are dropped.
 */
#ifndef PTP_MANAGEMENT_BACKLOG_H
#define PTP_MANAGEMENT_BACKLOG_H

#include "ptp/instance.h"

#define BACKLOG_SIZE 128
#define BACKLOG_PATIENCE_MS 250

struct backlog;

/* NULL if out of memory. */
struct backlog *backlog_create(struct instance *instance,
			       enum local_socket socket);
void backlog_destroy(struct backlog *b); /* Accepts NULL. */

/* As local_send(). Each client gets its replies in order. */
void backlog_send(struct backlog *b, const struct local_address *to,
		  const struct msg *m);

#endif
