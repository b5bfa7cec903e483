#include "os/capabilities.h"

#include <errno.h>
#include <linux/capability.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/utsname.h>

#include "os/stamping.h"
#include "os/sysctl.h"

#define BIT(capability) (UINT32_C(1) << (capability))
#define HIGHEST_FREE_PRIORITY 6
#define FIRST_WITH_FREE_BINDING "5.7"

/* The C library has both, but leaves their declarations to libcap. */
int capget(cap_user_header_t header, cap_user_data_t data);
int capset(cap_user_header_t header, cap_user_data_t data);

/* Old kernels ask for it to bind to a device, and strict ones for TX stamps. */
static bool udp_needs_net_raw(void)
{
	struct utsname system;

	return uname(&system) ||
	       strverscmp(system.release, FIRST_WITH_FREE_BINDING) < 0 ||
	       !sysctl_read(1, "/proc/sys/net/core/tstamp_allow_data");
}

static uint32_t needed_by_port(const struct config *config, int port)
{
	if (config_int(config, port, OPT_NETWORK_TRANSPORT) != TRANSPORT_L2)
		return BIT(CAP_NET_BIND_SERVICE) |
		       (udp_needs_net_raw() ? BIT(CAP_NET_RAW) : 0);
	if (config_int(config, GLOBAL, OPT_SOCKET_PRIORITY) >
	    HIGHEST_FREE_PRIORITY)
		return BIT(CAP_NET_RAW) | BIT(CAP_NET_ADMIN);
	return BIT(CAP_NET_RAW);
}

uint32_t capabilities_needed(const struct config *config)
{
	uint32_t set = 0;

	if (config_int(config, GLOBAL, OPT_TIME_STAMPING) !=
		    STAMPING_SOFTWARE &&
	    config_int(config, GLOBAL, OPT_HWTS_FILTER) != HWTS_CHECK)
		set |= BIT(CAP_NET_ADMIN);
	if (!stamping_uses_phc(config) &&
	    !config_int(config, GLOBAL, OPT_FREE_RUNNING))
		set |= BIT(CAP_SYS_TIME);
	for (int port = 0; port < config_port_count(config); port++)
		set |= needed_by_port(config, port);
	return set;
}

static uint32_t permitted(void)
{
	struct __user_cap_header_struct self = { _LINUX_CAPABILITY_VERSION_3,
						 0 };
	struct __user_cap_data_struct sets[_LINUX_CAPABILITY_U32S_3] = { 0 };

	return capget(&self, sets) ? 0 : sets[0].permitted;
}

void capabilities_name_missing(uint32_t set, const struct log *log)
{
	static const char *const names[] = {
		[CAP_NET_BIND_SERVICE] = "CAP_NET_BIND_SERVICE",
		[CAP_NET_ADMIN] = "CAP_NET_ADMIN",
		[CAP_NET_RAW] = "CAP_NET_RAW",
		[CAP_SYS_TIME] = "CAP_SYS_TIME",
	};
	uint32_t missing = set & ~permitted();
	char list[80] = "";
	size_t length = 0;

	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		if (names[i] && missing & BIT(i))
			length += snprintf(list + length, sizeof(list) - length,
					   "%s%s", length ? "," : "", names[i]);
	if (length)
		log_error(log,
			  "this configuration needs %s: run as root, or use "
			  "systemd's AmbientCapabilities= or 'setcap %s+ep'",
			  list, list);
}

void capabilities_empty_bounding_set(void)
{
	unsigned long capability = 0;

	/* It fails past the last one that the kernel knows. */
	while (!prctl(PR_CAPBSET_DROP, capability, 0, 0, 0))
		capability++;
}

int capabilities_keep(uint32_t set)
{
	struct __user_cap_header_struct self = { _LINUX_CAPABILITY_VERSION_3,
						 0 };
	struct __user_cap_data_struct sets[_LINUX_CAPABILITY_U32S_3] = { 0 };

	sets[0].permitted = set & permitted();
	sets[0].effective = sets[0].permitted;
	return capset(&self, sets) ? -errno : 0;
}
