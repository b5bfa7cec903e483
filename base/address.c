#include "base/address.h"

#include <arpa/inet.h>
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool parse_mac(const char *text, uint8_t *mac)
{
	for (int i = 0; i < MAC_LENGTH; i++) {
		char *end;

		if (!isxdigit((unsigned char)*text))
			return false;
		mac[i] = (uint8_t)strtoul(text, &end, 16);
		if (end - text > 2 || *end != (i + 1 < MAC_LENGTH ? ':' : '\0'))
			return false;
		text = end + 1;
	}
	return true;
}

bool address_parse(enum transport transport, const char *text,
		   struct address *out)
{
	struct address a = { .transport = transport };

	if (transport == TRANSPORT_UDP4 &&
	    inet_pton(AF_INET, text, a.bytes) > 0)
		a.length = sizeof(struct in_addr);
	if (transport == TRANSPORT_UDP6 &&
	    inet_pton(AF_INET6, text, a.bytes) > 0)
		a.length = sizeof(struct in6_addr);
	if (transport == TRANSPORT_L2 && parse_mac(text, a.bytes))
		a.length = MAC_LENGTH;
	if (a.length)
		*out = a;
	return a.length;
}

bool address_equal(const struct address *a, const struct address *b)
{
	return a->transport == b->transport && a->length == b->length &&
	       memcmp(a->bytes, b->bytes, a->length) == 0;
}

struct address_text address_format(const struct address *a)
{
	struct address_text out = { "" };
	const uint8_t *b = a->bytes;

	if (a->transport == TRANSPORT_L2)
		snprintf(out.text, sizeof(out.text),
			 "%02x:%02x:%02x:%02x:%02x:%02x", b[0], b[1], b[2],
			 b[3], b[4], b[5]);
	else if (a->transport != TRANSPORT_LOCAL)
		inet_ntop(a->transport == TRANSPORT_UDP4 ? AF_INET : AF_INET6,
			  b, out.text, sizeof(out.text));
	return out;
}

struct local_address local_address_of(const char *path)
{
	struct local_address a = { .length =
					   strnlen(path, LOCAL_PATH_SIZE - 1) };

	memcpy(a.path, path, a.length);
	return a;
}
