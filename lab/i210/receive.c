/* The calls that receive. They turn the kernel's stamps into emulated time. */
#include <linux/if_ether.h>
#include <linux/net_tstamp.h>
#include <string.h>

#include "lab/i210/driver.h"
#include "lab/i210/late.h"

enum {
	SOFTWARE_SLOT = 0,
	HARDWARE_SLOT = 2,
	SLOTS = 3
};

static struct cmsghdr *find_stamps(struct msghdr *header)
{
	for (struct cmsghdr *cmsg = CMSG_FIRSTHDR(header); cmsg;
	     cmsg = CMSG_NXTHDR(header, cmsg))
		if (is_stamping_cmsg(cmsg) &&
		    cmsg->cmsg_len == CMSG_LEN(SLOTS * sizeof(struct timespec)))
			return cmsg;
	return NULL;
}

static struct timespec *slots_of(struct cmsghdr *cmsg)
{
	return (struct timespec *)CMSG_DATA(cmsg);
}

static void remove_cmsg(struct msghdr *header, struct cmsghdr *cmsg)
{
	uint8_t *end = (uint8_t *)header->msg_control + header->msg_controllen;
	uint8_t *next = (uint8_t *)cmsg + cmsg->cmsg_len;

	header->msg_controllen -= cmsg->cmsg_len;
	memmove(cmsg, next, end - next);
}

static struct timespec hardware_stamp(const struct descriptor *socket,
				      const struct card *card, int64_t instant)
{
	return ns_to_timespec(card_time(
		socket->virtual_clock ? socket->virtual_clock : card, instant));
}

/* The jitter follows from the message, so all sockets see the same stamp. */
static int64_t arrival(const struct card *card, const struct message *message,
		       int64_t kernel_stamp)
{
	struct world *world = emulator()->world;
	uint64_t dice;

	if (!card || !world->use_ledger)
		return kernel_stamp;
	dice = ledger_key(message, card->ifindex);
	return world_settle(world, card, message, kernel_stamp) +
	       card->cable_delay - card->jitter +
	       (int64_t)(dice % (2 * card->jitter + 1));
}

static void convert_stamps(const struct descriptor *socket,
			   const struct message *message, struct msghdr *header)
{
	struct cmsghdr *cmsg = find_stamps(header);
	struct card *card = socket_card(socket);
	struct timespec *slots;
	int64_t instant;

	if (!cmsg)
		return;
	slots = slots_of(cmsg);
	instant = arrival(card, message, timespec_to_ns(slots[SOFTWARE_SLOT]));
	memset(slots, 0, SLOTS * sizeof(*slots));
	if (socket->stamping & SOF_TIMESTAMPING_SOFTWARE)
		slots[SOFTWARE_SLOT] = ns_to_timespec(system_time(instant));
	if (card && socket->stamping & SOF_TIMESTAMPING_RAW_HARDWARE &&
	    driver_stamps_arrival(card, message)) {
		slots[HARDWARE_SLOT] = hardware_stamp(socket, card, instant);
		if (message->type == TYPE_PDELAY_REQ)
			card->pdelay_req_arrival = card_time(card, instant);
	} else if (!(socket->stamping & SOF_TIMESTAMPING_SOFTWARE)) {
		remove_cmsg(header, cmsg);
	}
}

/* SO_TIMESTAMP and SO_TIMESTAMPNS. */
static void convert_simple_stamps(const struct card *card,
				  const struct message *message,
				  struct msghdr *header)
{
	for (struct cmsghdr *cmsg = CMSG_FIRSTHDR(header); cmsg;
	     cmsg = CMSG_NXTHDR(header, cmsg)) {
		struct timespec *stamp = slots_of(cmsg);
		int64_t unit =
			cmsg->cmsg_type == SCM_TIMESTAMP ? MICROSECOND : 1;

		if (cmsg->cmsg_level != SOL_SOCKET ||
		    cmsg->cmsg_len != CMSG_LEN(sizeof(*stamp)) ||
		    (cmsg->cmsg_type != SCM_TIMESTAMP &&
		     cmsg->cmsg_type != SCM_TIMESTAMPNS))
			continue;
		stamp->tv_nsec *= unit;
		*stamp = ns_to_timespec(system_time(
			arrival(card, message, timespec_to_ns(*stamp))));
		stamp->tv_nsec /= unit;
	}
}

