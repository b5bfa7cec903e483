/* The calls that send. They ask the kernel for a stamp if the card would. */
#include <linux/net_tstamp.h>
#include <string.h>

#include "lab/i210/driver.h"
#include "lab/i210/late.h"

static struct descriptor *stamping_socket(int fd)
{
	struct descriptor *socket = socket_descriptor(fd);

	return socket && socket->stamping && socket_card(socket) ? socket
								 : NULL;
}

static void append_cmsg(struct packet *packet, const struct cmsghdr *model,
			const void *data)
{
	uint8_t *end = packet->control + packet->control_length;
	size_t length = model->cmsg_len - CMSG_LEN(0);

	if (CMSG_SPACE(length) > MAX_CONTROL - packet->control_length)
		return;
	memset(end, 0, CMSG_SPACE(length));
	memcpy(end, model, sizeof(*model));
	memcpy(end + CMSG_LEN(0), data, length);
	packet->control_length += CMSG_SPACE(length);
}

/* Copies all control messages but SO_TIMESTAMPING, which overrides @flags. */
static unsigned int take_control(struct packet *packet, struct msghdr *from,
				 unsigned int flags)
{
	for (struct cmsghdr *cmsg = CMSG_FIRSTHDR(from); cmsg;
	     cmsg = CMSG_NXTHDR(from, cmsg)) {
		if (is_stamping_cmsg(cmsg))
			memcpy(&flags, CMSG_DATA(cmsg), sizeof(flags));
		else
			append_cmsg(packet, cmsg, CMSG_DATA(cmsg));
	}
	return flags;
}

static void ask_for_stamp(struct packet *packet)
{
	const unsigned int flags = SOF_TIMESTAMPING_TX_SOFTWARE;
	const struct cmsghdr request = {
		.cmsg_len = CMSG_LEN(sizeof(flags)),
		.cmsg_level = SOL_SOCKET,
		.cmsg_type = SO_TIMESTAMPING_OLD,
	};

	append_cmsg(packet, &request, &flags);
}

static ssize_t send_packet(int fd, struct packet *packet, struct msghdr header,
			   int flags)
{
	struct iovec data = { packet->data, packet->length };

	header.msg_iov = &data;
	header.msg_iovlen = 1;
	header.msg_control = packet->control;
	header.msg_controllen = packet->control_length;
	return emulator()->libc.sendmsg(fd, &header, flags);
}

static void await_delivery(int fd, struct descriptor *socket, unsigned int type)
{
	struct card *card = socket_card(socket);
	int64_t lateness = 0;

	if (card->tx_lateness_types & 1 << type)
		lateness = atomic_exchange(&card->tx_lateness, 0);
	if (lateness)
		late_keep(fd, true_now() + lateness);
	driver_hold_slot(socket, lateness);
}

static ssize_t transmit(int fd, struct descriptor *socket, struct msghdr header,
			int flags)
{
	struct card *card = socket_card(socket);
	int64_t departure = LEDGER_NOT_YET_KNOWN;
	int64_t now = true_now();
	struct message message;
	struct packet packet;
	bool stamped = false;
	unsigned int wanted;
	ssize_t sent;

	packet_gather(&packet, &header, MAX_FRAME);
	if (packet.length == MAX_FRAME)
		return fail(EMSGSIZE);
	wanted = take_control(&packet, &header, socket->stamping);
	message = packet_message(&packet, socket);
	if (wanted & SOF_TIMESTAMPING_TX_HARDWARE) {
		if (driver_insert_stamp(card, &message, now))
			departure = now;
		else
			stamped = driver_stamps_departure(socket, &message);
	}
	if (stamped || wanted & SOF_TIMESTAMPING_TX_SOFTWARE) {
		socket->wants_hardware_stamp = stamped;
		ask_for_stamp(&packet);
	}
	world_enter(emulator()->world, card, &message, departure);
	sent = send_packet(fd, &packet, header, flags);
	if (stamped && sent < 0)
		driver_free_slot(socket);
	else if (stamped)
		await_delivery(fd, socket, message.type);
	return sent;
}

WRAP(ssize_t, sendmsg, int fd, const struct msghdr *header, int flags)
{
	struct descriptor *socket = stamping_socket(fd);

	if (!socket)
		return emulator()->libc.sendmsg(fd, header, flags);
	return transmit(fd, socket, *header, flags);
}

WRAP(ssize_t, sendto, int fd, void *bytes, size_t length, int flags,
     void *address, socklen_t address_length)
{
	struct iovec data = { bytes, length };
	const struct msghdr header = {
		.msg_name = address,
		.msg_namelen = address_length,
		.msg_iov = &data,
		.msg_iovlen = 1,
	};

	if (stamping_socket(fd))
		return wrap_sendmsg(fd, &header, flags);
	return emulator()->libc.sendto(fd, bytes, length, flags, address,
				       address_length);
}

WRAP(ssize_t, send, int fd, void *bytes, size_t length, int flags)
{
	return wrap_sendto(fd, bytes, length, flags, NULL, 0);
}

WRAP(int, sendmmsg, int fd, struct mmsghdr *batch, unsigned int count,
     int flags)
{
	if (!stamping_socket(fd))
		return emulator()->libc.sendmmsg(fd, batch, count, flags);
	for (unsigned int i = 0; i < count; i++) {
		ssize_t sent = wrap_sendmsg(fd, &batch[i].msg_hdr, flags);

		if (sent < 0)
			return i ? (int)i : -1;
		batch[i].msg_len = sent;
	}
	return (int)count;
}
