/* Settings that contradict one another, and settings that others imply. */
#include <net/if.h>
#include <string.h>

#include "options/idle.h"
#include "options/store.h"
#include "options/unicast_tables.h"

#define SLAVE_ONLY_CLOCK_CLASS 255

static struct place place_of(const struct config *c, int port,
			     enum option_id id)
{
	return setting_of(c, port, id)->place;
}

/* Of two settings that clash, the one further down in the file. */
static struct place later_of(const struct config *c, int port, enum option_id a,
			     enum option_id b)
{
	struct place first = place_of(c, port, a);
	struct place second = place_of(c, port, b);

	return first.line > second.line ? first : second;
}

static bool is_redundant(const struct config *c, int port)
{
	return config_int(c, port, OPT_PTPSEC_REDUNDANT);
}

static int count_redundant(const struct config *c, int ports)
{
	int count = 0;

	for (int port = 0; port < ports; port++)
		count += is_redundant(c, port);
	return count;
}

static int count_ordinary(const struct config *c)
{
	return c->port_count - count_redundant(c, c->port_count);
}

static bool is_one_step(const struct config *c)
{
	int64_t stamping = config_int(c, GLOBAL, OPT_TIME_STAMPING);

	return stamping == STAMPING_ONESTEP || stamping == STAMPING_P2P1STEP ||
	       !config_int(c, GLOBAL, OPT_TWO_STEP_FLAG);
}

static const char *clock_type_name(const struct config *c)
{
	struct value_text unused;

	return value_format(&option_table[OPT_CLOCK_TYPE],
			    setting_of(c, GLOBAL, OPT_CLOCK_TYPE)->value,
			    &unused);
}

/* Not while parsing: a file shared with ts2phc may have a [/dev/ptp0]. */
static bool check_interface_name(const struct config *c, int port)
{
	const struct section *section = section_of(c, port);
	const char *name = section->name;
	const char *fault = NULL;

	if (!*name)
		fault = "it is empty";
	else if (strpbrk(name, " \t\r\n"))
		fault = "it has a blank; give each flag as its own argument";
	else if (strchr(name, '/'))
		fault = "it has a slash";
	else if (strlen(name) >= IF_NAMESIZE)
		fault = "it is longer than 15 bytes";
	return !fault ||
	       refuse(c, section->place, "bad interface name '" TYPED "': %s",
		      name, fault);
}

static bool check_port_counts(const struct config *c)
{
	int ordinary = count_ordinary(c);

	for (int port = 0; port < c->port_count; port++) {
		if (!check_interface_name(c, port))
			return false;
		if (count_redundant(c, port + 1) > MAX_REDUNDANT_PORTS)
			return refuse(
				c, place_of(c, port, OPT_PTPSEC_REDUNDANT),
				"%s: at most %d ports can have "
				"ptpsec_redundant 1",
				config_port_name(c, port), MAX_REDUNDANT_PORTS);
	}
	if (!ordinary)
		return refuse(c, place_of(c, 0, OPT_PTPSEC_REDUNDANT),
			      "every port has ptpsec_redundant 1: one ordinary "
			      "port must carry Sync");
	if (config_int(c, GLOBAL, OPT_CLOCK_TYPE) != CLOCK_OC && ordinary < 2)
		return refuse(c, place_of(c, GLOBAL, OPT_CLOCK_TYPE),
			      "%s needs at least two interfaces%s",
			      clock_type_name(c),
			      ordinary < c->port_count
				      ? ", and redundant ports do not count"
				      : "");
	return true;
}

static bool check_clock(const struct config *c)
{
	int64_t stamping = config_int(c, GLOBAL, OPT_TIME_STAMPING);

	if (config_int(c, GLOBAL, OPT_CLIENT_ONLY) &&
	    !config_int(c, GLOBAL, OPT_GM_CAPABLE))
		return refuse(
			c, later_of(c, GLOBAL, OPT_CLIENT_ONLY, OPT_GM_CAPABLE),
			"clientOnly (slaveOnly) 1 cannot be combined "
			"with gmCapable 0: keep one of them");
	if (is_one_step(c) &&
	    (stamping == STAMPING_SOFTWARE || stamping == STAMPING_LEGACY))
		return refuse(c,
			      later_of(c, GLOBAL, OPT_TWO_STEP_FLAG,
				       OPT_TIME_STAMPING),
			      "twoStepFlag 0: one step is only possible with "
			      "hardware time stamping");
	return true;
}

