/*
 * PTPsec's own management IDs. These layouts are frozen, as docs/management.md
 * gives them: a new field goes at the end.
 */
#include "ptp/management/fields.h"

#define DROPPED(label, why) UNSIGNED(label, 8, port.dropped[DROP_##why])
#define STATE UNSIGNED_AS(AS_PTPSEC_STATE, "state", 1, ptpsec.state)

static const struct field status[] = {
	STATE,
	UNSIGNED_AS(AS_PTPSEC_MODE, "mode", 1, ptpsec.mode),
	SIGNED("asymmetry", 8, ptpsec.asymmetry.ns),
	SIGNED("reportedOffset", 8, ptpsec.reported.ns),
	SIGNED("rectifiedOffset", 8, ptpsec.rectified.ns),
	SIGNED_AS(AS_BOUND, "errorBound", 8, ptpsec.bound.ns),
	SIGNED("threshold", 8, ptpsec.threshold.ns),
	UNSIGNED("pathsAnswering", 2, ptpsec.paths_answering),
	UNSIGNED("pathsConfigured", 2, ptpsec.paths_configured),
	UNSIGNED("attacksDetected", 8, ptpsec.attacks_detected),
	BOOLEAN(NULL, ptpsec.is_master),
	RESERVED(1),
	UNSIGNED_AS(AS_SLAVE_COUNT, "slavesServed", 4, ptpsec.slaves_served),
	{ 0 },
};

static const struct field path[] = {
	PORT_IDENTITY,
	FIELD("interface", WIRE_PADDED_TEXT, 64, AS_PLAIN, port_name, NULL),
	PORT_STATE,
	BOOLEAN("redundant", port.redundant),
	UNSIGNED_AS(AS_VERDICT, "verdict", 1, path.verdict),
	RESERVED(1),
	SIGNED("asymmetry", 8, path.asymmetry.ns),
	SIGNED("standingAsymmetry", 8, path.standing_asymmetry.ns),
	SIGNED("delayAsymmetry", 8, delay_asymmetry.ns),
	SIGNED("roundTripSync", 8, path.round_trip_sync.ns),
	SIGNED("roundTripDelayReq", 8, path.round_trip_delay_req.ns),
	SIGNED("excessDelayDown", 8, path.excess_down.ns),
	SIGNED("excessDelayUp", 8, path.excess_up.ns),
	SIGNED("noise", 8, path.noise.ns),
	UNSIGNED("roundsAnswered", 8, path.rounds_answered),
	UNSIGNED("roundsLost", 8, path.rounds_lost),
	UNSIGNED("suspectReadings", 8, path.suspect_readings),
	DROPPED("droppedMalformed", MALFORMED),
	DROPPED("droppedOtherDomain", OTHER_DOMAIN),
	DROPPED("droppedUnauthentic", UNAUTHENTIC),
	DROPPED("droppedNoRxTimestamp", NO_RX_TIMESTAMP),
	DROPPED("droppedNoTxTimestamp", NO_TX_TIMESTAMP),
	DROPPED("droppedStale", STALE),
	DROPPED("droppedForeign", FOREIGN),
	DROPPED("droppedWrongPath", WRONG_PATH),
	DROPPED("droppedOverload", OVERLOAD),
	{ 0 },
};

#define GROWS (ID_EXTENSIBLE | ID_EMPTY_GET)

const struct management_id ptpsec_management_ids[] = {
	{ ID(PTPSEC_STATUS_NP), GROWS, 24, status },
	{ ID(PTPSEC_PATH_NP), GROWS | ID_PER_PORT, 24, path },
	{ ID(PTPSEC_BASELINE_NP), GROWS | ID_SETTABLE, DATUM(STATE) },
	{ 0 },
};
