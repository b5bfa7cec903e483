#include "lab/i210/packet.h"

#include <string.h>

static size_t smaller(size_t a, size_t b)
{
	return a < b ? a : b;
}

void packet_gather(struct packet *packet, const struct msghdr *from,
		   size_t limit)
{
	limit = smaller(limit, sizeof(packet->data));
	packet->length = 0;
	packet->control_length = 0;
	for (size_t i = 0; i < from->msg_iovlen; i++) {
		const struct iovec *part = &from->msg_iov[i];
		size_t length = smaller(part->iov_len, limit - packet->length);

		memcpy(packet->data + packet->length, part->iov_base, length);
		packet->length += length;
	}
}

ssize_t packet_scatter(const struct packet *packet, struct msghdr *to)
{
	size_t done = 0;

	for (size_t i = 0; i < to->msg_iovlen; i++) {
		const struct iovec *part = &to->msg_iov[i];
		size_t length = smaller(part->iov_len, packet->length - done);

		memcpy(part->iov_base, packet->data + done, length);
		done += length;
	}
	to->msg_flags = done < packet->length ? MSG_TRUNC : 0;
	if (to->msg_controllen < packet->control_length)
		to->msg_flags |= MSG_CTRUNC;
	to->msg_controllen =
		smaller(to->msg_controllen, packet->control_length);
	if (to->msg_controllen)
		memcpy(to->msg_control, packet->control, to->msg_controllen);
	to->msg_namelen = 0;
	return (ssize_t)done;
}

bool packet_take_error(struct packet *packet, int fd)
{
	struct iovec data = { packet->data, sizeof(packet->data) };
	struct msghdr header = {
		.msg_iov = &data,
		.msg_iovlen = 1,
		.msg_control = packet->control,
		.msg_controllen = sizeof(packet->control),
	};
	ssize_t length = emulator()->libc.recvmsg(fd, &header, MSG_ERRQUEUE);

	if (length < 0)
		return false;
	packet->length = length;
	packet->control_length = header.msg_controllen;
	return true;
}

struct message packet_message(struct packet *packet,
			      const struct descriptor *socket)
{
	if (socket->kind == KIND_FRAMES)
		return message_in_frame(packet->data, packet->length);
	return message_in_payload(packet->data, packet->length);
}