static bool check_transparent_port(const struct config *c, int port)
{
	int64_t type = config_int(c, GLOBAL, OPT_CLOCK_TYPE);
	bool end_to_end = type == CLOCK_E2E_TC;

	if (!clock_type_is_transparent(type))
		return true;
	if (is_redundant(c, port))
		return refuse(
			c,
			later_of(c, port, OPT_CLOCK_TYPE, OPT_PTPSEC_REDUNDANT),
			"%s: a transparent clock cannot have a port with "
			"ptpsec_redundant 1",
			config_port_name(c, port));
	if (config_int(c, port, OPT_DELAY_MECHANISM) !=
	    (end_to_end ? DELAY_E2E : DELAY_P2P))
		return refuse(
			c,
			later_of(c, port, OPT_CLOCK_TYPE, OPT_DELAY_MECHANISM),
			"%s: %s needs %s delay mechanism",
			config_port_name(c, port), clock_type_name(c),
			end_to_end ? "E2E" : "P2P");
	return true;
}

static bool check_role(const struct config *c, int port)
{
	if (is_redundant(c, port))
		return true;
	if (config_int(c, port, OPT_BMCA) == BMCA_NOOP &&
	    !config_int(c, port, OPT_SERVER_ONLY) &&
	    !config_int(c, port, OPT_CLIENT_ONLY))
		return refuse(c, place_of(c, port, OPT_BMCA),
			      "%s: BMCA noop needs serverOnly (masterOnly) 1 "
			      "or clientOnly (slaveOnly) 1",
			      config_port_name(c, port));
	if (config_int(c, port, OPT_INHIBIT_DELAY_REQ) &&
	    config_int(c, port, OPT_AS_CAPABLE) != AS_CAPABLE_TRUE)
		caution(c, place_of(c, port, OPT_INHIBIT_DELAY_REQ),
			"%s: inhibit_delay_req needs asCapable true",
			config_port_name(c, port));
	return true;
}

static bool check_exchange(const struct config *c, int port)
{
	const struct setting *exchange =
		setting_of(c, port, OPT_PTPSEC_EXCHANGE);

	if (exchange->value.integer != EXCHANGE_STANDARD)
		return true;
	/* From [global] it is meant for the redundant ports alone. */
	if (!is_redundant(c, port) && exchange->origin != FROM_PORT_SECTION &&
	    (port == GLOBAL || count_redundant(c, c->port_count)))
		return true;
	if (!is_redundant(c, port))
		return refuse(c, exchange->place,
			      "%s: ptpsec_exchange standard needs a port with "
			      "ptpsec_redundant 1",
			      config_port_name(c, port));
	if (config_int(c, port, OPT_DELAY_MECHANISM) != DELAY_E2E)
		return refuse(c,
			      later_of(c, port, OPT_PTPSEC_EXCHANGE,
				       OPT_DELAY_MECHANISM),
			      "%s: ptpsec_exchange standard needs "
			      "delay_mechanism E2E",
			      config_port_name(c, port));
	return true;
}

static bool check_peer(const struct config *c, int port)
{
	enum transport transport = config_int(c, port, OPT_NETWORK_TRANSPORT);
	const char *peer = config_string(c, port, OPT_PTPSEC_PEER);
	struct address address;

	return !*peer || address_parse(transport, peer, &address) ||
	       refuse(c, place_of(c, port, OPT_PTPSEC_PEER),
		      "%s: ptpsec_peer '%s' does not suit network_transport %s",
		      config_port_name(c, port), peer,
		      transport_keyword(transport));
}

