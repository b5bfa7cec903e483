#include "options/idle.h"

#include "base/util.h"
#include "options/store.h"

enum relation {
	IS,
	IS_NOT,
};

/* @id does something only where @other is, or is not, @value. */
struct need {
	enum option_id id;
	enum option_id other;
	enum relation relation;
	int value;
};

static const struct need needs[] = {
	{ OPT_INHIBIT_MULTICAST_SERVICE, OPT_UNICAST_LISTEN, IS, 1 },
	{ OPT_NET_SYNC_MONITOR, OPT_HYBRID_E2E, IS, 1 },
	{ OPT_SOCKET_PRIORITY, OPT_NETWORK_TRANSPORT, IS, TRANSPORT_L2 },
	{ OPT_DSCP_EVENT, OPT_NETWORK_TRANSPORT, IS_NOT, TRANSPORT_L2 },
	{ OPT_DSCP_GENERAL, OPT_NETWORK_TRANSPORT, IS_NOT, TRANSPORT_L2 },
	{ OPT_G8275_DEFAULT_DS_LOCAL_PRIORITY, OPT_DATASET_COMPARISON, IS,
	  COMPARE_G8275 },
	{ OPT_G8275_PORT_DS_LOCAL_PRIORITY, OPT_DATASET_COMPARISON, IS,
	  COMPARE_G8275 },
	{ OPT_MSG_INTERVAL_REQUEST, OPT_SERVO_OFFSET_THRESHOLD, IS_NOT, 0 },
	{ OPT_WRITE_PHASE_MODE, OPT_SERVO_OFFSET_THRESHOLD, IS_NOT, 0 },
	{ OPT_PI_PROPORTIONAL_CONST, OPT_PI_INTEGRAL_CONST, IS_NOT, 0 },
	{ OPT_PI_INTEGRAL_CONST, OPT_PI_PROPORTIONAL_CONST, IS_NOT, 0 },
	{ OPT_PI_PROPORTIONAL_SCALE, OPT_PI_INTEGRAL_SCALE, IS_NOT, 0 },
	{ OPT_PI_INTEGRAL_SCALE, OPT_PI_PROPORTIONAL_SCALE, IS_NOT, 0 },
};

/* A port's own value of these is for its peer delay alone. */
static const enum option_id peer_delay_options[] = {
	OPT_DELAY_FILTER,
	OPT_DELAY_FILTER_LENGTH,
	OPT_TSPROC_MODE,
	OPT_FREQ_EST_INTERVAL,
};

static union value wanted_value(const struct need *need)
{
	return option_table[need->other].type == TYPE_REAL
		       ? (union value){ .real = need->value }
		       : (union value){ .integer = need->value };
}

static bool has_value(const struct config *c, int port, enum option_id id,
		      union value value)
{
	return value_equal(&option_table[id], setting_of(c, port, id)->value,
			   value);
}

static bool is_met(const struct config *c, int port, const struct need *need)
{
	return has_value(c, port, need->other, wanted_value(need)) ==
	       (need->relation == IS);
}

static bool is_met_anywhere(const struct config *c, const struct need *need)
{
	for (int port = c->port_count ? 0 : GLOBAL; port < c->port_count;
	     port++) {
		if (is_met(c, port, need))
			return true;
	}
	return false;
}

static void check_need(const struct config *c, int port,
		       const struct need *need)
{
	const struct option_spec *option = &option_table[need->id];
	const struct option_spec *other = &option_table[need->other];
	const struct setting *setting = setting_of(c, port, need->id);
	struct value_text buffer;

	if (has_value(c, port, need->id, value_initial(option)))
		return;
	if (port == GLOBAL ? is_met_anywhere(c, need)
			   : setting->origin != FROM_PORT_SECTION ||
				     is_met(c, port, need))
		return;
	caution(c, setting->place, "%s has no effect %s %s %s", option->name,
		need->relation == IS ? "without" : "with", other->name,
		value_format(other, wanted_value(need), &buffer));
}

static void check_peer_delay_option(const struct config *c, int port,
				    enum option_id id)
{
	if (config_int(c, port, OPT_DELAY_MECHANISM) == DELAY_E2E &&
	    config_int(c, port, id) != config_int(c, GLOBAL, id))
		caution(c, setting_of(c, port, id)->place,
			"%s has no effect in the section of an E2E port; set "
			"it in [global]",
			option_table[id].name);
}

/* From [global], these are meant for the ports that have a use for them. */
static void check_way_to_master(const struct config *c, int port)
{
	bool is_standard =
		config_int(c, port, OPT_PTPSEC_EXCHANGE) == EXCHANGE_STANDARD;
	enum option_id idle =
		is_standard ? OPT_PTPSEC_PEER : OPT_UNICAST_MASTER_TABLE;
	enum option_id used =
		is_standard ? OPT_UNICAST_MASTER_TABLE : OPT_PTPSEC_PEER;
	const struct setting *setting = setting_of(c, port, idle);

	if (config_int(c, port, OPT_PTPSEC_REDUNDANT) &&
	    setting->origin == FROM_PORT_SECTION &&
	    !has_value(c, port, idle, value_initial(&option_table[idle])))
		caution(c, setting->place,
			"%s has no effect on a redundant port with "
			"ptpsec_exchange %s; name the master with %s",
			option_table[idle].name,
			is_standard ? "standard" : "meas",
			option_table[used].name);
}

void idle_settings_report(const struct config *c)
{
	for (int port = GLOBAL; port < c->port_count; port++) {
		for (size_t i = 0; i < ARRAY_SIZE(needs); i++)
			check_need(c, port, &needs[i]);
		for (size_t i = 0; i < ARRAY_SIZE(peer_delay_options); i++)
			check_peer_delay_option(c, port, peer_delay_options[i]);
		check_way_to_master(c, port);
	}
}
