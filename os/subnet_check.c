#include "os/subnet_check.h"

#include <string.h>

#include "os/device.h"
#include "os/sysctl.h"

#define SETTING_PATH "/proc/sys/net/ipv4/conf/%s/%s"
#define ARP_FOR_ANY_ADDRESS 0
#define STRICT_REVERSE_PATH 1

struct subnet {
	uint32_t address; /* 0 if the port has none. */
	uint32_t mask;
};

static struct subnet subnet_of(const struct config *config, int port)
{
	struct subnet subnet = { 0 };
	struct address address;
	struct device device;

	if (config_int(config, port, OPT_NETWORK_TRANSPORT) != TRANSPORT_UDP4 ||
	    device_find(config_port_name(config, port), &device))
		return subnet;
	address = device_address(&device, TRANSPORT_UDP4, &subnet.mask);
	memcpy(&subnet.address, address.bytes, sizeof(subnet.address));
	return subnet;
}

static bool overlap(struct subnet a, struct subnet b)
{
	return a.address && b.address &&
	       !((a.address ^ b.address) & a.mask & b.mask);
}

/* The kernel takes the greater of the interface's value and the common one. */
static bool has_setting(const char *interface, const char *name, int value)
{
	int own = sysctl_read(-1, SETTING_PATH, interface, name);
	int common = sysctl_read(-1, SETTING_PATH, "all", name);

	return MAX(own, common) == value;
}

static void check_pair(const char *a, const char *b, const struct log *log)
{
	if (has_setting(a, "arp_ignore", ARP_FOR_ANY_ADDRESS) ||
	    has_setting(b, "arp_ignore", ARP_FOR_ANY_ADDRESS))
		log_warning(log,
			    "%s and %s share a subnet and answer ARP for each "
			    "other, so Meas may take the wrong path: use "
			    "separate subnets, or set "
			    "net.ipv4.conf.all.arp_ignore=1 and arp_announce=2",
			    a, b);
	if (has_setting(a, "rp_filter", STRICT_REVERSE_PATH) ||
	    has_setting(b, "rp_filter", STRICT_REVERSE_PATH))
		log_warning(
			log,
			"%s and %s share a subnet, so strict rp_filter drops "
			"what arrives on one of them: use separate subnets, "
			"or set net.ipv4.conf.all.rp_filter=2",
			a, b);
}

void subnet_check(const struct config *config, const struct log *log)
{
	struct subnet subnets[MAX_PORTS];

	if (config_int(config, GLOBAL, OPT_PTPSEC_MODE) == PTPSEC_OFF)
		return;
	for (int b = 0; b < config_port_count(config); b++) {
		subnets[b] = subnet_of(config, b);
		for (int a = 0; a < b; a++)
			if (overlap(subnets[a], subnets[b]) &&
			    (config_int(config, a, OPT_PTPSEC_REDUNDANT) ||
			     config_int(config, b, OPT_PTPSEC_REDUNDANT)))
				check_pair(config_port_name(config, a),
					   config_port_name(config, b), log);
	}
}
