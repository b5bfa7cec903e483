#include "os/hwtstamp.h"

#include <errno.h>
#include <linux/ethtool.h>
#include <linux/net_tstamp.h>
#include <linux/sockios.h>
#include <string.h>

#include "os/capabilities.h"
#include "os/device.h"

#define MAX_FILTERS 3

static int tx_type_of(const struct config *config)
{
	switch (config_int(config, GLOBAL, OPT_TIME_STAMPING)) {
	case STAMPING_ONESTEP:
		return HWTSTAMP_TX_ONESTEP_SYNC;
	case STAMPING_P2P1STEP:
		return HWTSTAMP_TX_ONESTEP_P2P;
	default:
		return HWTSTAMP_TX_ON;
	}
}

static int narrowest_filter(const struct config *config, int port)
{
	return config_int(config, port, OPT_NETWORK_TRANSPORT) == TRANSPORT_L2
		       ? HWTSTAMP_FILTER_PTP_V2_L2_EVENT
		       : HWTSTAMP_FILTER_PTP_V2_L4_EVENT;
}

static bool fits(const struct hwtstamp_config *setting,
		 const struct config *config, int port)
{
	int filter = setting->rx_filter;

	return setting->tx_type == tx_type_of(config) &&
	       (filter == HWTSTAMP_FILTER_ALL ||
		filter == HWTSTAMP_FILTER_SOME ||
		filter == HWTSTAMP_FILTER_PTP_V2_EVENT ||
		filter == narrowest_filter(config, port));
}

/* With one RX latch, stamping all traffic would lose the stamps of PTP. */
static bool has_single_latch(const char *interface)
{
	struct ethtool_drvinfo info = { .cmd = ETHTOOL_GDRVINFO };

	return !device_request(interface, SIOCETHTOOL, &info) &&
	       !strcmp(info.driver, "e1000e");
}

static bool runs_ptpsec(const struct config *config)
{
	return config_int(config, GLOBAL, OPT_PTPSEC_MODE) != PTPSEC_OFF;
}

/* A card's filter for PTP events may not know the type of Meas. */
static bool may_carry_meas(const struct config *config)
{
	enum clock_type type = config_int(config, GLOBAL, OPT_CLOCK_TYPE);

	return runs_ptpsec(config) || type == CLOCK_E2E_TC ||
	       type == CLOCK_P2P_TC;
}

static int choose_filters(const char *interface, const struct config *config,
			  int port, int out[MAX_FILTERS])
{
	bool full = config_int(config, GLOBAL, OPT_HWTS_FILTER) == HWTS_FULL;
	int count = 0;

	if (full || (may_carry_meas(config) && !has_single_latch(interface)))
		out[count++] = HWTSTAMP_FILTER_ALL;
	if (!full) {
		out[count++] = HWTSTAMP_FILTER_PTP_V2_EVENT;
		out[count++] = narrowest_filter(config, port);
	}
	return count;
}

static void explain_refusal(const char *interface, const struct config *config,
			    int error, const struct log *log)
{
	const char *cure = "see 'ethtool -T', or use software timestamps (-S)";

	if (error == -EPERM) {
		log_error(log,
			  "%s: cannot switch on hardware timestamps without "
			  "CAP_NET_ADMIN: " GRANT_ADVICE,
			  interface);
		return;
	}
	if (tx_type_of(config) != HWTSTAMP_TX_ON)
		cure = "if it has no one-step mode, use time_stamping hardware "
		       "and twoStepFlag 1";
	else if (config_int(config, GLOBAL, OPT_HWTS_FILTER) == HWTS_FULL)
		cure = "if it cannot stamp all frames, use hwts_filter normal";
	log_error(log,
		  "%s: the driver refuses these hardware timestamps (%s): %s",
		  interface,
		  error == -ERANGE ? "mode not supported" : strerror(-error),
		  cure);
}

static int set_card(const char *interface, const struct config *config,
		    int port, const struct log *log)
{
	int filters[MAX_FILTERS];
	int count = choose_filters(interface, config, port, filters);
	int error = 0;

	for (int i = 0; i < count && error != -EPERM; i++) {
		struct hwtstamp_config setting = { .tx_type =
							   tx_type_of(config),
						   .rx_filter = filters[i] };

		error = device_request(interface, SIOCSHWTSTAMP, &setting);
		if (!error && !fits(&setting, config, port))
			error = -ERANGE;
		if (error)
			continue;
		if (i && filters[0] == HWTSTAMP_FILTER_ALL &&
		    runs_ptpsec(config))
			log_warning(log,
				    "%s: the card stamps PTP events only; if "
				    "Meas gets no timestamps, use "
				    "ptpsec_exchange standard",
				    interface);
		return 0;
	}
	explain_refusal(interface, config, error, log);
	return error;
}

static int check_card(const char *interface, const struct config *config,
		      int port, const struct log *log)
{
	struct hwtstamp_config setting = { 0 };
	int error = device_request(interface, SIOCGHWTSTAMP, &setting);

	if (error) {
		log_error(log,
			  "%s: cannot read the card's timestamp setting (%s): "
			  "use hwts_filter normal",
			  interface, strerror(-error));
		return error;
	}
	if (fits(&setting, config, port))
		return 0;
	log_error(
		log,
		"%s: the card has tx_type %d and rx_filter %d, which does not "
		"fit: set it with hwstamp_ctl, or use hwts_filter normal",
		interface, setting.tx_type, setting.rx_filter);
	return -ERANGE;
}

int hwtstamp_enable(const char *interface, const struct config *config,
		    int port, const struct log *log)
{
	if (config_int(config, GLOBAL, OPT_TIME_STAMPING) == STAMPING_SOFTWARE)
		return 0;
	if (config_int(config, GLOBAL, OPT_HWTS_FILTER) == HWTS_CHECK)
		return check_card(interface, config, port, log);
	return set_card(interface, config, port, log);
}

bool hwtstamp_is_switched_off(const char *interface)
{
	struct hwtstamp_config setting = { 0 };

	return !device_request(interface, SIOCGHWTSTAMP, &setting) &&
	       (setting.tx_type == HWTSTAMP_TX_OFF ||
		setting.rx_filter == HWTSTAMP_FILTER_NONE);
}
