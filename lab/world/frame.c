#include "lab/world/frame.h"

#include <linux/if_ether.h>
#include <netinet/in.h>

enum {
	PTP_HEADER = 34,
	VLAN_TAG = 4,
	IPV4_HEADER = 20,
	IPV4_FRAGMENT_OFFSET = 0x1fff,
	IPV6_HEADER = 40,
	UDP_HEADER = 8,
	EVENT_PORT = 319,
	GENERAL_PORT = 320,
};

static const struct message no_message = { .type = TYPE_OTHER };

static unsigned int word_at(const uint8_t *bytes)
{
	return bytes[0] << 8 | bytes[1];
}

struct message message_in_payload(uint8_t *payload, size_t length)
{
	size_t claimed;

	if (length < PTP_HEADER)
		return no_message;
	claimed = word_at(payload + 2);
	if (claimed >= PTP_HEADER && claimed < length)
		length = claimed;
	return (struct message){ payload, length, payload[0] & 0xf };
}

static struct message in_udp(uint8_t *packet, size_t length, size_t ip_header)
{
	size_t headers = ip_header + UDP_HEADER;
	unsigned int port;

	if (length < headers)
		return no_message;
	port = word_at(packet + ip_header + 2);
	if (port != EVENT_PORT && port != GENERAL_PORT)
		return no_message;
	return message_in_payload(packet + headers, length - headers);
}

static struct message in_ipv4(uint8_t *packet, size_t length)
{
	if (length < IPV4_HEADER || packet[9] != IPPROTO_UDP ||
	    word_at(packet + 6) & IPV4_FRAGMENT_OFFSET)
		return no_message;
	return in_udp(packet, length, (packet[0] & 0xf) * 4);
}

static struct message in_ipv6(uint8_t *packet, size_t length)
{
	if (length < IPV6_HEADER || packet[6] != IPPROTO_UDP)
		return no_message;
	return in_udp(packet, length, IPV6_HEADER);
}

struct message message_in_frame(uint8_t *frame, size_t length)
{
	for (size_t at = ETH_HLEN; at <= length; at += VLAN_TAG) {
		switch (word_at(frame + at - 2)) {
		case ETH_P_8021Q:
		case ETH_P_8021AD:
			break;
		case ETH_P_1588:
			return message_in_payload(frame + at, length - at);
		case ETH_P_IP:
			return in_ipv4(frame + at, length - at);
		case ETH_P_IPV6:
			return in_ipv6(frame + at, length - at);
		default:
			return no_message;
		}
	}
	return no_message;
}
