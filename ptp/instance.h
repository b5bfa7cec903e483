/*
 * What the parts of one PTP instance share: their surroundings, and the data
 * sets of IEEE 1588 clause 8 as plain data. The clock owns it.
 */
#ifndef PTP_INSTANCE_H
#define PTP_INSTANCE_H

#include "base/host.h"
#include "base/log.h"
#include "base/rng.h"
#include "base/timer.h"
#include "config.h"
#include "msg.h"

/* 802.1AS sends a rate ratio as (ratio - 1) times this. */
#define RATE_OFFSET_SCALE 0x1p41

#define PATH_TRACE_MAX 179
#define ALTERNATE_TIME_KEYS 4
#define ALTERNATE_TIME_NAME_SIZE 41 /* 10 symbols of UTF-8, and a NUL. */

/* The values are those on the wire, but GRAND_MASTER is sent as MASTER. */
enum port_state {
	PORT_INITIALIZING = 1,
	PORT_FAULTY,
	PORT_DISABLED,
	PORT_LISTENING,
	PORT_PRE_MASTER,
	PORT_MASTER,
	PORT_PASSIVE,
	PORT_UNCALIBRATED,
	PORT_SLAVE,
	PORT_GRAND_MASTER,
};

enum as_capable {
	NOT_AS_CAPABLE,
	AS_CAPABLE,
	ALWAYS_AS_CAPABLE,
};

/* The values of SYNCHRONIZATION_UNCERTAIN_NP. */
enum sync_uncertain {
	UNCERTAIN_AS_UPSTREAM = 0,
	UNCERTAIN_ALWAYS = 1,
	UNCERTAIN_NEVER = 0xff,
};

struct default_ds {
	clock_id identity;
	bool two_step;
	bool slave_only;
	uint8_t priority1;
	uint8_t priority2;
	struct clock_quality quality;
	uint8_t domain;
};

struct current_ds {
	uint16_t steps_removed;
	struct span offset;
	struct span mean_path_delay;
};

struct parent_ds {
	struct port_id port;
	clock_id grandmaster;
	uint8_t priority1;
	uint8_t priority2;
	struct clock_quality quality;
	struct address address; /* None on a grandmaster. */
	size_t path_length;
	clock_id path[PATH_TRACE_MAX];
};

struct time_properties {
	int16_t utc_offset;
	uint8_t flags; /* enum time_flag */
	uint8_t source;
};

/* The contents of 802.1AS's Follow_Up information TLV. */
struct follow_up_info {
	int32_t rate_offset; /* (ratio - 1) * 2^41 */
	uint16_t time_base;
	uint8_t phase_change[12];
	int32_t frequency_change;
};

struct alternate_time {
	bool enabled;
	int32_t offset;
	int32_t jump_seconds;
	uint64_t next_jump;
	char name[ALTERNATE_TIME_NAME_SIZE];
};

struct power_profile {
	enum power_profile_version version;
	uint16_t grandmaster_id;
	uint32_t grandmaster_inaccuracy;
	uint32_t network_inaccuracy;
	uint32_t total_inaccuracy;
};

/* In the order of PORT_SERVICE_STATS_NP. */
enum service_counter {
	SERVICE_ANNOUNCE_TIMEOUT,
	SERVICE_SYNC_TIMEOUT,
	SERVICE_DELAY_TIMEOUT,
	SERVICE_UNICAST_SERVICE_TIMEOUT,
	SERVICE_UNICAST_REQUEST_TIMEOUT,
	SERVICE_MASTER_ANNOUNCE_TIMEOUT,
	SERVICE_MASTER_SYNC_TIMEOUT,
	SERVICE_QUALIFICATION_TIMEOUT,
	SERVICE_SYNC_MISMATCH,
	SERVICE_FOLLOW_UP_MISMATCH,
	SERVICE_COUNTERS
};

/* Why a packet or a measurement was dropped. PTPSEC_PATH_NP reports these. */
enum drop_counter {
	DROP_MALFORMED,
	DROP_OTHER_DOMAIN, /* Or another transportSpecific or version. */
	DROP_UNAUTHENTIC,
	DROP_NO_RX_TIMESTAMP,
	DROP_NO_TX_TIMESTAMP,
	DROP_STALE,	 /* Too late, or replayed. */
	DROP_FOREIGN,	 /* Not from or for the clock that it should be. */
	DROP_WRONG_PATH, /* A Meas that went by another path than its own. */
	DROP_OVERLOAD,	 /* A table or a queue was full. */
	DROP_COUNTERS
};

struct port_ds {
	struct port_id identity;
	enum port_state state;
	bool redundant;
	bool master_only;
	enum delay_mechanism delay_mechanism;
	int8_t log_announce_interval;
	uint8_t announce_receipt_timeout;
	int8_t log_sync_interval;
	int8_t log_delay_req_interval;
	int8_t log_pdelay_req_interval;
	struct span peer_delay;
	double neighbor_rate_ratio;
	uint32_t neighbor_delay_threshold;
	enum as_capable as_capable;
	struct power_profile power_profile;
	struct interface interface;
	uint64_t received[MSG_TYPE_COUNT];
	uint64_t sent[MSG_TYPE_COUNT];
	uint64_t service[SERVICE_COUNTERS];
	uint64_t dropped[DROP_COUNTERS];
};

/* In the order of UNICAST_MASTER_TABLE_NP. */
enum unicast_state {
	UNICAST_WAIT,
	UNICAST_HAVE_ANNOUNCE,
	UNICAST_NEED_SYNC,
	UNICAST_HAVE_SYNC,
};

/* A row of a port's unicast master table. */
struct unicast_master {
	struct address address;
	struct port_id identity; /* ANY_PORT until known. */
	struct clock_quality quality;
	uint8_t priority1;
	uint8_t priority2;
	bool selected;
	enum unicast_state state;
};

struct instance {
	const struct config *config;
	const struct host *host;
	const struct log *log;
	const struct keyring *keys; /* NULL without an sa_file. */
	struct timers timers;
	struct rng rng;
	struct instant now; /* Monotonic; that of the event being handled. */

	enum clock_type type;
	struct default_ds own;
	struct current_ds current;
	struct parent_ds parent;
	struct time_properties time;
	/* What this clock announces when it is the grandmaster. */
	struct time_properties own_time;
	struct alternate_time alternate_times[ALTERNATE_TIME_KEYS];
	enum sync_uncertain sync_uncertain;

	/* When the last Sync came; 0 after a step or a change of master. */
	struct instant last_ingress;
	/* As last received, with the neighbour's rate ratio added in. */
	struct follow_up_info follow_up_info;
	/* The master's rate over ours, as far as the servo knows it. */
	double rate_ratio;

	int port_count;
	struct port_ds *ports;
};

static inline bool port_state_is_master(enum port_state state)
{
	return state == PORT_MASTER || state == PORT_GRAND_MASTER;
}

static inline bool port_state_is_slave(enum port_state state)
{
	return state == PORT_SLAVE || state == PORT_UNCALIBRATED;
}

/* As log lines and pmc spell it; "NONE" for a value that is no state. */
const char *port_state_name(enum port_state state);

#endif
