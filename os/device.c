#include "os/device.h"

#include <errno.h>
#include <ifaddrs.h>
#include <linux/ethtool.h>
#include <linux/sockios.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "os/socket_address.h"

static int ask(const char *name, unsigned long request, struct ifreq *data)
{
	int error;
	int fd;

	/* The kernel would cut such a name, and might find another device. */
	if (strlen(name) >= IF_NAMESIZE || strchr(name, ':'))
		return -ENODEV;
	fd = socket(AF_INET, SOCK_DGRAM, 0);
	if (fd < 0)
		fd = socket(AF_INET6, SOCK_DGRAM, 0);
	if (fd < 0)
		return -errno;
	memcpy(data->ifr_name, name, strlen(name) + 1);
	error = ioctl(fd, request, data) < 0 ? -errno : 0;
	close(fd);
	return error;
}

int device_request(const char *name, unsigned long request, void *data)
{
	return ask(name, request, &(struct ifreq){ .ifr_data = data });
}

int device_find(const char *name, struct device *out)
{
	struct ifreq index = { 0 }, flags = { 0 }, hardware = { 0 };
	int error = ask(name, SIOCGIFINDEX, &index);

	if (!error)
		error = ask(name, SIOCGIFFLAGS, &flags);
	if (!error)
		error = ask(name, SIOCGIFHWADDR, &hardware);
	if (error)
		return error;
	*out = (struct device){
		.index = index.ifr_ifindex,
		.up = flags.ifr_flags & IFF_UP,
		.running = flags.ifr_flags & IFF_RUNNING,
	};
	snprintf(out->name, sizeof(out->name), "%s", name);
	memcpy(out->mac, hardware.ifr_hwaddr.sa_data, MAC_LENGTH);
	return 0;
}

static void list_devices(char *text, size_t size)
{
	struct if_nameindex *all = if_nameindex();
	size_t length = 0;

	if (!all)
		return;
	for (int i = 0; all[i].if_name && length < size; i++)
		length += snprintf(text + length, size - length, "%s%s",
				   i ? ", " : "", all[i].if_name);
	if_freenameindex(all);
}

void device_explain(const char *name, int error, const struct log *log)
{
	char present[256] = "see 'ip link'";

	if (error != -ENODEV) {
		log_error(log, "cannot look up interface '%s': %s", name,
			  strerror(-error));
		return;
	}
	list_devices(present, sizeof(present));
	log_error(log, "interface '%s' does not exist: %s (%s)", name,
		  strchr(name, ' ') ? "pass each flag as an argument of its "
				      "own, and name one that does"
				    : "name one that does",
		  present);
}

unsigned int device_speed_mbps(const char *name)
{
	struct ethtool_cmd settings = { .cmd = ETHTOOL_GSET };
	uint32_t speed;

	if (device_request(name, SIOCETHTOOL, &settings))
		return 0;
	speed = (uint32_t)settings.speed_hi << 16 | settings.speed;
	return speed == (uint32_t)SPEED_UNKNOWN ? 0 : speed;
}

struct address device_address(const struct device *device,
			      enum transport transport, uint32_t *netmask)
{
	int family = transport == TRANSPORT_UDP4 ? AF_INET : AF_INET6;
	struct address found = { 0 };
	struct ifaddrs *all;

	if (transport == TRANSPORT_L2)
		return address_of_mac(device->mac);
	if (getifaddrs(&all))
		return found;
	for (struct ifaddrs *a = all; a && !found.length; a = a->ifa_next) {
		if (!a->ifa_addr || a->ifa_addr->sa_family != family ||
		    strcmp(a->ifa_name, device->name) != 0)
			continue;
		found = address_of_ip(a->ifa_addr);
		if (netmask && family == AF_INET)
			memcpy(netmask, address_of_ip(a->ifa_netmask).bytes,
			       sizeof(*netmask));
	}
	freeifaddrs(all);
	return found;
}
