/* The answers to one management request. Private to the server. */
#ifndef PTP_MANAGEMENT_ANSWER_H
#define PTP_MANAGEMENT_ANSWER_H

#include "ptp/management/backlog.h"
#include "ptp/management/envelope.h"
#include "ptp/management/server.h"
#include "ptp/management/subscribers.h"

/* In place of a port: a local socket, or the clock as a whole. */
#define NO_PORT (-1)

/* What answers are made from. */
struct responder {
	struct instance *instance;
	const struct management_ops *ops;
	void *clock;
	struct subscribers *subscribers;
	struct backlog *backlogs[LOCAL_READ_ONLY + 1]; /* By socket. */
};

struct arrival {
	const struct msg *msg;
	struct envelope envelope;
	int port;
	/* With NO_PORT. */
	enum local_socket socket;
	const struct local_address *from;
};

static inline bool came_by_read_write_socket(const struct arrival *a)
{
	return a->port == NO_PORT && a->socket == LOCAL_READ_WRITE;
}

/* Carries out a GET, SET or COMMAND that is meant for this clock. */
void answer_request(const struct responder *r, const struct arrival *request);

/*
 * Writes the TLV that tells @id's present value, for @port if it is per port.
 */
void answer_put_value(const struct responder *r, const struct management_id *id,
		      int port, struct writer *w);

#endif
