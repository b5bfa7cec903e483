/* How cards are set up. This file stands in for their drivers. */
#include <errno.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include <cmocka.h>
#include <linux/ethtool.h>
#include <linux/net_tstamp.h>
#include <linux/sockios.h>

#include "os/device.h"
#include "os/hwtstamp.h"

#define ALL HWTSTAMP_FILTER_ALL
#define EVENT HWTSTAMP_FILTER_PTP_V2_EVENT
#define L4 HWTSTAMP_FILTER_PTP_V2_L4_EVENT
#define L2 HWTSTAMP_FILTER_PTP_V2_L2_EVENT
#define NONE HWTSTAMP_FILTER_NONE
#define ANY_FILTER (1 << ALL | 1 << EVENT | 1 << L4 | 1 << L2)

struct row {
	const char *settings;
	const char *driver;
	unsigned int filters; /* Those that the driver takes. */
	int before;
	int after;
	int error;
	const char *says;
};

static const struct row *card;
static struct hwtstamp_config setting;
static char said[1024];

int device_request(const char *name, unsigned long request, void *data)
{
	struct hwtstamp_config *wanted = data;
	struct ethtool_drvinfo *info = data;

	assert_string_equal(name, "eth0");
	if (request == SIOCETHTOOL)
		snprintf(info->driver, sizeof(info->driver), "%s",
			 card->driver);
	if (request == SIOCGHWTSTAMP)
		*wanted = setting;
	if (request != SIOCSHWTSTAMP)
		return 0;
	if (wanted->tx_type != HWTSTAMP_TX_ON ||
	    !(card->filters & 1 << wanted->rx_filter))
		return -ERANGE;
	setting = *wanted;
	return 0;
}

static void listen_to_log(void *context, enum log_level level, const char *text)
{
	(void)context;
	(void)level;
	snprintf(said, sizeof(said), "%s", text);
}

static void sets_up(void **state)
{
	const struct log log = { LEVEL_WARNING, listen_to_log, NULL };
	struct config *config = config_create(&log);
	char text[256];

	card = *state;
	setting = (struct hwtstamp_config){ .tx_type = HWTSTAMP_TX_ON,
					    .rx_filter = card->before };
	snprintf(text, sizeof(text), "[global]\n%s\n[eth0]\n", card->settings);
	assert_true(config_parse(config, "test", text, strlen(text)));
	assert_true(config_finish(config));
	said[0] = '\0';

	assert_int_equal(hwtstamp_enable("eth0", config, 0, &log), card->error);
	assert_int_equal(setting.rx_filter, card->after);
	if (card->says)
		assert_non_null(strstr(said, card->says));
	else
		assert_string_equal(said, "");
	config_destroy(config);
}

#define ROW(sentence, ...)                                \
	{                                                 \
		.name = (sentence), .test_func = sets_up, \
		.initial_state = &(struct row)            \
		{                                         \
			__VA_ARGS__                       \
		}                                         \
	}

int main(void)
{
	const struct CMUnitTest tests[] = {
		ROW("plain PTP asks for events", "", "any", ANY_FILTER, NONE,
		    EVENT, 0, NULL),
		ROW("then for those over UDP", "", "any", 1 << L4 | 1 << L2,
		    NONE, L4, 0, NULL),
		ROW("or those over Ethernet", "network_transport L2", "any",
		    1 << L4 | 1 << L2, NONE, L2, 0, NULL),
		ROW("PTPsec asks for all frames", "ptpsec_mode detect", "any",
		    ANY_FILTER, NONE, ALL, 0, NULL),
		ROW("and warns if it gets only events", "ptpsec_mode detect",
		    "i40e", 1 << EVENT, NONE, EVENT, 0,
		    "ptpsec_exchange standard"),
		ROW("e1000e is left at events", "ptpsec_mode detect", "e1000e",
		    ANY_FILTER, NONE, EVENT, 0, NULL),
		ROW("full asks for all frames", "hwts_filter full", "e1000e",
		    ANY_FILTER, NONE, ALL, 0, NULL),
		ROW("and takes nothing less", "hwts_filter full", "i40e",
		    1 << EVENT, NONE, NONE, -ERANGE, "hwts_filter normal"),
		ROW("check takes a setting that fits", "hwts_filter check",
		    "any", ANY_FILTER, L4, L4, 0, NULL),
		ROW("and refuses one that does not", "hwts_filter check", "any",
		    ANY_FILTER, L2, L2, -ERANGE, "hwstamp_ctl"),
		ROW("a card without one-step is named as such", "twoStepFlag 0",
		    "igb", ANY_FILTER, NONE, NONE, -ERANGE, "one-step"),
		ROW("software timestamps leave the card alone",
		    "time_stamping software", "any", ANY_FILTER, NONE, NONE, 0,
		    NULL),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
