/* A network interface, as ioctls show it. Calls give 0 or -errno. */
#ifndef OS_DEVICE_H
#define OS_DEVICE_H

#include <net/if.h>

#include "base/address.h"
#include "base/log.h"

struct device {
	char name[IF_NAMESIZE];
	int index;
	uint8_t mac[MAC_LENGTH];
	bool up;      /* By the administrator. */
	bool running; /* Up, and with a carrier. */
};

/* -ENODEV if there is no such interface. */
int device_find(const char *name, struct device *out);

/* Logs why device_find() gave @error, and which interfaces there are. */
void device_explain(const char *name, int error, const struct log *log);

/* An ioctl whose argument goes in ifr_data. */
int device_request(const char *name, unsigned long request, void *data);

/* 0 if unknown. */
unsigned int device_speed_mbps(const char *name);

/* Its first address in @transport, and for IPv4 its netmask; or none. */
struct address device_address(const struct device *device,
			      enum transport transport, uint32_t *netmask);

#endif
