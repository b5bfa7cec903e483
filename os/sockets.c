#include "os/sockets.h"

#include <errno.h>
#include <linux/net_tstamp.h>
#include <unistd.h>

#include "msg.h"
#include "os/socket_option.h"
#include "os/transport.h"

/* Room for some 2500 packets, so that many slaves can ask at once. */
#define BUFFER_BYTES (1024 * 1024)
#define MESSAGE_TYPE_MASK 0x0f

static int read_groups(struct sockets *s, const struct sockets_setup *setup)
{
	static const enum option_id options[][TO_ADDRESS] = {
		[TRANSPORT_UDP4] = { OPT_PTP_DST_IPV4, OPT_P2P_DST_IPV4 },
		[TRANSPORT_UDP6] = { OPT_PTP_DST_IPV6, OPT_P2P_DST_IPV6 },
		[TRANSPORT_L2] = { OPT_PTP_DST_MAC, OPT_P2P_DST_MAC },
	};

	for (int i = 0; i < TO_ADDRESS; i++) {
		const char *text = config_string(setup->config, setup->port,
						 options[s->transport][i]);

		if (address_parse(s->transport, text, &s->groups[i]))
			continue;
		log_error(setup->log,
			  "%s: '%s' is not an address of this transport",
			  s->device.name, text);
		return -EINVAL;
	}
	if (s->transport == TRANSPORT_UDP6)
		s->groups[TO_PRIMARY_GROUP].bytes[1] =
			config_int(setup->config, setup->port, OPT_UDP6_SCOPE);
	return 0;
}

/* Without privileges we get what the system's limit allows, which will do. */
static void enlarge_buffers(int fd)
{
	if (set_int_option(fd, SOL_SOCKET, SO_RCVBUFFORCE, BUFFER_BYTES))
		set_int_option(fd, SOL_SOCKET, SO_RCVBUF, BUFFER_BYTES);
	if (set_int_option(fd, SOL_SOCKET, SO_SNDBUFFORCE, BUFFER_BYTES))
		set_int_option(fd, SOL_SOCKET, SO_SNDBUF, BUFFER_BYTES);
}

static int stamping_socket(const struct sockets *s)
{
	return s->fd[s->fd[SOCKET_SENDER] >= 0 ? SOCKET_SENDER : SOCKET_EVENT];
}

static int ask_for_stamps(const struct sockets *s, int fd,
			  const struct sockets_setup *setup)
{
	struct so_timestamping request = { s->stamps.receive_flags,
					   s->stamps.virtual_clock };
	bool is_virtual = request.flags & SOF_TIMESTAMPING_BIND_PHC;

	if (fd == stamping_socket(s))
		request.flags |= s->stamps.send_flags;
	/* A UDP socket is bound already, and again takes privileges. */
	if (is_virtual && s->transport == TRANSPORT_L2 &&
	    setsockopt(fd, SOL_SOCKET, SO_BINDTODEVICE, s->device.name,
		       sizeof(s->device.name)))
		return setup_failed(setup, "bind a socket", "CAP_NET_RAW");
	if (!setsockopt(fd, SOL_SOCKET, SO_TIMESTAMPING, &request,
			is_virtual ? sizeof(request) : sizeof(request.flags)))
		return 0;
	if (!is_virtual || errno != EINVAL)
		return setup_failed(setup, "ask for timestamps", NULL);
	log_error(setup->log,
		  "%s: /dev/ptp%d is neither its clock nor a virtual clock on "
		  "top of it: correct phc_index",
		  s->device.name, request.bind_phc);
	return -EINVAL;
}

int sockets_open(struct sockets *s, const struct sockets_setup *setup)
{
	int error;

	*s = SOCKETS_CLOSED;
	s->transport =
		config_int(setup->config, setup->port, OPT_NETWORK_TRANSPORT);
	s->device = *setup->device;
	s->stamps = setup->stamps;
	error = read_groups(s, setup);
	if (!error)
		error = s->transport == TRANSPORT_L2 ? ethernet_open(s, setup)
						     : udp_open(s, setup);
	for (int role = 0; role < SOCKET_ROLES && !error; role++) {
		if (s->fd[role] < 0)
			continue;
		enlarge_buffers(s->fd[role]);
		if (role != SOCKET_GENERAL && s->stamps.receive_flags)
			error = ask_for_stamps(s, s->fd[role], setup);
	}
	if (error)
		sockets_close(s);
	return error;
}

