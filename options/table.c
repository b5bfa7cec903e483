#include "options/table.h"

#include <float.h>

#include "config.h"

/* A table reads best as it is laid out here. */
/* clang-format off */

static const struct keyword modes[] = {
	{ "off", PTPSEC_OFF }, { "detect", PTPSEC_DETECT },
	{ "mitigate", PTPSEC_MITIGATE }, { 0 }
};
static const struct keyword exchanges[] = {
	{ "meas", EXCHANGE_MEAS }, { "standard", EXCHANGE_STANDARD }, { 0 }
};
static const struct keyword trusts[] = {
	{ "redundant", TRUST_REDUNDANT }, { "primary", TRUST_PRIMARY },
	{ "none", TRUST_NONE }, { 0 }
};
static const struct keyword phc_syncs[] = {
	{ "auto", PHC_SYNC_AUTO }, { "external", PHC_SYNC_EXTERNAL }, { 0 }
};
static const struct keyword clock_types[] = {
	{ "OC", CLOCK_OC }, { "BC", CLOCK_BC }, { "P2P_TC", CLOCK_P2P_TC },
	{ "E2E_TC", CLOCK_E2E_TC }, { 0 }
};
static const struct keyword bmcas[] = {
	{ "ptp", BMCA_PTP }, { "noop", BMCA_NOOP }, { 0 }
};
static const struct keyword comparisons[] = {
	{ "ieee1588", COMPARE_IEEE1588 }, { "G.8275.x", COMPARE_G8275 }, { 0 }
};
static const struct keyword mechanisms[] = {
	{ "Auto", DELAY_AUTO }, { "COMMON_P2P", DELAY_COMMON_P2P },
	{ "E2E", DELAY_E2E }, { "P2P", DELAY_P2P }, { "NONE", DELAY_NONE },
	{ 0 }
};
static const struct keyword filters[] = {
	{ "moving_average", FILTER_MOVING_AVERAGE },
	{ "moving_median", FILTER_MOVING_MEDIAN }, { 0 }
};
static const struct keyword tsproc_modes[] = {
	{ "filter", TSPROC_FILTER }, { "raw", TSPROC_RAW },
	{ "filter_weight", TSPROC_FILTER_WEIGHT },
	{ "raw_weight", TSPROC_RAW_WEIGHT }, { 0 }
};
static const struct keyword stampings[] = {
	{ "hardware", STAMPING_HARDWARE }, { "software", STAMPING_SOFTWARE },
	{ "legacy", STAMPING_LEGACY }, { "onestep", STAMPING_ONESTEP },
	{ "p2p1step", STAMPING_P2P1STEP }, { 0 }
};
static const struct keyword hwts_filters[] = {
	{ "normal", HWTS_NORMAL }, { "check", HWTS_CHECK },
	{ "full", HWTS_FULL }, { 0 }
};
static const struct keyword transports[] = {
	{ "L2", TRANSPORT_L2 }, { "UDPv4", TRANSPORT_UDP4 },
	{ "UDPv6", TRANSPORT_UDP6 }, { 0 }
};
static const struct keyword servos[] = {
	{ "pi", SERVO_PI }, { "linreg", SERVO_LINREG },
	{ "ntpshm", SERVO_NTPSHM }, { "nullf", SERVO_NULLF },
	{ "refclock_sock", SERVO_REFCLOCK_SOCK }, { 0 }
};
static const struct keyword capabilities[] = {
	{ "true", AS_CAPABLE_TRUE }, { "auto", AS_CAPABLE_AUTO }, { 0 }
};
static const struct keyword power_editions[] = {
	{ "none", POWER_PROFILE_NONE }, { "2011", POWER_PROFILE_2011 },
	{ "2017", POWER_PROFILE_2017 }, { 0 }
};
static const struct keyword edges[] = {
	{ "rising", 0 }, { "falling", 1 }, { "both", 2 }, { 0 }
};
static const struct keyword asap_log2[] = {
	{ "ASAP", FAULT_RESET_ASAP }, { 0 }
};
static const struct keyword asap_seconds[] = {
	{ "ASAP", 0 }, { 0 }
};

#define OPTION(id, spelling, where, default_text, values, sentence) \
	[OPT_##id] = { .name = (spelling), .scope = SCOPE_##where, \
		       .initial = (default_text), .summary = (sentence), values }

