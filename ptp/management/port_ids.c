/* The management IDs that each port answers. */
#include "ptp/management/fields.h"

static const struct field clock_description[] = {
	UNSIGNED_AS(AS_SHORT_HEX, "clockType", 2, description.type),
	TEXT("physicalLayerProtocol", description.physical_layer),
	FIELD("physicalAddress", WIRE_PHYSICAL_ADDRESS, 2, AS_PLAIN,
	      description.physical_address, NULL),
	ADDRESS("protocolAddress", description.protocol_address),
	BYTES("manufacturerId", description.manufacturer),
	RESERVED(1),
	TEXT("productDescription", description.product),
	TEXT("revisionData", description.revision),
	TEXT("userDescription", user_description),
	BYTES("profileId", description.profile),
	{ 0 },
};

#define ANNOUNCE_INTERVAL \
	SIGNED("logAnnounceInterval", 1, port.log_announce_interval)
#define RECEIPT_TIMEOUT \
	UNSIGNED("announceReceiptTimeout", 1, port.announce_receipt_timeout)
#define SYNC_INTERVAL SIGNED("logSyncInterval", 1, port.log_sync_interval)
#define MECHANISM UNSIGNED("delayMechanism", 1, port.delay_mechanism)
#define PDELAY_INTERVAL \
	SIGNED("logMinPdelayReqInterval", 1, port.log_pdelay_req_interval)
#define VERSION UNSIGNED("versionNumber", 1, version)

static const struct field port_ds[] = {
	PORT_IDENTITY,
	PORT_STATE,
	SIGNED("logMinDelayReqInterval", 1, port.log_delay_req_interval),
	SIGNED_AS(AS_WHOLE_NS, "peerMeanPathDelay", 8, scaled_peer_delay),
	ANNOUNCE_INTERVAL,
	RECEIPT_TIMEOUT,
	SYNC_INTERVAL,
	MECHANISM,
	PDELAY_INTERVAL,
	VERSION,
	{ 0 },
};

static const struct field port_ds_np[] = {
	UNSIGNED("neighborPropDelayThresh", 4, port.neighbor_delay_threshold),
	SIGNED_AS(AS_ZERO_OR_ONE, "asCapable", 4, port.as_capable),
	{ 0 },
};

static const struct field properties[] = {
	PORT_IDENTITY,
	PORT_STATE,
	UNSIGNED_AS(AS_STAMPING, "timestamping", 1, stamping),
	TEXT("interface", port.interface.name),
	{ 0 },
};

/* Meas and Meas_Fup are counted too, but pmc keeps to linuxptp's lines. */
static const struct field message_counters[] = {
	PORT_IDENTITY,
	COUNTER("rx_Sync", port.received[MSG_SYNC]),
	COUNTER("rx_Delay_Req", port.received[MSG_DELAY_REQ]),
	COUNTER("rx_Pdelay_Req", port.received[MSG_PDELAY_REQ]),
	COUNTER("rx_Pdelay_Resp", port.received[MSG_PDELAY_RESP]),
	COUNTER(NULL, port.received[MSG_MEAS]),
	RESERVED(3 * 8),
	COUNTER("rx_Follow_Up", port.received[MSG_FOLLOW_UP]),
	COUNTER("rx_Delay_Resp", port.received[MSG_DELAY_RESP]),
	COUNTER("rx_Pdelay_Resp_Follow_Up",
		port.received[MSG_PDELAY_RESP_FOLLOW_UP]),
	COUNTER("rx_Announce", port.received[MSG_ANNOUNCE]),
	COUNTER("rx_Signaling", port.received[MSG_SIGNALING]),
	COUNTER("rx_Management", port.received[MSG_MANAGEMENT]),
	COUNTER(NULL, port.received[MSG_MEAS_FUP]),
	RESERVED(8),
	COUNTER("tx_Sync", port.sent[MSG_SYNC]),
	COUNTER("tx_Delay_Req", port.sent[MSG_DELAY_REQ]),
	COUNTER("tx_Pdelay_Req", port.sent[MSG_PDELAY_REQ]),
	COUNTER("tx_Pdelay_Resp", port.sent[MSG_PDELAY_RESP]),
	COUNTER(NULL, port.sent[MSG_MEAS]),
	RESERVED(3 * 8),
	COUNTER("tx_Follow_Up", port.sent[MSG_FOLLOW_UP]),
	COUNTER("tx_Delay_Resp", port.sent[MSG_DELAY_RESP]),
	COUNTER("tx_Pdelay_Resp_Follow_Up",
		port.sent[MSG_PDELAY_RESP_FOLLOW_UP]),
	COUNTER("tx_Announce", port.sent[MSG_ANNOUNCE]),
	COUNTER("tx_Signaling", port.sent[MSG_SIGNALING]),
	COUNTER("tx_Management", port.sent[MSG_MANAGEMENT]),
	COUNTER(NULL, port.sent[MSG_MEAS_FUP]),
	RESERVED(8),
	{ 0 },
};

#define SERVICE(label, which) COUNTER(label, port.service[SERVICE_##which])

