/* PTP over Ethernet (IEEE 1588-2019, annex E). */
#include <linux/filter.h>
#include <net/ethernet.h>

#include "base/bytes.h"
#include "os/socket_address.h"
#include "os/socket_option.h"
#include "os/transport.h"
#include "os/unconst.h"

#define TYPE_AT (2 * MAC_LENGTH)
#define TYPE_LENGTH 2
#define TAG_LENGTH 4

/* Passes PTP frames, with at most one tag, that are addressed to this host. */
static bool attach_filter(int fd)
{
	struct sock_filter steps[] = {
		BPF_STMT(BPF_LD | BPF_W | BPF_ABS, SKF_AD_OFF + SKF_AD_PKTTYPE),
		BPF_JUMP(BPF_JMP | BPF_JGT | BPF_K, PACKET_MULTICAST, 5, 0),
		BPF_STMT(BPF_LD | BPF_H | BPF_ABS, TYPE_AT),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, ETH_P_8021Q, 0, 1),
		BPF_STMT(BPF_LD | BPF_H | BPF_ABS, TYPE_AT + TAG_LENGTH),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, ETH_P_1588, 0, 1),
		BPF_STMT(BPF_RET | BPF_K, UINT32_MAX),
		BPF_STMT(BPF_RET | BPF_K, 0),
	};
	const struct sock_fprog program = { ARRAY_SIZE(steps), steps };

	return !setsockopt(fd, SOL_SOCKET, SO_ATTACH_FILTER, &program,
			   sizeof(program));
}

/* Opens the card's own filter, as little as it allows. */
static bool join(const struct sockets *s, const struct address *group)
{
	static const unsigned short ways[] = { PACKET_MR_MULTICAST,
					       PACKET_MR_ALLMULTI,
					       PACKET_MR_PROMISC };
	struct packet_mreq request = { .mr_ifindex = s->device.index,
				       .mr_alen = MAC_LENGTH };

	memcpy(request.mr_address, group->bytes, MAC_LENGTH);
	for (size_t i = 0; i < ARRAY_SIZE(ways); i++) {
		request.mr_type = ways[i];
		if (!setsockopt(s->fd[SOCKET_EVENT], SOL_PACKET,
				PACKET_ADD_MEMBERSHIP, &request,
				sizeof(request)))
			return true;
	}
	return false;
}

static struct sockaddr_ll on_device(const struct sockets *s, uint16_t protocol)
{
	return (struct sockaddr_ll){ .sll_family = AF_PACKET,
				     .sll_protocol = htons(protocol),
				     .sll_ifindex = s->device.index };
}

static int open_socket(struct sockets *s, enum socket_role role,
		       const struct sockets_setup *setup)
{
	/* Only ETH_P_ALL sees the frames of a port that is in a bridge. */
	const struct sockaddr_ll device =
		on_device(s, role == SOCKET_EVENT ? ETH_P_ALL : 0);
	int priority =
		(int)config_int(setup->config, GLOBAL, OPT_SOCKET_PRIORITY);
	/* With protocol 0 nothing slips in before the filter is in place. */
	int fd = socket(AF_PACKET, SOCK_RAW, 0);

	s->fd[role] = fd;
	if (fd < 0)
		return setup_failed(setup, "open a raw socket", "CAP_NET_RAW");
	if (!attach_filter(fd))
		return setup_failed(setup, "filter a socket", NULL);
	/* Only saves work: the filter drops them too. */
	set_int_option(fd, SOL_PACKET, PACKET_IGNORE_OUTGOING, 1);
	if (set_int_option(fd, SOL_SOCKET, SO_PRIORITY, priority))
		return setup_failed(setup, "set socket_priority",
				    "CAP_NET_ADMIN");
	if (bind(fd, (const struct sockaddr *)&device, sizeof(device)))
		return setup_failed(setup, "bind a socket", NULL);
	return 0;
}

int ethernet_open(struct sockets *s, const struct sockets_setup *setup)
{
	int error = open_socket(s, SOCKET_EVENT, setup);

	if (error)
		return error;
	for (int i = 0; i < TO_ADDRESS; i++)
		if (!join(s, &s->groups[i]))
			return setup_failed(setup, "join a multicast group",
					    NULL);
	return s->stamps.send_flags ? open_socket(s, SOCKET_SENDER, setup) : 0;
}

void ethernet_wrap(const struct sockets *s, const struct address *to,
		   const struct outgoing *packet, struct envelope *out)
{
	memcpy(out->ethernet.ether_dhost, to->bytes, MAC_LENGTH);
	memcpy(out->ethernet.ether_shost, s->device.mac, MAC_LENGTH);
	out->ethernet.ether_type = htons(ETH_P_1588);
	out->address.link = on_device(s, ETH_P_1588);
	out->parts[0] = (struct iovec){ &out->ethernet, sizeof(out->ethernet) };
	out->parts[1] =
		(struct iovec){ unconst(packet->bytes), packet->length };
	out->header = (struct msghdr){
		.msg_name = &out->address,
		.msg_namelen = sizeof(out->address.link),
		.msg_iov = out->parts,
		.msg_iovlen = ARRAY_SIZE(out->parts),
	};
}

bool ethernet_unwrap(const struct sockets *s, struct incoming *frame)
{
	struct reader r = reader_of(frame->bytes, frame->length);
	uint8_t source[MAC_LENGTH];

	reader_skip(&r, MAC_LENGTH);
	reader_copy(&r, source, MAC_LENGTH);
	if (reader_take(&r, TYPE_LENGTH) == ETH_P_8021Q)
		reader_skip(&r, TAG_LENGTH);
	frame->bytes = r.pos;
	frame->length = r.left;
	frame->source = address_of_mac(source);
	return !r.overrun && memcmp(source, s->device.mac, MAC_LENGTH) != 0;
}
