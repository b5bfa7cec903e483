/* The management IDs that a clock answers once. */
#include "ptp/management/fields.h"
#include "ptp/management/server.h"

static const struct field_bit default_ds_bits[] = {
	{ "twoStepFlag", 0 },
	{ "slaveOnly", 1 },
	{ 0 },
};

static const struct field_bit time_bits[] = {
	{ "leap61", 0 },
	{ "leap59", 1 },
	{ "currentUtcOffsetValid", 2 },
	{ "ptpTimescale", 3 },
	{ "timeTraceable", 4 },
	{ "frequencyTraceable", 5 },
	{ 0 },
};

static const struct field_bit traceability_bits[] = {
	{ "timeTraceable", 4 },
	{ "frequencyTraceable", 5 },
	{ 0 },
};

static const struct field_bit timescale_bits[] = {
	{ "ptpTimescale", 3 },
	{ 0 },
};

static const struct field_bit enable_bits[] = {
	{ "enable", 0 },
	{ 0 },
};

static const struct field_bit event_bits[] = {
	{ "NOTIFY_PORT_STATE", NOTIFY_PORT_STATE },
	{ "NOTIFY_TIME_SYNC", NOTIFY_TIME_SYNC },
	{ "NOTIFY_PARENT_DATA_SET", NOTIFY_PARENT_DATA_SET },
	{ "NOTIFY_CMLDS", NOTIFY_CMLDS },
	{ "NOTIFY_PTPSEC_STATE", NOTIFY_PTPSEC_STATE },
	{ 0 },
};

static const struct field default_ds[] = {
	FLAGS(default_ds_bits, own_flags),
	RESERVED(1),
	UNSIGNED("numberPorts", 2, port_count),
	UNSIGNED("priority1", 1, own.priority1),
	UNSIGNED("clockClass", 1, own.quality.class),
	HEX("clockAccuracy", 1, own.quality.accuracy),
	HEX("offsetScaledLogVariance", 2, own.quality.variance),
	UNSIGNED("priority2", 1, own.priority2),
	CLOCK_ID("clockIdentity", own.identity),
	UNSIGNED("domainNumber", 1, own.domain),
	RESERVED(1),
	{ 0 },
};

static const struct field current_ds[] = {
	UNSIGNED("stepsRemoved", 2, current.steps_removed),
	SIGNED_AS(AS_FRACTIONAL_NS, "offsetFromMaster", 8, scaled_offset),
	SIGNED_AS(AS_FRACTIONAL_NS, "meanPathDelay", 8, scaled_path_delay),
	{ 0 },
};

static const struct field parent_ds[] = {
	PORT_ID("parentPortIdentity", parent.port),
	UNSIGNED("parentStats", 1, parent.has_statistics),
	RESERVED(1),
	HEX("observedParentOffsetScaledLogVariance", 2,
	    parent.observed_variance),
	HEX("observedParentClockPhaseChangeRate", 4,
	    parent.observed_phase_change),
	UNSIGNED("grandmasterPriority1", 1, parent.priority1),
	UNSIGNED("gm.ClockClass", 1, parent.quality.class),
	HEX("gm.ClockAccuracy", 1, parent.quality.accuracy),
	HEX("gm.OffsetScaledLogVariance", 2, parent.quality.variance),
	UNSIGNED("grandmasterPriority2", 1, parent.priority2),
	CLOCK_ID("grandmasterIdentity", parent.grandmaster),
	{ 0 },
};

static const struct field time_properties_ds[] = {
	SIGNED("currentUtcOffset", 2, time.utc_offset),
	FLAGS(time_bits, time.flags),
	HEX("timeSource", 1, time.source),
	{ 0 },
};

static const struct field alternate_time_properties[] = {
	UNSIGNED("keyField", 1, alternate.key),
	SIGNED("currentOffset", 4, alternate.offset),
	SIGNED("jumpSeconds", 4, alternate.jump_seconds),
	UNSIGNED("timeOfNextJump", 6, alternate.next_jump),
	RESERVED(1),
	{ 0 },
};

static const struct field time_status[] = {
	SIGNED("master_offset", 8, current.offset.ns),
	SIGNED("ingress_time", 8, last_ingress.ns),
	SIGNED_AS(AS_RATE, "cumulativeScaledRateOffset", 4,
		  follow_up_info.rate_offset),
	SIGNED("scaledLastGmPhaseChange", 4, follow_up_info.frequency_change),
	UNSIGNED("gmTimeBaseIndicator", 2, follow_up_info.time_base),
	FIELD("lastGmPhaseChange", WIRE_BYTES, 12, AS_PHASE,
	      follow_up_info.phase_change, NULL),
	SIGNED_AS(AS_TRUE_OR_FALSE, "gmPresent", 4, parent.is_foreign),
	CLOCK_ID("gmIdentity", parent.grandmaster),
	{ 0 },
};

