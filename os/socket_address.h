/* The kernel's network addresses and ours. */
#ifndef OS_SOCKET_ADDRESS_H
#define OS_SOCKET_ADDRESS_H

#include <netinet/in.h>
#include <netpacket/packet.h>
#include <string.h>

#include "base/address.h"

union socket_address {
	struct sockaddr any;
	struct sockaddr_in v4;
	struct sockaddr_in6 v6;
	struct sockaddr_ll link;
};

static inline struct address address_of_mac(const uint8_t mac[MAC_LENGTH])
{
	struct address a = { .transport = TRANSPORT_L2, .length = MAC_LENGTH };

	memcpy(a.bytes, mac, MAC_LENGTH);
	return a;
}

/* @ip is of the family AF_INET or AF_INET6. */
static inline struct address address_of_ip(const struct sockaddr *ip)
{
	const struct sockaddr_in6 *v6 = (const void *)ip;
	const struct sockaddr_in *v4 = (const void *)ip;
	struct address a = { .transport = TRANSPORT_UDP4,
			     .length = sizeof(v4->sin_addr) };

	if (ip->sa_family == AF_INET) {
		memcpy(a.bytes, &v4->sin_addr, sizeof(v4->sin_addr));
		return a;
	}
	a.transport = TRANSPORT_UDP6;
	a.length = sizeof(v6->sin6_addr);
	memcpy(a.bytes, &v6->sin6_addr, sizeof(v6->sin6_addr));
	return a;
}

#endif