/* A real sender pads short frames, and veth does not. */
static ssize_t pad(struct msghdr *header, ssize_t length)
{
	if (length >= ETH_ZLEN || !header->msg_iovlen ||
	    header->msg_iov[0].iov_len < ETH_ZLEN)
		return length;
	memset((uint8_t *)header->msg_iov[0].iov_base + length, 0,
	       ETH_ZLEN - length);
	return ETH_ZLEN;
}

static ssize_t finish_reception(const struct descriptor *socket,
				struct msghdr *header, ssize_t length)
{
	struct message message;
	struct packet packet;

	packet_gather(&packet, header, length);
	message = packet_message(&packet, socket);
	convert_stamps(socket, &message, header);
	convert_simple_stamps(socket_card(socket), &message, header);
	return socket->kind == KIND_FRAMES ? pad(header, length) : length;
}

static void convert_departure(struct descriptor *socket, struct packet *packet,
			      struct timespec *slots)
{
	struct message message = message_in_frame(packet->data, packet->length);
	struct card *card = socket_card(socket);
	int64_t instant = world_settle(emulator()->world, card, &message,
				       timespec_to_ns(slots[SOFTWARE_SLOT]));

	memset(slots, 0, SLOTS * sizeof(*slots));
	if (socket->wants_hardware_stamp) {
		slots[HARDWARE_SLOT] = hardware_stamp(socket, card, instant);
		driver_free_slot(socket);
	} else {
		slots[SOFTWARE_SLOT] = ns_to_timespec(system_time(instant));
	}
	if (socket->stamping & SOF_TIMESTAMPING_OPT_TSONLY)
		packet->length = 0;
}

static ssize_t receive_error(int fd, struct descriptor *socket,
			     struct msghdr *header)
{
	struct packet packet;
	struct cmsghdr *stamps;
	ssize_t length;

	if (!late_take(fd, &packet) && !packet_take_error(&packet, fd))
		return -1;
	stamps = find_stamps(&(struct msghdr){
		.msg_control = packet.control,
		.msg_controllen = packet.control_length,
	});
	if (stamps)
		convert_departure(socket, &packet, slots_of(stamps));
	length = packet_scatter(&packet, header);
	header->msg_flags |= MSG_ERRQUEUE;
	return length;
}

WRAP(ssize_t, recvmsg, int fd, struct msghdr *header, int flags)
{
	struct descriptor *socket = socket_descriptor(fd);
	ssize_t length;

	if (socket && flags & MSG_ERRQUEUE)
		return receive_error(fd, socket, header);
	length = emulator()->libc.recvmsg(fd, header, flags);
	if (!socket || length < 0)
		return length;
	return finish_reception(socket, header, length);
}

static int receive_errors(int fd, struct descriptor *socket,
			  struct mmsghdr *batch, unsigned int count)
{
	for (unsigned int i = 0; i < count; i++) {
		ssize_t length = receive_error(fd, socket, &batch[i].msg_hdr);

		if (length < 0)
			return i ? (int)i : -1;
		batch[i].msg_len = length;
	}
	return (int)count;
}

WRAP(int, recvmmsg, int fd, struct mmsghdr *batch, unsigned int count,
     int flags, struct timespec *timeout)
{
	struct descriptor *socket = socket_descriptor(fd);
	int received;

	if (socket && flags & MSG_ERRQUEUE)
		return receive_errors(fd, socket, batch, count);
	received = emulator()->libc.recvmmsg(fd, batch, count, flags, timeout);
	for (int i = 0; socket && i < received; i++)
		batch[i].msg_len = finish_reception(socket, &batch[i].msg_hdr,
						    batch[i].msg_len);
	return received;
}