static const struct field grandmaster_settings[] = {
	UNSIGNED("clockClass", 1, own.quality.class),
	HEX("clockAccuracy", 1, own.quality.accuracy),
	HEX("offsetScaledLogVariance", 2, own.quality.variance),
	SIGNED("currentUtcOffset", 2, own_time.utc_offset),
	FLAGS(time_bits, own_time.flags),
	HEX("timeSource", 1, own_time.source),
	{ 0 },
};

static const struct field subscription[] = {
	UNSIGNED("duration", 2, subscription.seconds),
	FIELD(NULL, WIRE_BYTES, EVENT_MASK_LENGTH, AS_EVENTS,
	      subscription.events, event_bits),
	{ 0 },
};

const struct management_id clock_management_ids[] = {
	{ ID(USER_DESCRIPTION), 0, 17,
	  LAYOUT(TEXT("userDescription", user_description)) },
	{ ID(DEFAULT_DATA_SET), 0, 24, default_ds },
	{ ID(CURRENT_DATA_SET), 0, 17, current_ds },
	{ ID(PARENT_DATA_SET), 0, 38, parent_ds },
	{ ID(TIME_PROPERTIES_DATA_SET), 0, 22, time_properties_ds },
	{ ID(PRIORITY1), ID_SETTABLE,
	  DATUM(UNSIGNED("priority1", 1, own.priority1)) },
	{ ID(PRIORITY2), ID_SETTABLE,
	  DATUM(UNSIGNED("priority2", 1, own.priority2)) },
	{ ID(DOMAIN), DATUM(UNSIGNED("domainNumber", 1, own.domain)) },
	/* True is 1 from linuxptp 4 on, and was 2 before. */
	{ ID(SLAVE_ONLY), DATUM(BOOLEAN("slaveOnly", own.slave_only)) },
	{ ID(CLOCK_ACCURACY),
	  DATUM(HEX("clockAccuracy", 1, own.quality.accuracy)) },
	{ ID(TRACEABILITY_PROPERTIES), .label_width = 19,
	  DATUM(FLAGS(traceability_bits, traceability)) },
	{ ID(TIMESCALE_PROPERTIES), DATUM(FLAGS(timescale_bits, timescale)) },
	{ ID(ALTERNATE_TIME_OFFSET_ENABLE), ID_SETTABLE | ID_KEYED, 15,
	  LAYOUT(UNSIGNED("keyField", 1, alternate.key),
		 FLAGS(enable_bits, alternate.flags)) },
	{ ID(ALTERNATE_TIME_OFFSET_NAME), ID_SETTABLE | ID_KEYED, 15,
	  LAYOUT(UNSIGNED("keyField", 1, alternate.key),
		 TEXT("displayName", alternate.name)) },
	{ ID(ALTERNATE_TIME_OFFSET_PROPERTIES), ID_SETTABLE | ID_KEYED, 15,
	  alternate_time_properties },
	{ ID(TIME_STATUS_NP), 0, 27, time_status },
	{ ID(GRANDMASTER_SETTINGS_NP), ID_SETTABLE, 24, grandmaster_settings },
	{ ID(SUBSCRIBE_EVENTS_NP), ID_SETTABLE, 23, subscription },
	{ ID(SYNCHRONIZATION_UNCERTAIN_NP), ID_SETTABLE,
	  DATUM(UNSIGNED("uncertain", 1, sync_uncertain)) },

	{ ID(SAVE_IN_NON_VOLATILE_STORAGE) },
	{ ID(RESET_NON_VOLATILE_STORAGE) },
	{ ID(INITIALIZE) },
	{ ID(FAULT_LOG) },
	{ ID(FAULT_LOG_RESET) },
	{ ID(TIME) },
	{ ID(UTC_PROPERTIES) },
	{ ID(PATH_TRACE_LIST) },
	{ ID(PATH_TRACE_ENABLE) },
	{ ID(GRANDMASTER_CLUSTER_TABLE) },
	{ ID(ACCEPTABLE_MASTER_TABLE) },
	{ ID(ACCEPTABLE_MASTER_MAX_TABLE_SIZE) },
	{ ID(ALTERNATE_TIME_OFFSET_MAX_KEY) },
	{ ID(TRANSPARENT_CLOCK_DEFAULT_DATA_SET) },
	{ ID(PRIMARY_DOMAIN) },
	{ 0 },
};