/* What keeps @port from signing, or NULL. */
static const char *signing_obstacle(const struct config *c, int port)
{
	if (!*config_string(c, port, OPT_SA_FILE))
		return "an sa_file";
	if (!config_int(c, port, OPT_ACTIVE_KEY_ID))
		return "an active_key_id";
	if (is_one_step(c))
		return "two-step time stamping: a card cannot sign what it "
		       "writes";
	if (!config_int(c, port, OPT_PTP_MINOR_VERSION))
		return "ptp_minor_version 1";
	return NULL;
}

static bool check_signing(const struct config *c, int port)
{
	const char *obstacle = signing_obstacle(c, port);

	return config_int(c, port, OPT_SPP) < 0 || !obstacle ||
	       refuse(c, place_of(c, port, OPT_SPP), "%s: spp needs %s",
		      config_port_name(c, port), obstacle);
}

static bool check_unused_key(const struct config *c, int port)
{
	return config_int(c, port, OPT_SPP) >= 0 ||
	       !config_int(c, port, OPT_ACTIVE_KEY_ID) ||
	       refuse(c, later_of(c, port, OPT_ACTIVE_KEY_ID, OPT_SPP),
		      "%s: active_key_id needs an spp; to run this port "
		      "unauthenticated, set active_key_id 0",
		      config_port_name(c, port));
}

static bool check_port(const struct config *c, int port)
{
	return check_transparent_port(c, port) && check_role(c, port) &&
	       check_exchange(c, port) && check_peer(c, port) &&
	       check_signing(c, port) && check_unused_key(c, port) &&
	       unicast_tables_check(c, port);
}

static void imply(struct config *c, enum option_id id, int64_t value)
{
	for (int port = GLOBAL; port < c->port_count; port++)
		setting_of(c, port, id)->value.integer = value;
}

static void imply_for_clock(struct config *c)
{
	if (config_int(c, GLOBAL, OPT_CLOCK_TYPE) == CLOCK_OC &&
	    count_ordinary(c) > 1)
		imply(c, OPT_CLOCK_TYPE, CLOCK_BC);
	if (is_one_step(c)) {
		imply(c, OPT_TWO_STEP_FLAG, 0);
		if (config_int(c, GLOBAL, OPT_TIME_STAMPING) ==
		    STAMPING_HARDWARE)
			imply(c, OPT_TIME_STAMPING, STAMPING_ONESTEP);
	}
	if (config_int(c, GLOBAL, OPT_CLOCK_SERVO) == SERVO_NTPSHM) {
		imply(c, OPT_KERNEL_LEAP, 0);
		imply(c, OPT_SANITY_FREQ_LIMIT, 0);
	}
	if (config_int(c, GLOBAL, OPT_CLIENT_ONLY) ||
	    !config_int(c, GLOBAL, OPT_GM_CAPABLE))
		imply(c, OPT_CLOCK_CLASS, SLAVE_ONLY_CLOCK_CLASS);
	if (setting_of(c, GLOBAL, OPT_PTPSEC_MODE)->origin == FROM_DEFAULT &&
	    count_redundant(c, c->port_count))
		imply(c, OPT_PTPSEC_MODE, PTPSEC_MITIGATE);
}

static void imply_for_port(struct config *c, int port)
{
	if (config_int(c, port, OPT_UNICAST_LISTEN) ||
	    config_int(c, port, OPT_UNICAST_MASTER_TABLE))
		setting_of(c, port, OPT_HYBRID_E2E)->value.integer = 1;
}

bool config_finish_for_check(struct config *c)
{
	if (c->port_count && !check_port_counts(c))
		return false;
	/* A global spp covers the local sockets too. */
	if (!check_clock(c) || !check_signing(c, GLOBAL))
		return false;
	/* [global] stands in for the ports that -i will name. */
	for (int port = c->port_count ? 0 : GLOBAL; port < c->port_count;
	     port++) {
		if (!check_port(c, port))
			return false;
		imply_for_port(c, port);
	}
	imply_for_clock(c);
	idle_settings_report(c);
	return true;
}

bool config_finish(struct config *c)
{
	if (c->port_count)
		return config_finish_for_check(c);
	log_error(c->log, "no interface specified: give -i, or a section such "
			  "as [eth0]");
	return false;
}
