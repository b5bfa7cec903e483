/* The daemon's UNIX sockets, numbered as enum local_socket does. */
#ifndef OS_MANAGEMENT_SOCKETS_H
#define OS_MANAGEMENT_SOCKETS_H

#include "base/host.h"
#include "config.h"
#include "os/local_socket.h"

struct management_sockets {
	int count;
	struct bound_socket at[LOCAL_CMLDS + MAX_PORTS]; /* Some are closed. */
};

/*
 * Those of CMLDS clients stay bound through faults, since the right to bind
 * them may be gone later. False after logging the cause; close them even then.
 */
bool management_sockets_open(struct management_sockets *m,
			     const struct config *config,
			     const struct log *log);

/* Accepts zeroed ones. */
void management_sockets_close(struct management_sockets *m);

#endif
