/*
 * The network sockets of one port, over UDPv4, UDPv6 or Ethernet. No call
 * blocks. os/batch.h reads from them.
 */
#ifndef OS_SOCKETS_H
#define OS_SOCKETS_H

#include "base/host.h"
#include "config.h"
#include "os/device.h"

enum socket_role {
	SOCKET_GENERAL,
	/* Over Ethernet it has both kinds, and there is no general socket. */
	SOCKET_EVENT,
	/*
	 * Sends what needs a TX timestamp. Those are charged to the receive
	 * buffer, so on the event socket a flood would crowd them out.
	 */
	SOCKET_SENDER,
	SOCKET_ROLES
};

/* All zero for no timestamps. */
struct stamp_request {
	int receive_flags; /* Of SO_TIMESTAMPING. */
	int send_flags;
	int virtual_clock; /* With SOF_TIMESTAMPING_BIND_PHC. */
	int slot;	   /* Which of the kernel's three times is meant. */
};

struct sockets {
	int fd[SOCKET_ROLES]; /* Negative where there is none. */
	enum transport transport;
	struct device device;
	struct address groups[TO_ADDRESS]; /* By enum destination. */
	struct stamp_request stamps;
};

#define SOCKETS_CLOSED ((struct sockets){ .fd = { -1, -1, -1 } })

struct sockets_setup {
	const struct config *config;
	int port; /* Whose options apply; may be GLOBAL. */
	const struct device *device;
	struct stamp_request stamps;
	const struct log *log;
};

/* 0, or -errno after logging the cause and the cure. */
int sockets_open(struct sockets *s, const struct sockets_setup *setup);
void sockets_close(struct sockets *s); /* Accepts closed ones. */

/* 0 or -errno. The message's type picks the UDP port. */
int sockets_send(const struct sockets *s, const struct outgoing *packet);

#define SOCKETS_MOST_AT_ONCE 16

/* The same for each in turn, in as few system calls as it can. */
void sockets_send_all(const struct sockets *s, const struct outgoing *packets,
		      int count, int *errors);

#endif
