/* Where a message comes from or goes to. */
#ifndef BASE_ADDRESS_H
#define BASE_ADDRESS_H

#include <stdbool.h>
#include <stdint.h>

#define MAC_LENGTH 6
#define LOCAL_PATH_SIZE 108

/* The values are those on the wire, and those of `network_transport`. */
enum transport {
	TRANSPORT_LOCAL = 0,
	TRANSPORT_UDP4 = 1,
	TRANSPORT_UDP6 = 2,
	TRANSPORT_L2 = 3,
};

/* An IP or MAC address. All zero means none. */
struct address {
	uint8_t transport;
	uint8_t length;
	uint8_t bytes[16];
};

/* A UNIX socket's name: @length bytes, which start with NUL if abstract. */
struct local_address {
	uint8_t length;
	char path[LOCAL_PATH_SIZE];
};

struct address_text {
	char text[48];
};

/* Reads a numeric address. False, @out untouched, if @text is not one. */
bool address_parse(enum transport transport, const char *text,
		   struct address *out);

bool address_equal(const struct address *a, const struct address *b);
struct address_text address_format(const struct address *a);

/* Cuts a @path that is too long. */
struct local_address local_address_of(const char *path);

#endif
