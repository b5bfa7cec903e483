#include "ptp/port_settings.h"

#define SWITCH_PHC_FAULT_TIME span_sec(16)

static struct power_profile power_profile_of(const struct channel *ch)
{
	return (struct power_profile){
		.version = channel_option(ch, OPT_POWER_PROFILE_VERSION),
		.grandmaster_id =
			channel_option(ch, OPT_POWER_PROFILE_GRANDMASTER_ID),
		.grandmaster_inaccuracy = channel_option(
			ch, OPT_POWER_PROFILE_2011_GRANDMASTER_TIME_INACCURACY),
		.network_inaccuracy = channel_option(
			ch, OPT_POWER_PROFILE_2011_NETWORK_TIME_INACCURACY),
		.total_inaccuracy = channel_option(
			ch, OPT_POWER_PROFILE_2017_TOTAL_TIME_INACCURACY),
	};
}

void port_settings_load(struct channel *ch)
{
	enum delay_mechanism mechanism =
		channel_option(ch, OPT_DELAY_MECHANISM);
	struct port_ds *ds = ch->ds;

	ds->identity =
		(struct port_id){ ch->instance->own.identity, ch->index + 1 };
	ds->state = PORT_INITIALIZING;
	ds->redundant = channel_option(ch, OPT_PTPSEC_REDUNDANT);
	ds->master_only = channel_option(ch, OPT_SERVER_ONLY);
	ds->delay_mechanism = mechanism == DELAY_AUTO ? DELAY_E2E : mechanism;
	ds->announce_receipt_timeout =
		channel_option(ch, OPT_ANNOUNCE_RECEIPT_TIMEOUT);
	ds->power_profile = power_profile_of(ch);
	port_settings_restore(ch);
}

void port_settings_restore(struct channel *ch)
{
	struct port_ds *ds = ch->ds;

	ds->log_announce_interval =
		channel_option(ch, OPT_LOG_ANNOUNCE_INTERVAL);
	ds->log_sync_interval = channel_option(ch, OPT_LOG_SYNC_INTERVAL);
	ds->log_delay_req_interval =
		channel_option(ch, OPT_LOG_MIN_DELAY_REQ_INTERVAL);
	ds->log_pdelay_req_interval =
		channel_option(ch, OPT_LOG_MIN_PDELAY_REQ_INTERVAL);
	ds->neighbor_delay_threshold =
		channel_option(ch, OPT_NEIGHBOR_PROP_DELAY_THRESH);
	ds->neighbor_rate_ratio = 1.0;
	ds->peer_delay = span_ns(0);
	if (channel_option(ch, OPT_AS_CAPABLE) == AS_CAPABLE_TRUE)
		ds->as_capable = ALWAYS_AS_CAPABLE;
	else
		ds->as_capable =
			channel_is_802_1as(ch) ? NOT_AS_CAPABLE : AS_CAPABLE;
}

enum port_role port_settings_role(const struct channel *ch)
{
	if (ch->ds->redundant)
		return ROLE_REDUNDANT;
	if (channel_option(ch, OPT_BMCA) == BMCA_NOOP)
		return ch->ds->master_only ? ROLE_FIXED_MASTER
					   : ROLE_FIXED_SLAVE;
	return ch->instance->own.slave_only ? ROLE_ELECTED_SLAVE_ONLY
					    : ROLE_ELECTED;
}

struct span port_settings_fault_time(const struct channel *ch, enum fault fault)
{
	int64_t log_interval = channel_option(ch, OPT_FAULT_RESET_INTERVAL);

	if (fault == FAULT_SWITCH_PHC)
		return SWITCH_PHC_FAULT_TIME;
	if (fault == FAULT_BAD_PEER_NETWORK)
		return span_sec(MAX(
			channel_option(ch, OPT_FAULT_BADPEERNET_INTERVAL), 0));
	return log_interval == FAULT_RESET_ASAP ? span_ns(0)
						: span_log2(log_interval);
}
