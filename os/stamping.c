#include "os/stamping.h"

#include <linux/ethtool.h>
#include <linux/net_tstamp.h>
#include <linux/sockios.h>

static enum time_stamping mode_of(const struct config *config)
{
	return config_int(config, GLOBAL, OPT_TIME_STAMPING);
}

bool stamping_uses_phc(const struct config *config)
{
	return mode_of(config) != STAMPING_SOFTWARE &&
	       mode_of(config) != STAMPING_LEGACY;
}

struct stamp_request stamping_request(const struct config *config,
				      int virtual_clock)
{
	static const struct stamp_request software = {
		.receive_flags = SOF_TIMESTAMPING_RX_SOFTWARE |
				 SOF_TIMESTAMPING_SOFTWARE,
		.send_flags = SOF_TIMESTAMPING_TX_SOFTWARE,
		.slot = 0,
	};
	static const struct stamp_request legacy = {
		.receive_flags = SOF_TIMESTAMPING_RX_HARDWARE |
				 SOF_TIMESTAMPING_SYS_HARDWARE,
		.send_flags = SOF_TIMESTAMPING_TX_HARDWARE,
		.slot = 1,
	};
	struct stamp_request hardware = {
		.receive_flags = SOF_TIMESTAMPING_RX_HARDWARE |
				 SOF_TIMESTAMPING_RAW_HARDWARE,
		.send_flags = SOF_TIMESTAMPING_TX_HARDWARE,
		.virtual_clock = virtual_clock,
		.slot = 2,
	};

	if (!stamping_uses_phc(config))
		return mode_of(config) == STAMPING_SOFTWARE ? software : legacy;
	if (virtual_clock != NO_PHC)
		hardware.receive_flags |= SOF_TIMESTAMPING_BIND_PHC;
	return hardware;
}

static bool read_abilities(const char *interface, struct ethtool_ts_info *out)
{
	*out = (struct ethtool_ts_info){ .cmd = ETHTOOL_GET_TS_INFO };
	return !device_request(interface, SIOCETHTOOL, out);
}

int stamping_phc(const char *interface)
{
	struct ethtool_ts_info abilities;

	return read_abilities(interface, &abilities) ? abilities.phc_index
						     : NO_PHC;
}

bool stamping_is_offered(const char *interface, const struct config *config,
			 const struct log *log)
{
	struct stamp_request request = stamping_request(config, NO_PHC);
	uint32_t needed = request.receive_flags | request.send_flags;
	const char *cure =
		"use a card that has them, or software timestamps (-S)";
	const char *kind = "hardware";
	struct ethtool_ts_info abilities;

	/* A driver that does not tell gets its chance. */
	if (!read_abilities(interface, &abilities) ||
	    (abilities.so_timestamping & needed) == needed)
		return true;
	if (mode_of(config) == STAMPING_SOFTWARE) {
		kind = "software";
		cure = "use hardware timestamps (-H), or another interface";
	} else if (mode_of(config) == STAMPING_LEGACY) {
		kind = "legacy";
		cure = "use hardware (-H) or software timestamps (-S)";
	}
	log_error(log,
		  "interface '%s' does not support requested timestamping "
		  "mode: it has no %s timestamps (see 'ethtool -T %s'); %s",
		  interface, kind, interface, cure);
	return false;
}
