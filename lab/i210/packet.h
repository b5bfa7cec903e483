/* A packet and its control messages, in one piece of our own memory. */
#ifndef LAB_I210_PACKET_H
#define LAB_I210_PACKET_H

#include "lab/i210/emulator.h"

struct packet {
	uint8_t data[MAX_FRAME];
	size_t length;
	_Alignas(struct cmsghdr) uint8_t control[MAX_CONTROL];
	size_t control_length;
};

/* Copies up to @limit bytes of data from @from, and no control messages. */
void packet_gather(struct packet *packet, const struct msghdr *from,
		   size_t limit);

/* Copies data and control messages as recvmsg() does, and returns like it. */
ssize_t packet_scatter(const struct packet *packet, struct msghdr *to);

/* Takes an entry of the kernel's error queue. False and errno if none. */
bool packet_take_error(struct packet *packet, int fd);

/* The PTP message in data that passes through @socket. */
struct message packet_message(struct packet *packet,
			      const struct descriptor *socket);

static inline bool is_stamping_cmsg(const struct cmsghdr *cmsg)
{
	return cmsg->cmsg_level == SOL_SOCKET &&
	       (cmsg->cmsg_type == SO_TIMESTAMPING_OLD ||
		cmsg->cmsg_type == SO_TIMESTAMPING_NEW);
}

#endif
