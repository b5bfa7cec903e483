/* Between os/sockets.c and the transports. */
#ifndef OS_TRANSPORT_H
#define OS_TRANSPORT_H

#include <net/ethernet.h>

#include "os/socket_address.h"
#include "os/sockets.h"

/* A packet as the kernel takes it. @header points into the rest. */
struct envelope {
	struct msghdr header;
	union socket_address address;
	struct iovec parts[2];
	struct ether_header ethernet;
};

/* 0 or -errno. These log why they fail, and leave what they opened in @s. */
int udp_open(struct sockets *s, const struct sockets_setup *setup);
int ethernet_open(struct sockets *s, const struct sockets_setup *setup);

void udp_wrap(const struct sockets *s, const struct address *to, bool is_event,
	      const struct outgoing *packet, struct envelope *out);
void ethernet_wrap(const struct sockets *s, const struct address *to,
		   const struct outgoing *packet, struct envelope *out);

/* Takes the header off a received frame. False if the frame is not for us. */
bool ethernet_unwrap(const struct sockets *s, struct incoming *frame);

#endif
