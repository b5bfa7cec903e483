#include "lab/delaybox/tap.h"

#include <arpa/inet.h>
#include <errno.h>
#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <net/if.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "lab/world/truetime.h"

enum {
	/* Receive offload may merge frames up to this size. */
	LARGEST_FRAME = 65536 + ETH_HLEN,
	ADDRESSES = 2 * ETH_ALEN,
	RECEIVE_BUFFER = 4 << 20,
};

struct vlan_tag {
	uint16_t protocol;
	uint16_t control;
};

static bool set_option(int fd, int level, int option, int value)
{
	return !setsockopt(fd, level, option, &value, sizeof(value));
}

static bool attach(int fd, int ifindex)
{
	const struct packet_mreq everything = { .mr_ifindex = ifindex,
						.mr_type = PACKET_MR_PROMISC };
	const struct sockaddr_ll address = { .sll_family = AF_PACKET,
					     .sll_protocol = htons(ETH_P_ALL),
					     .sll_ifindex = ifindex };

	return set_option(fd, SOL_SOCKET, SO_TIMESTAMPNS, 1) &&
	       set_option(fd, SOL_SOCKET, SO_RCVBUF, RECEIVE_BUFFER) &&
	       set_option(fd, SOL_PACKET, PACKET_VNET_HDR, 1) &&
	       set_option(fd, SOL_PACKET, PACKET_AUXDATA, 1) &&
	       set_option(fd, SOL_PACKET, PACKET_IGNORE_OUTGOING, 1) &&
	       !setsockopt(fd, SOL_PACKET, PACKET_ADD_MEMBERSHIP, &everything,
			   sizeof(everything)) &&
	       !bind(fd, (const struct sockaddr *)&address, sizeof(address));
}

int tap_open(const char *interface)
{
	int ifindex = (int)if_nametoindex(interface);
	int fd;

	if (!ifindex) {
		fprintf(stderr, "error: no interface '%s'; see 'ip link'\n",
			interface);
		return -1;
	}
	fd = socket(AF_PACKET, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	if (fd >= 0 && attach(fd, ifindex))
		return fd;
	fprintf(stderr, "error: cannot relay on %s: %s%s\n", interface,
		strerror(errno),
		errno == EPERM ? "; run as root or with CAP_NET_RAW" : "");
	if (fd >= 0)
		close(fd);
	return -1;
}

/* The kernel takes the tag off a frame before we see it. */
static void restore_tag(struct frame *frame, const struct tpacket_auxdata *aux)
{
	const struct vlan_tag tag = { htons(aux->tp_vlan_tpid),
				      htons(aux->tp_vlan_tci) };
	uint8_t *place = frame->bytes + ADDRESSES;

	if (!(aux->tp_status & TP_STATUS_VLAN_VALID))
		return;
	memmove(place + sizeof(tag), place, frame->length - ADDRESSES);
	memcpy(place, &tag, sizeof(tag));
	frame->length += sizeof(tag);
	if (frame->offload.flags & VIRTIO_NET_HDR_F_NEEDS_CSUM)
		frame->offload.csum_start += sizeof(tag);
}

static void apply_control(struct frame *frame, struct msghdr *header)
{
	for (struct cmsghdr *cmsg = CMSG_FIRSTHDR(header); cmsg;
	     cmsg = CMSG_NXTHDR(header, cmsg)) {
		const void *data = CMSG_DATA(cmsg);

		if (cmsg->cmsg_level == SOL_PACKET)
			restore_tag(frame, data);
		else if (cmsg->cmsg_type == SCM_TIMESTAMPNS)
			frame->arrival =
				timespec_to_ns(*(const struct timespec *)data);
	}
}

struct frame *tap_receive(int tap)
{
	static uint8_t bytes[LARGEST_FRAME];
	_Alignas(struct cmsghdr) uint8_t control[128];
	struct virtio_net_hdr offload;
	struct iovec parts[] = { { &offload, sizeof(offload) },
				 { bytes, sizeof(bytes) } };
	struct msghdr header = { .msg_iov = parts,
				 .msg_iovlen = 2,
				 .msg_control = control,
				 .msg_controllen = sizeof(control) };
	ssize_t length = recvmsg(tap, &header, 0) - (ssize_t)sizeof(offload);
	struct frame *frame;

	if (length < ETH_HLEN)
		return NULL;
	frame = malloc(sizeof(*frame) + length + sizeof(struct vlan_tag));
	if (!frame)
		return NULL;
	*frame = (struct frame){ true_now(), offload, length };
	memcpy(frame->bytes, bytes, length);
	apply_control(frame, &header);
	return frame;
}

bool tap_send(int tap, struct frame *frame)
{
	struct iovec parts[] = { { &frame->offload, sizeof(frame->offload) },
				 { frame->bytes, frame->length } };
	const struct msghdr header = { .msg_iov = parts, .msg_iovlen = 2 };

	return sendmsg(tap, &header, 0) >= 0;
}