static const struct field service_counters[] = {
	PORT_IDENTITY,
	SERVICE("announce_timeout", ANNOUNCE_TIMEOUT),
	SERVICE("sync_timeout", SYNC_TIMEOUT),
	SERVICE("delay_timeout", DELAY_TIMEOUT),
	SERVICE("unicast_service_timeout", UNICAST_SERVICE_TIMEOUT),
	SERVICE("unicast_request_timeout", UNICAST_REQUEST_TIMEOUT),
	SERVICE("master_announce_timeout", MASTER_ANNOUNCE_TIMEOUT),
	SERVICE("master_sync_timeout", MASTER_SYNC_TIMEOUT),
	SERVICE("qualification_timeout", QUALIFICATION_TIMEOUT),
	SERVICE("sync_mismatch", SYNC_MISMATCH),
	SERVICE("followup_mismatch", FOLLOW_UP_MISMATCH),
	{ 0 },
};

static const struct field unicast_master[] = {
	PORT_ID(NULL, master.identity),
	UNSIGNED(NULL, 1, master.quality.class),
	UNSIGNED(NULL, 1, master.quality.accuracy),
	UNSIGNED(NULL, 2, master.quality.variance),
	BOOLEAN(NULL, master.selected),
	UNSIGNED(NULL, 1, master.state),
	UNSIGNED(NULL, 1, master.priority1),
	UNSIGNED(NULL, 1, master.priority2),
	ADDRESS(NULL, master.address),
	{ 0 },
};

static const struct field hardware_clock[] = {
	PORT_IDENTITY,
	SIGNED("phcIndex", 4, port.interface.clock),
	BOOLEAN("flags", port.interface.virtual_clock),
	RESERVED(1),
	{ 0 },
};

static const struct field power_profile[] = {
	UNSIGNED("version", 2, port.power_profile.version),
	HEX("grandmasterID", 2, port.power_profile.grandmaster_id),
	UNSIGNED("grandmasterTimeInaccuracy", 4,
		 port.power_profile.grandmaster_inaccuracy),
	UNSIGNED("networkTimeInaccuracy", 4,
		 port.power_profile.network_inaccuracy),
	UNSIGNED("totalTimeInaccuracy", 4, port.power_profile.total_inaccuracy),
	{ 0 },
};

static const struct field cmlds_info[] = {
	SIGNED_AS(AS_WHOLE_NS, "meanLinkDelay", 8, scaled_peer_delay),
	SIGNED("scaledNeighborRateRatio", 4, neighbor_rate_offset),
	UNSIGNED("as_capable", 4, port.as_capable),
	{ 0 },
};

const struct management_id port_management_ids[] = {
	{ ID(NULL_MANAGEMENT), ID_PER_PORT, 0, EMPTY_LAYOUT },
	{ ID(CLOCK_DESCRIPTION), ID_PER_PORT, 22, clock_description },
	{ ID(PORT_DATA_SET), ID_PER_PORT, 24, port_ds },
	{ ID(LOG_ANNOUNCE_INTERVAL), ID_PER_PORT, DATUM(ANNOUNCE_INTERVAL) },
	{ ID(ANNOUNCE_RECEIPT_TIMEOUT), ID_PER_PORT, DATUM(RECEIPT_TIMEOUT) },
	{ ID(LOG_SYNC_INTERVAL), ID_PER_PORT, DATUM(SYNC_INTERVAL) },
	{ ID(VERSION_NUMBER), ID_PER_PORT, DATUM(VERSION) },
	{ ID(MASTER_ONLY), ID_PER_PORT,
	  DATUM(BOOLEAN("masterOnly", port.master_only)) },
	{ ID(DELAY_MECHANISM), ID_PER_PORT, DATUM(MECHANISM) },
	{ ID(LOG_MIN_PDELAY_REQ_INTERVAL), ID_PER_PORT,
	  DATUM(PDELAY_INTERVAL) },
	{ ID(PORT_DATA_SET_NP), ID_PER_PORT | ID_SETTABLE, 24, port_ds_np },
	{ ID(PORT_STATS_NP), ID_PER_PORT, 26, message_counters },
	{ ID(PORT_PROPERTIES_NP), ID_PER_PORT | ID_PRIVILEGED, 24, properties },
	{ ID(PORT_SERVICE_STATS_NP), ID_PER_PORT, 26, service_counters },
	{ ID(UNICAST_MASTER_TABLE_NP), ID_PER_PORT, 0,
	  LAYOUT(UNSIGNED("actual_table_size", 2, master_count)),
	  unicast_master },
	{ ID(PORT_HWCLOCK_NP), ID_PER_PORT | ID_PRIVILEGED, 24,
	  hardware_clock },
	{ ID(POWER_PROFILE_SETTINGS_NP), ID_PER_PORT | ID_SETTABLE, 26,
	  power_profile },
	{ ID(CMLDS_INFO_NP), ID_PER_PORT | ID_EMPTY_GET, 24, cmlds_info },

	{ ID(ENABLE_PORT), ID_PER_PORT },
	{ ID(DISABLE_PORT), ID_PER_PORT },
	{ ID(UNICAST_NEGOTIATION_ENABLE), ID_PER_PORT },
	{ ID(UNICAST_MASTER_TABLE), ID_PER_PORT },
	{ ID(UNICAST_MASTER_MAX_TABLE_SIZE), ID_PER_PORT },
	{ ID(ACCEPTABLE_MASTER_TABLE_ENABLED), ID_PER_PORT },
	{ ID(ALTERNATE_MASTER), ID_PER_PORT },
	{ ID(TRANSPARENT_CLOCK_PORT_DATA_SET), ID_PER_PORT },
	{ 0 },
};
