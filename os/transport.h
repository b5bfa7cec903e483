/* Between os/sockets.c and the transports. Calls give 0 or -errno. */
#ifndef OS_TRANSPORT_H
#define OS_TRANSPORT_H

#include "os/sockets.h"

/* These log why they fail, and leave what they opened in @s. */
int udp_open(struct sockets *s, const struct sockets_setup *setup);
int ethernet_open(struct sockets *s, const struct sockets_setup *setup);

int udp_send(const struct sockets *s, int fd, const struct address *to,
	     bool is_event, const struct outgoing *packet);
int ethernet_send(const struct sockets *s, int fd, const struct address *to,
		  const struct outgoing *packet);

/* Takes the header off a received frame. False if the frame is not for us. */
bool ethernet_unwrap(const struct sockets *s, struct incoming *frame);

#endif
