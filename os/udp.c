/* PTP over UDP (IEEE 1588-2019, annexes C and D). */
#include <errno.h>
#include <linux/filter.h>

#include "os/socket_address.h"
#include "os/socket_option.h"
#include "os/transport.h"
#include "os/unconst.h"

#define EVENT_PORT 319
#define GENERAL_PORT 320
#define DSCP_SHIFT 2
/* A card that changes a message in flight repairs the checksum in these. */
#define CHECKSUM_PADDING 2

static socklen_t to_kernel(const struct sockets *s, const struct address *a,
			   uint16_t port, union socket_address *out)
{
	if (s->transport == TRANSPORT_UDP4) {
		out->v4 = (struct sockaddr_in){ .sin_family = AF_INET,
						.sin_port = htons(port) };
		memcpy(&out->v4.sin_addr, a->bytes, sizeof(out->v4.sin_addr));
		return sizeof(out->v4);
	}
	out->v6 = (struct sockaddr_in6){ .sin6_family = AF_INET6,
					 .sin6_port = htons(port),
					 .sin6_scope_id = s->device.index };
	memcpy(&out->v6.sin6_addr, a->bytes, sizeof(out->v6.sin6_addr));
	return sizeof(out->v6);
}

static bool set_ipv4_options(int fd, int index, int ttl, int dscp)
{
	const struct ip_mreqn device = { .imr_ifindex = index };

	return !setsockopt(fd, IPPROTO_IP, IP_MULTICAST_IF, &device,
			   sizeof(device)) &&
	       !set_int_option(fd, IPPROTO_IP, IP_MULTICAST_ALL, 0) &&
	       !set_int_option(fd, IPPROTO_IP, IP_MULTICAST_LOOP, 0) &&
	       !set_int_option(fd, IPPROTO_IP, IP_MULTICAST_TTL, ttl) &&
	       !set_int_option(fd, IPPROTO_IP, IP_TOS, dscp << DSCP_SHIFT);
}

static bool set_ipv6_options(int fd, int index, int ttl, int dscp)
{
	return !set_int_option(fd, IPPROTO_IPV6, IPV6_V6ONLY, 1) &&
	       !set_int_option(fd, IPPROTO_IPV6, IPV6_MULTICAST_IF, index) &&
	       !set_int_option(fd, IPPROTO_IPV6, IPV6_MULTICAST_ALL, 0) &&
	       !set_int_option(fd, IPPROTO_IPV6, IPV6_MULTICAST_LOOP, 0) &&
	       !set_int_option(fd, IPPROTO_IPV6, IPV6_MULTICAST_HOPS, ttl) &&
	       !set_int_option(fd, IPPROTO_IPV6, IPV6_TCLASS,
			       dscp << DSCP_SHIFT);
}

static bool set_options(const struct sockets *s, enum socket_role role,
			const struct sockets_setup *setup)
{
	int ttl = (int)config_int(setup->config, setup->port, OPT_UDP_TTL);
	int dscp = (int)config_int(setup->config, GLOBAL,
				   role == SOCKET_GENERAL ? OPT_DSCP_GENERAL
							  : OPT_DSCP_EVENT);
	int fd = s->fd[role];

	if (set_int_option(fd, SOL_SOCKET, SO_REUSEADDR, 1))
		return false;
	if (s->transport == TRANSPORT_UDP4)
		return set_ipv4_options(fd, s->device.index, ttl, dscp);
	return set_ipv6_options(fd, s->device.index, ttl, dscp);
}

static bool join(const struct sockets *s, int fd, const struct address *group)
{
	struct group_req request = { .gr_interface = s->device.index };
	int level = s->transport == TRANSPORT_UDP4 ? IPPROTO_IP : IPPROTO_IPV6;
	union socket_address address;
	socklen_t size = to_kernel(s, group, 0, &address);

	memcpy(&request.gr_group, &address, size);
	/* EADDRINUSE: both groups are the same. */
	return !setsockopt(fd, level, MCAST_JOIN_GROUP, &request,
			   sizeof(request)) ||
	       errno == EADDRINUSE;
}

/* Broadcasts reach every socket of a port, and crowd out TX timestamps. */
static bool refuse_input(int fd)
{
	struct sock_filter drop = BPF_STMT(BPF_RET | BPF_K, 0);
	const struct sock_fprog program = { 1, &drop };

	return !setsockopt(fd, SOL_SOCKET, SO_ATTACH_FILTER, &program,
			   sizeof(program));
}

static int open_socket(struct sockets *s, enum socket_role role,
		       const struct sockets_setup *setup)
{
	bool is_general = role == SOCKET_GENERAL;
	union socket_address any;
	socklen_t size =
		to_kernel(s, &(struct address){ 0 },
			  is_general ? GENERAL_PORT : EVENT_PORT, &any);
	int fd = socket(any.any.sa_family, SOCK_DGRAM, 0);

	s->fd[role] = fd;
	if (fd < 0)
		return setup_failed(setup, "open a UDP socket", NULL);
	if (!set_options(s, role, setup))
		return setup_failed(setup, "set a socket's IP options", NULL);
	if (role == SOCKET_SENDER && !refuse_input(fd))
		return setup_failed(setup, "filter a socket", NULL);
	if (setsockopt(fd, SOL_SOCKET, SO_BINDTODEVICE, s->device.name,
		       sizeof(s->device.name)))
		return setup_failed(setup, "bind a socket", "CAP_NET_RAW");
	if (bind(fd, &any.any, size))
		return setup_failed(setup,
				    is_general ? "bind UDP port 320"
					       : "bind UDP port 319",
				    "CAP_NET_BIND_SERVICE");
	for (int i = 0; role != SOCKET_SENDER && i < TO_ADDRESS; i++)
		if (!join(s, fd, &s->groups[i]))
			return setup_failed(setup, "join a multicast group",
					    NULL);
	return 0;
}

/* A simulated network has no such buffer, and few sockets to spare. */
static bool has_receive_buffer(int fd)
{
	int bytes;

	return !getsockopt(fd, SOL_SOCKET, SO_RCVBUF, &bytes,
			   &(socklen_t){ sizeof(bytes) });
}

int udp_open(struct sockets *s, const struct sockets_setup *setup)
{
	int error = open_socket(s, SOCKET_GENERAL, setup);

	/* Of two sockets on a port, the one bound last gets the unicast. */
	if (!error && s->stamps.send_flags &&
	    has_receive_buffer(s->fd[SOCKET_GENERAL]))
		error = open_socket(s, SOCKET_SENDER, setup);
	return error ? error : open_socket(s, SOCKET_EVENT, setup);
}

void udp_wrap(const struct sockets *s, const struct address *to, bool is_event,
	      const struct outgoing *packet, struct envelope *out)
{
	static const uint8_t padding[CHECKSUM_PADDING];
	bool is_padded = s->transport == TRANSPORT_UDP6 ||
			 packet->stamping == STAMP_ONE_STEP;
	uint16_t port = is_event ? EVENT_PORT : GENERAL_PORT;

	out->parts[0] =
		(struct iovec){ unconst(packet->bytes), packet->length };
	out->parts[1] = (struct iovec){ unconst(padding), sizeof(padding) };
	out->header = (struct msghdr){
		.msg_name = &out->address,
		.msg_namelen = to_kernel(s, to, port, &out->address),
		.msg_iov = out->parts,
		.msg_iovlen = is_padded ? 2 : 1,
	};
}
