/* Messages on the daemon's local sockets: their checks and their signatures. */
#ifndef PTP_MANAGEMENT_LOCAL_H
#define PTP_MANAGEMENT_LOCAL_H

#include "ptp/instance.h"

/*
 * True for a Management message of our domain that is signed if it must be.
 * @complaints paces the log lines about the others.
 */
bool local_accept(const struct instance *instance, struct log_limit *complaints,
		  const uint8_t *bytes, size_t length, struct msg *out);

/* Sets transportSpecific and the minor version, and signs. 0 if too long. */
size_t local_encode(const struct instance *instance, const struct msg *m,
		    uint8_t out[MSG_MAX_LENGTH]);

/* Sends that, once. 0 or -errno. */
int local_send(const struct instance *instance, enum local_socket socket,
	       const struct local_address *to, const struct msg *m);

#endif