void sockets_close(struct sockets *s)
{
	for (int role = 0; role < SOCKET_ROLES; role++) {
		if (s->fd[role] >= 0)
			close(s->fd[role]);
		s->fd[role] = -1;
	}
}

static bool is_event(const struct outgoing *packet)
{
	return msg_is_event(packet->bytes[0] & MESSAGE_TYPE_MASK);
}

static int general_socket(const struct sockets *s)
{
	return s->fd[s->transport == TRANSPORT_L2 ? SOCKET_EVENT
						  : SOCKET_GENERAL];
}

static int socket_for(const struct sockets *s, const struct outgoing *packet)
{
	if (!is_event(packet))
		return general_socket(s);
	return packet->stamping == STAMP_NONE ? s->fd[SOCKET_EVENT]
					      : stamping_socket(s);
}

/* False for an address of another transport. */
static bool wrap(const struct sockets *s, const struct outgoing *packet,
		 struct envelope *out)
{
	const struct address *to = packet->destination == TO_ADDRESS
					   ? packet->address
					   : &s->groups[packet->destination];

	if (to->transport != s->transport)
		return false;
	if (s->transport == TRANSPORT_L2)
		ethernet_wrap(s, to, packet, out);
	else
		udp_wrap(s, to, is_event(packet), packet, out);
	return true;
}

static int post(int fd, const struct envelope *e)
{
	const struct msghdr *h = &e->header;
	/* The kernel has less to copy in for sendto(). */
	ssize_t sent =
		h->msg_iovlen > 1
			? sendmsg(fd, h, MSG_DONTWAIT)
			: sendto(fd, e->parts[0].iov_base, e->parts[0].iov_len,
				 MSG_DONTWAIT, &e->address.any, h->msg_namelen);

	return sent < 0 ? -errno : 0;
}

int sockets_send(const struct sockets *s, const struct outgoing *packet)
{
	int fd = socket_for(s, packet);
	struct envelope envelope;
	int error;

	if (fd < 0)
		return -ENOTCONN;
	if (!wrap(s, packet, &envelope))
		return -EDESTADDRREQ;
	error = post(fd, &envelope);
	/*
	 * Answers to addresses that do not resolve stay in the send buffer for
	 * seconds. Whoever fills it that way must not keep Announce and
	 * Follow_Up from the group, and the event socket's buffer is idle.
	 */
	if (error == -EAGAIN && fd == s->fd[SOCKET_GENERAL] &&
	    packet->destination != TO_ADDRESS)
		return post(s->fd[SOCKET_EVENT], &envelope);
	return error;
}

/* Returns how many have left, counting from the first. */
static int send_together(const struct sockets *s,
			 const struct outgoing *packets, int count)
{
	struct envelope envelopes[SOCKETS_MOST_AT_ONCE];
	struct mmsghdr headers[SOCKETS_MOST_AT_ONCE];
	int ready = 0;
	int sent;

	for (; ready < count && !is_event(&packets[ready]) &&
	       wrap(s, &packets[ready], &envelopes[ready]);
	     ready++)
		headers[ready].msg_hdr = envelopes[ready].header;
	if (ready < 2)
		return 0;
	sent = sendmmsg(general_socket(s), headers, ready, MSG_DONTWAIT);
	return MAX(sent, 0);
}

void sockets_send_all(const struct sockets *s, const struct outgoing *packets,
		      int count, int *errors)
{
	for (int i = 0; i < count; i++) {
		for (int sent = send_together(s, &packets[i], count - i); sent;
		     sent--)
			errors[i++] = 0;
		/* sendmmsg() does not tell why it stopped at this one. */
		if (i < count)
			errors[i] = sockets_send(s, &packets[i]);
	}
}