#define INTEGER(low, high) .type = TYPE_INTEGER, .least = (low), .most = (high)
#define REAL(low, high) .type = TYPE_REAL, .least = (low), .most = (high)
#define FLAG INTEGER(0, 1)
#define LOG2 INTEGER(INT8_MIN, INT8_MAX)
#define NATURAL INTEGER(0, INT32_MAX)
#define SIGNED INTEGER(INT32_MIN, INT32_MAX)
#define ONE_OF(words) .type = TYPE_KEYWORD, .keywords = (words)
#define OR(values, words) values, .keywords = (words)
#define STRING(kind) .type = (kind)
#define SYMBOLS(kind, count) .type = (kind), .most = (count)
#define FOR(user, values) values, .program = (user)

const struct option_spec option_table[OPTION_COUNT] = {
/* PTPsec */
OPTION(PTPSEC_REDUNDANT, "ptpsec_redundant", PORT, "0", FLAG,
	"Makes this port a redundant path that checks the Sync path."),
OPTION(PTPSEC_MODE, "ptpsec_mode", GLOBAL, "off", ONE_OF(modes),
	"Whether attacks are only reported, or corrected as well."),
OPTION(PTPSEC_EXCHANGE, "ptpsec_exchange", PORT, "meas", ONE_OF(exchanges),
	"Times a redundant path by Meas, or by Sync and Delay_Req."),
OPTION(PTPSEC_PEER, "ptpsec_peer", PORT, "", STRING(TYPE_ANY_ADDRESS),
	"The master's address on this path, in place of multicast."),
OPTION(PTPSEC_THRESHOLD, "ptpsec_threshold", GLOBAL, "1000", NATURAL,
	"The least asymmetry that counts as an attack, in ns."),
OPTION(PTPSEC_MIN_DELAY, "ptpsec_min_delay", PORT, "0", NATURAL,
	"The physical minimum of this path's one-way delay, in ns."),
OPTION(PTPSEC_MAX_DRIFT, "ptpsec_max_drift", GLOBAL, "1000",
	INTEGER(0, 1000000000),
	"How far the locked oscillator may stray unobserved, in ppb."),
OPTION(PTPSEC_TRUST, "ptpsec_trust", GLOBAL, "redundant", ONE_OF(trusts),
	"Which path to believe when no other evidence decides."),
OPTION(PTPSEC_PHC_SYNC, "ptpsec_phc_sync", GLOBAL, "auto", ONE_OF(phc_syncs),
	"With external, ts2phc keeps the cards' clocks equal."),
OPTION(PTPSEC_USER, "ptpsec_user", GLOBAL, "", STRING(TYPE_NAME),
	"The user to run as once start-up is over."),
OPTION(PTPSEC_SECCOMP, "ptpsec_seccomp", GLOBAL, "0", FLAG,
	"Confines the running daemon to the system calls it needs."),

/* Authentication */
OPTION(SA_FILE, "sa_file", GLOBAL, "", STRING(TYPE_PATH),
	"The file that holds the security associations and keys."),
OPTION(SPP, "spp", PORT, "-1", INTEGER(-1, 255),
	"The security association to sign and verify with; -1 is off."),
OPTION(ACTIVE_KEY_ID, "active_key_id", PORT, "0", INTEGER(0, UINT32_MAX),
	"The key that signs outgoing messages."),

/* The clock and its role */
OPTION(CLOCK_TYPE, "clock_type", GLOBAL, "OC", ONE_OF(clock_types),
	"An ordinary, boundary or transparent clock."),
OPTION(CLIENT_ONLY, "clientOnly", GLOBAL, "0", FLAG,
	"Never becomes master. Sets clockClass to 255."),
OPTION(SERVER_ONLY, "serverOnly", PORT, "0", FLAG,
	"This port never follows a master."),
OPTION(GM_CAPABLE, "gmCapable", GLOBAL, "1", FLAG,
	"With 0, never an 802.1AS grandmaster. Sets clockClass 255."),
OPTION(DOMAIN_NUMBER, "domainNumber", GLOBAL, "0", INTEGER(0, 255),
	"The PTP domain; messages of other domains are ignored."),
OPTION(CLOCK_IDENTITY, "clockIdentity", GLOBAL, "000000.0000.000000",
	STRING(TYPE_CLOCK_IDENTITY),
	"All zeros derives it from the first port's MAC address."),
OPTION(FREE_RUNNING, "free_running", GLOBAL, "0", FLAG,
	"Measures, but leaves the clock alone."),
OPTION(BOUNDARY_CLOCK_JBOD, "boundary_clock_jbod", PORT, "0", FLAG,
	"Lets the ports of a boundary clock have different PHCs."),
OPTION(TC_SPANNING_TREE, "tc_spanning_tree", GLOBAL, "0", FLAG,
	"A transparent clock forwards by port state, against loops."),
OPTION(UTC_OFFSET, "utc_offset", GLOBAL, "37", NATURAL,
	"TAI minus UTC, in seconds, until a master says otherwise."),
OPTION(KERNEL_LEAP, "kernel_leap", GLOBAL, "1", FLAG,
	"Leaves leap seconds of the system clock to the kernel."),

/* Choosing the master */
OPTION(PRIORITY1, "priority1", GLOBAL, "128", INTEGER(0, 255),
	"The first criterion for the best master; lower wins."),
OPTION(PRIORITY2, "priority2", GLOBAL, "128", INTEGER(0, 255),
	"The tie-breaker after clock quality; lower wins."),
OPTION(CLOCK_CLASS, "clockClass", GLOBAL, "248", INTEGER(0, 255),
	"The announced traceability class; lower wins."),
OPTION(CLOCK_ACCURACY, "clockAccuracy", GLOBAL, "0xfe", INTEGER(0, 255),
	"The announced accuracy code; 0xfe is unknown."),
OPTION(OFFSET_SCALED_LOG_VARIANCE, "offsetScaledLogVariance", GLOBAL, "0xffff",
	INTEGER(0, 65535), "The announced stability; 0xffff is unknown."),
OPTION(TIME_SOURCE, "timeSource", GLOBAL, "0xA0", INTEGER(0x10, 0xfe),
	"The announced kind of time source; 0x20 is GNSS."),
OPTION(BMCA, "BMCA", PORT, "ptp", ONE_OF(bmcas),
	"With noop, roles are fixed by serverOnly and clientOnly."),
OPTION(DATASET_COMPARISON, "dataset_comparison", GLOBAL, "ieee1588",
	ONE_OF(comparisons), "The rules by which two masters are ranked."),
OPTION(G8275_DEFAULT_DS_LOCAL_PRIORITY, "G.8275.defaultDS.localPriority",
	GLOBAL, "128", INTEGER(1, 255),
	"This clock's own rank in the G.8275.x comparison."),
OPTION(G8275_PORT_DS_LOCAL_PRIORITY, "G.8275.portDS.localPriority", PORT, "128",
	INTEGER(1, 255), "The G.8275.x rank of masters heard on this port."),
OPTION(CLOCK_CLASS_THRESHOLD, "clock_class_threshold", GLOBAL, "248",
	INTEGER(6, 248), "Masters with a higher clockClass are ignored."),
OPTION(MAX_STEPS_REMOVED, "maxStepsRemoved", GLOBAL, "255", INTEGER(2, 255),
	"Masters this many hops away, or more, are ignored."),
OPTION(PATH_TRACE_ENABLED, "path_trace_enabled", PORT, "0", FLAG,
	"Lists the clocks passed in each Announce, to find loops."),
OPTION(INHIBIT_ANNOUNCE, "inhibit_announce", PORT, "0", FLAG,
	"Sends no Announce, and does not miss them."),
OPTION(IGNORE_SOURCE_ID, "ignore_source_id", PORT, "0", FLAG,
	"Takes Sync and Follow_Up from any sender."),

/* Intervals and timeouts */
OPTION(LOG_ANNOUNCE_INTERVAL, "logAnnounceInterval", PORT, "1", LOG2,
	"The time between Announces, in log2 seconds."),
OPTION(LOG_SYNC_INTERVAL, "logSyncInterval", PORT, "0", LOG2,
	"The time between Syncs, in log2 seconds."),
OPTION(LOG_MIN_DELAY_REQ_INTERVAL, "logMinDelayReqInterval", PORT, "0", LOG2,
	"The mean time between Delay_Reqs, in log2 seconds."),
OPTION(LOG_MIN_PDELAY_REQ_INTERVAL, "logMinPdelayReqInterval", PORT, "0", LOG2,
	"The time between Pdelay_Reqs, in log2 seconds."),
OPTION(ANNOUNCE_RECEIPT_TIMEOUT, "announceReceiptTimeout", PORT, "3",
	INTEGER(2, 255), "Missed Announces before a master is given up."),
OPTION(SYNC_RECEIPT_TIMEOUT, "syncReceiptTimeout", PORT, "0", INTEGER(0, 255),
	"Missed Syncs before a master is given up; 0 is off."),
OPTION(DELAY_RESPONSE_TIMEOUT, "delay_response_timeout", PORT, "0",
	INTEGER(0, 255),
	"Unanswered Delay_Reqs in a row that end SLAVE; 0 is off."),
OPTION(FAULT_RESET_INTERVAL, "fault_reset_interval", PORT, "4",
	OR(LOG2, asap_log2),
	"The wait before a faulty port retries, in log2 seconds."),
OPTION(FAULT_BADPEERNET_INTERVAL, "fault_badpeernet_interval", PORT, "16",
	OR(SIGNED, asap_seconds),
	"The wait after hearing several P2P peers, in seconds."),

/* Path delay */
OPTION(DELAY_MECHANISM, "delay_mechanism", PORT, "E2E", ONE_OF(mechanisms),
	"How the path delay is measured."),
OPTION(DELAY_FILTER, "delay_filter", PORT, "moving_median", ONE_OF(filters),
	"How delay measurements are smoothed."),
OPTION(DELAY_FILTER_LENGTH, "delay_filter_length", PORT, "10",
	INTEGER(1, INT32_MAX),
	"The number of measurements that the filter spans."),
OPTION(TSPROC_MODE, "tsproc_mode", PORT, "filter", ONE_OF(tsproc_modes),
	"Uses the filtered or raw delay, with or without weights."),
OPTION(INITIAL_DELAY, "initial_delay", GLOBAL, "0", NATURAL,
	"The delay assumed until one is measured, in ns."),
OPTION(DELAY_ASYMMETRY, "delayAsymmetry", PORT, "0", SIGNED,
	"Half of what the way from the master is longer by, in ns."),
OPTION(INGRESS_LATENCY, "ingressLatency", PORT, "0", SIGNED,
	"Taken off each receive timestamp, in ns."),
OPTION(EGRESS_LATENCY, "egressLatency", PORT, "0", SIGNED,
	"Added to each transmit timestamp, in ns."),
OPTION(HYBRID_E2E, "hybrid_e2e", PORT, "0", FLAG,
	"Sends and answers Delay_Req by unicast."),
OPTION(INHIBIT_DELAY_REQ, "inhibit_delay_req", PORT, "0", FLAG,
	"Sends no delay requests. Needs asCapable true."),
OPTION(FREQ_EST_INTERVAL, "freq_est_interval", PORT, "1", SIGNED,
	"The span of a rate ratio estimate, in log2 seconds."),

/* Timestamps */
OPTION(TIME_STAMPING, "time_stamping", GLOBAL, "hardware", ONE_OF(stampings),
	"Where and how packets get their timestamps."),
OPTION(TWO_STEP_FLAG, "twoStepFlag", GLOBAL, "1", FLAG,
	"With 0, the card writes the time into the Sync itself."),
OPTION(HWTS_FILTER, "hwts_filter", GLOBAL, "normal", ONE_OF(hwts_filters),
	"Has the card stamp PTP events or all packets, or only checks."),
OPTION(PHC_INDEX, "phc_index", PORT, "-1", INTEGER(-1, INT32_MAX),
	"The hardware clock to use; -1 is the interface's own."),
OPTION(TX_TIMESTAMP_TIMEOUT, "tx_timestamp_timeout", GLOBAL, "10",
	INTEGER(1, INT32_MAX),
	"How long a transmit timestamp may take, in ms."),
OPTION(ASSUME_TWO_STEP, "assume_two_step", GLOBAL, "0", FLAG,
	"Expects a follow-up even when the flag is missing."),
OPTION(CHECK_FUP_SYNC, "check_fup_sync", GLOBAL, "0", FLAG,
	"Refuses a Follow_Up that arrived before its Sync."),

/* Transport */
OPTION(NETWORK_TRANSPORT, "network_transport", PORT, "UDPv4",
	ONE_OF(transports),
	"Carries PTP in Ethernet frames, UDP/IPv4 or UDP/IPv6."),
OPTION(TRANSPORT_SPECIFIC, "transportSpecific", PORT, "0", INTEGER(0, 0x0F),
	"The majorSdoId to send and expect; 1 is 802.1AS."),
OPTION(IGNORE_TRANSPORT_SPECIFIC, "ignore_transport_specific", PORT, "0", FLAG,
	"Takes messages with any majorSdoId."),
OPTION(PTP_MINOR_VERSION, "ptp_minor_version", GLOBAL, "1", FLAG,
	"The minor version sent; some PHYs stamp only 0."),
OPTION(PTP_DST_MAC, "ptp_dst_mac", PORT, "01:1B:19:00:00:00", STRING(TYPE_MAC),
	"The L2 destination of all but peer delay messages."),
OPTION(P2P_DST_MAC, "p2p_dst_mac", PORT, "01:80:C2:00:00:0E", STRING(TYPE_MAC),
	"The L2 destination of peer delay messages."),
OPTION(PTP_DST_IPV4, "ptp_dst_ipv4", PORT, "224.0.1.129", STRING(TYPE_IPV4),
	"The IPv4 group of all but peer delay messages."),
OPTION(P2P_DST_IPV4, "p2p_dst_ipv4", PORT, "224.0.0.107", STRING(TYPE_IPV4),
	"The IPv4 group of peer delay messages."),
OPTION(PTP_DST_IPV6, "ptp_dst_ipv6", PORT, "FF0E:0:0:0:0:0:0:181",
	STRING(TYPE_IPV6), "The IPv6 group of all but peer delay messages."),
OPTION(P2P_DST_IPV6, "p2p_dst_ipv6", PORT, "FF02:0:0:0:0:0:0:6B",
	STRING(TYPE_IPV6), "The IPv6 group of peer delay messages."),
OPTION(UDP6_SCOPE, "udp6_scope", PORT, "0x0E", INTEGER(0x00, 0x0F),
	"The scope that goes into ptp_dst_ipv6."),
OPTION(UDP_TTL, "udp_ttl", PORT, "1", INTEGER(1, 255),
	"The hop limit of multicast datagrams."),
OPTION(DSCP_EVENT, "dscp_event", GLOBAL, "0", INTEGER(0, 63),
	"The DSCP of timestamped messages."),
OPTION(DSCP_GENERAL, "dscp_general", GLOBAL, "0", INTEGER(0, 63),
	"The DSCP of the other messages."),
OPTION(SOCKET_PRIORITY, "socket_priority", GLOBAL, "0", INTEGER(0, 15),
	"The queueing priority of L2 frames."),

/* Unicast */
OPTION(UNICAST_LISTEN, "unicast_listen", PORT, "0", FLAG,
	"Grants unicast service to those who ask."),
OPTION(UNICAST_MASTER_TABLE, "unicast_master_table", PORT, "0", NATURAL,
	"The table_id of the masters to ask; 0 is none."),
OPTION(UNICAST_REQ_DURATION, "unicast_req_duration", PORT, "3600",
	INTEGER(10, INT32_MAX), "How long a grant to ask for, in seconds."),
OPTION(INHIBIT_MULTICAST_SERVICE, "inhibit_multicast_service", PORT, "0", FLAG,
	"With unicast_listen, sends no multicast Announce or Sync."),
OPTION(INTERFACE_RATE_TLV, "interface_rate_tlv", PORT, "0", FLAG,
	"Corrects for unequal link speeds of master and slave."),

/* Servo */
OPTION(CLOCK_SERVO, "clock_servo", GLOBAL, "pi", ONE_OF(servos),
	"What steers the clock, or whom samples are passed to."),
OPTION(STEP_THRESHOLD, "step_threshold", GLOBAL, "0.0", REAL(0.0, DBL_MAX),
	"Larger offsets, in seconds, step the clock; 0 is never."),
OPTION(FIRST_STEP_THRESHOLD, "first_step_threshold", GLOBAL, "0.00002",
	REAL(0.0, DBL_MAX),
	"As step_threshold, for the first correction only."),
OPTION(STEP_WINDOW, "step_window", GLOBAL, "0", NATURAL,
	"The number of Syncs to skip after a step."),
OPTION(MAX_FREQUENCY, "max_frequency", GLOBAL, "900000000", NATURAL,
	"The largest frequency correction, in ppb; 0 is the clock's."),
OPTION(SANITY_FREQ_LIMIT, "sanity_freq_limit", GLOBAL, "200000000", NATURAL,
	"A rate error, in ppb, that restarts the servo; 0 is off."),
OPTION(SERVO_OFFSET_THRESHOLD, "servo_offset_threshold", GLOBAL, "0", NATURAL,
	"Offsets below it, in ns, count as stable; 0 is off."),
OPTION(SERVO_NUM_OFFSET_VALUES, "servo_num_offset_values", GLOBAL, "10",
	NATURAL, "Stable offsets in a row that lead to state s3."),
OPTION(WRITE_PHASE_MODE, "write_phase_mode", GLOBAL, "0", FLAG,
	"In s3, hands the offset to the card's own phase control."),
OPTION(PI_PROPORTIONAL_CONST, "pi_proportional_const", GLOBAL, "0.0",
	REAL(0.0, DBL_MAX),
	"A fixed proportional gain; 0 derives it from the Sync rate."),
OPTION(PI_INTEGRAL_CONST, "pi_integral_const", GLOBAL, "0.0",
	REAL(0.0, DBL_MAX),
	"A fixed integral gain; 0 derives it from the Sync rate."),
OPTION(PI_PROPORTIONAL_SCALE, "pi_proportional_scale", GLOBAL, "0.0",
	REAL(0.0, DBL_MAX),
	"The proportional gain at 1 Sync/s; 0 suits the timestamps."),
OPTION(PI_INTEGRAL_SCALE, "pi_integral_scale", GLOBAL, "0.0",
	REAL(0.0, DBL_MAX),
	"The integral gain at 1 Sync/s; 0 suits the timestamps."),
OPTION(PI_PROPORTIONAL_EXPONENT, "pi_proportional_exponent", GLOBAL, "-0.3",
	REAL(-DBL_MAX, DBL_MAX),
	"The power of the Sync interval in the proportional gain."),
OPTION(PI_INTEGRAL_EXPONENT, "pi_integral_exponent", GLOBAL, "0.4",
	REAL(-DBL_MAX, DBL_MAX),
	"The power of the Sync interval in the integral gain."),
OPTION(PI_PROPORTIONAL_NORM_MAX, "pi_proportional_norm_max", GLOBAL, "0.7",
	REAL(DBL_MIN, 1.0),
	"The cap on proportional gain times Sync interval."),
OPTION(PI_INTEGRAL_NORM_MAX, "pi_integral_norm_max", GLOBAL, "0.3",
	REAL(DBL_MIN, 2.0), "The cap on integral gain times Sync interval."),
OPTION(NTPSHM_SEGMENT, "ntpshm_segment", GLOBAL, "0", SIGNED,
	"The shared memory unit that ntpshm writes to."),
OPTION(REFCLOCK_SOCK_ADDRESS, "refclock_sock_address", GLOBAL,
	"/var/run/refclock.ptp.sock", STRING(TYPE_SOCKET_PATH),
	"The chronyd socket that refclock_sock writes to."),

/* 802.1AS */
OPTION(FOLLOW_UP_INFO, "follow_up_info", PORT, "0", FLAG,
	"Sends and requires the 802.1AS follow-up information."),
OPTION(AS_CAPABLE, "asCapable", PORT, "auto", ONE_OF(capabilities),
	"With true, the link is not tested before it is used."),
OPTION(NEIGHBOR_PROP_DELAY_THRESH, "neighborPropDelayThresh", PORT, "20000000",
	NATURAL, "The longest peer delay of a capable link, in ns."),
OPTION(MIN_NEIGHBOR_PROP_DELAY, "min_neighbor_prop_delay", PORT, "-20000000",
	INTEGER(INT32_MIN, -1),
	"The shortest peer delay of a capable link, in ns."),
OPTION(ALLOWED_LOST_RESPONSES, "allowedLostResponses", PORT, "3",
	INTEGER(1, 255),
	"Unanswered Pdelay_Reqs in a row that a capable link bears."),
OPTION(MSG_INTERVAL_REQUEST, "msg_interval_request", PORT, "0", FLAG,
	"Once stable, changes to the two operating intervals."),
OPTION(OPER_LOG_SYNC_INTERVAL, "operLogSyncInterval", PORT, "0", LOG2,
	"The Sync interval to ask for once stable, in log2 seconds."),
OPTION(OPER_LOG_PDELAY_REQ_INTERVAL, "operLogPdelayReqInterval", PORT, "0",
	LOG2, "The Pdelay_Req interval once stable, in log2 seconds."),
OPTION(CMLDS_SERVER_ADDRESS, "cmlds.server_address", PORT,
	"/var/run/cmlds_server", STRING(TYPE_SOCKET_PATH),
	"The socket of the link delay service for COMMON_P2P."),
OPTION(CMLDS_CLIENT_ADDRESS, "cmlds.client_address", PORT,
	"/var/run/cmlds_client", STRING(TYPE_SOCKET_PATH),
	"This port's own socket towards the link delay service."),
OPTION(CMLDS_DOMAIN_NUMBER, "cmlds.domainNumber", PORT, "0", INTEGER(0, 255),
	"The domain of the link delay service."),
OPTION(CMLDS_MAJOR_SDO_ID, "cmlds.majorSdoId", PORT, "2", INTEGER(0, 0x0F),
	"The majorSdoId of the link delay service."),
OPTION(CMLDS_PORT, "cmlds.port", PORT, "0", INTEGER(0, 65535),
	"The service's port on this link; 0 is this port's number."),

/* Power profile */
OPTION(POWER_PROFILE_VERSION, "power_profile.version", PORT, "none",
	ONE_OF(power_editions),
	"The edition of C37.238 whose TLV Announces carry."),
OPTION(POWER_PROFILE_GRANDMASTER_ID, "power_profile.grandmasterID", PORT, "0",
	INTEGER(0, 0xFFFF), "The grandmaster's short identity under C37.238."),
OPTION(POWER_PROFILE_2011_GRANDMASTER_TIME_INACCURACY,
	"power_profile.2011.grandmasterTimeInaccuracy", PORT, "-1",
	INTEGER(-1, INT32_MAX),
	"The grandmaster's announced error, in ns; -1 is unknown."),
OPTION(POWER_PROFILE_2011_NETWORK_TIME_INACCURACY,
	"power_profile.2011.networkTimeInaccuracy", PORT, "-1",
	INTEGER(-1, INT32_MAX),
	"The network's announced error, in ns; -1 is unknown."),
OPTION(POWER_PROFILE_2017_TOTAL_TIME_INACCURACY,
	"power_profile.2017.totalTimeInaccuracy", PORT, "-1",
	INTEGER(-1, INT32_MAX),
	"The announced total error, in ns; -1 is unknown."),

/* Management */
OPTION(UDS_ADDRESS, "uds_address", GLOBAL, "/var/run/ptp4l",
	STRING(TYPE_SOCKET_PATH),
	"The local socket for reading and changing settings."),
OPTION(UDS_FILE_MODE, "uds_file_mode", PORT, "0660", INTEGER(0, 0777),
	"The permissions of uds_address."),
OPTION(UDS_RO_ADDRESS, "uds_ro_address", GLOBAL, "/var/run/ptp4lro",
	STRING(TYPE_SOCKET_PATH), "The local socket for reading only."),
OPTION(UDS_RO_FILE_MODE, "uds_ro_file_mode", PORT, "0666", INTEGER(0, 0777),
	"The permissions of uds_ro_address."),
OPTION(SLAVE_EVENT_MONITOR, "slave_event_monitor", GLOBAL, "",
	STRING(TYPE_SOCKET_PATH),
	"A socket that is sent the timestamps of each measurement."),
OPTION(NET_SYNC_MONITOR, "net_sync_monitor", PORT, "0", FLAG,
	"Answers NetSync Monitor requests. Needs hybrid_e2e."),
OPTION(USER_DESCRIPTION, "userDescription", GLOBAL, "",
	SYMBOLS(TYPE_DESCRIPTION, 128),
	"The clock's name and location, as \"name;location\"."),
OPTION(PRODUCT_DESCRIPTION, "productDescription", GLOBAL, ";;",
	SYMBOLS(TYPE_THREE_FIELDS, 64),
	"The product, as \"manufacturer;model;instance\"."),
OPTION(REVISION_DATA, "revisionData", GLOBAL, ";;",
	SYMBOLS(TYPE_THREE_FIELDS, 32),
	"The revisions, as \"hardware;firmware;software\"."),
OPTION(MANUFACTURER_IDENTITY, "manufacturerIdentity", GLOBAL, "00:00:00",
	STRING(TYPE_OUI), "The manufacturer's OUI."),

/* Logging */
OPTION(LOGGING_LEVEL, "logging_level", GLOBAL, "6", INTEGER(0, 7),
	"The highest syslog level that is logged."),
OPTION(VERBOSE, "verbose", GLOBAL, "0", FLAG,
	"Logs to standard output and standard error."),
OPTION(USE_SYSLOG, "use_syslog", GLOBAL, "1", FLAG, "Logs to syslog."),
OPTION(MESSAGE_TAG, "message_tag", GLOBAL, "", STRING(TYPE_TEXT),
	"Text to put before each log line."),
OPTION(SUMMARY_INTERVAL, "summary_interval", GLOBAL, "0", SIGNED,
	"Condenses the offsets of this span, in log2 seconds."),

/* Other programs */
OPTION(ALLOW_UNAUTH, "allow_unauth", PORT, "0", FOR("pmc", INTEGER(0, 2)),
	"Takes unsigned replies (1), or wrongly signed ones too (2)."),
OPTION(LEAPFILE, "leapfile", GLOBAL, "", FOR("ts2phc", STRING(TYPE_PATH)),
	"The list of leap seconds."),
OPTION(TS2PHC_CHANNEL, "ts2phc.channel", PORT, "0", FOR("ts2phc", NATURAL),
	"The card's channel for the pulse."),
OPTION(TS2PHC_EXTTS_CORRECTION, "ts2phc.extts_correction", PORT, "0",
	FOR("ts2phc", SIGNED),
	"A correction to each pulse's timestamp, in ns."),
OPTION(TS2PHC_EXTTS_POLARITY, "ts2phc.extts_polarity", PORT, "rising",
	FOR("ts2phc", ONE_OF(edges)),
	"The edges of the pulse that are timestamped."),
OPTION(TS2PHC_HOLDOVER, "ts2phc.holdover", PORT, "0", FOR("ts2phc", NATURAL),
	"How long to go on without the time of day, in seconds."),
OPTION(TS2PHC_MASTER, "ts2phc.master", PORT, "0", FOR("ts2phc", FLAG),
	"This card sends the pulse."),
OPTION(TS2PHC_NMEA_BAUDRATE, "ts2phc.nmea_baudrate", PORT, "9600",
	FOR("ts2phc", INTEGER(300, INT32_MAX)),
	"The speed of the receiver's serial line."),
OPTION(TS2PHC_NMEA_DELAY, "ts2phc.nmea_delay", PORT, "0", FOR("ts2phc", SIGNED),
	"How long an NMEA sentence lags its pulse, in ns."),
OPTION(TS2PHC_NMEA_REMOTE_HOST, "ts2phc.nmea_remote_host", GLOBAL, "",
	FOR("ts2phc", STRING(TYPE_TEXT)),
	"The host that serves NMEA sentences."),
OPTION(TS2PHC_NMEA_REMOTE_PORT, "ts2phc.nmea_remote_port", GLOBAL, "",
	FOR("ts2phc", STRING(TYPE_TEXT)),
	"The TCP port that serves NMEA sentences."),
OPTION(TS2PHC_NMEA_SERIALPORT, "ts2phc.nmea_serialport", GLOBAL, "/dev/ttyS0",
	FOR("ts2phc", STRING(TYPE_PATH)), "The receiver's serial device."),
OPTION(TS2PHC_PEROUT_PHASE, "ts2phc.perout_phase", PORT, "-1",
	FOR("ts2phc", INTEGER(0, 999999999)),
	"When in the second the pulse is sent, in ns."),
OPTION(TS2PHC_PIN_INDEX, "ts2phc.pin_index", PORT, "0", FOR("ts2phc", NATURAL),
	"The card's pin for the pulse."),
OPTION(TS2PHC_PULSEWIDTH, "ts2phc.pulsewidth", GLOBAL, "500000000",
	FOR("ts2phc", INTEGER(1000000, 999000000)),
	"The length of the pulse, in ns."),
OPTION(TS2PHC_TOD_SOURCE, "ts2phc.tod_source", GLOBAL, "generic",
	FOR("ts2phc", STRING(TYPE_PATH)), "Where the time of day comes from."),
};

const struct option_alias option_aliases[] = {
	{ "slaveOnly", OPT_CLIENT_ONLY, false },
	{ "masterOnly", OPT_SERVER_ONLY, false },
	{ "pi_f_offset_const", OPT_FIRST_STEP_THRESHOLD, true },
	{ "pi_max_frequency", OPT_MAX_FREQUENCY, true },
	{ "pi_offset_const", OPT_STEP_THRESHOLD, true },
	{ 0 }
};

/* clang-format on */
