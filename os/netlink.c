#include "os/netlink.h"

#include <errno.h>
#include <linux/rtnetlink.h>
#include <sys/socket.h>
#include <unistd.h>

#define DATAGRAM_SIZE 16384

int netlink_subscribe(void)
{
	const struct sockaddr_nl groups = {
		.nl_family = AF_NETLINK,
		.nl_groups =
			RTMGRP_LINK | RTMGRP_IPV4_IFADDR | RTMGRP_IPV6_IFADDR,
	};
	int fd = socket(AF_NETLINK, SOCK_RAW, NETLINK_ROUTE);
	int error;

	if (fd < 0)
		return -errno;
	if (!bind(fd, (const struct sockaddr *)&groups, sizeof(groups)))
		return fd;
	error = -errno;
	close(fd);
	return error;
}

bool netlink_read(int fd,
		  void (*hear)(void *context, const struct link_message *link),
		  void *context)
{
	uint8_t bytes[DATAGRAM_SIZE];
	ssize_t length =
		recv(fd, bytes, sizeof(bytes), MSG_DONTWAIT | MSG_TRUNC);
	struct link_message link;
	struct reader datagram;

	if (length < 0)
		return errno == EAGAIN;
	if (length > DATAGRAM_SIZE)
		return false;
	datagram = reader_of(bytes, length);
	while (link_message_next(&datagram, &link))
		hear(context, &link);
	return true;
}

static void keep_answer(void *out, const struct link_message *link)
{
	*(struct link_message *)out = *link;
}

bool netlink_query(int index, struct link_message *out)
{
	const struct {
		struct nlmsghdr header;
		struct ifinfomsg link;
	} request = {
		.header = { .nlmsg_len = sizeof(request),
			    .nlmsg_type = RTM_GETLINK,
			    .nlmsg_flags = NLM_F_REQUEST },
		.link = { .ifi_index = index },
	};
	int fd = socket(AF_NETLINK, SOCK_RAW, NETLINK_ROUTE);

	*out = (struct link_message){ 0 };
	if (fd < 0)
		return false;
	/* The kernel has queued its answer by the time that send() returns. */
	if (send(fd, &request, sizeof(request), MSG_DONTWAIT) > 0)
		netlink_read(fd, keep_answer, out);
	close(fd);
	return out->index == index;
}
