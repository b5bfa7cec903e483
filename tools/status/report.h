/* What a daemon said about itself at one moment, and what that means. */
#ifndef TOOLS_STATUS_REPORT_H
#define TOOLS_STATUS_REPORT_H

#include "ptp/instance.h"
#include "ptpsec.h"

#define FAILURE_SIZE 512

/* The exit codes of a Nagios plug-in. */
enum health {
	HEALTH_OK,
	HEALTH_WARNING,
	HEALTH_CRITICAL,
	HEALTH_UNKNOWN,
};

struct port_report {
	char name[INTERFACE_NAME_SIZE];
	enum port_state state;
	bool redundant;
	struct span delay_asymmetry; /* As configured. */
	struct ptpsec_path_status path;
	uint64_t dropped[DROP_COUNTERS];
};

/* An error bound above these is a warning, or critical. 0 for no limit. */
struct bound_limits {
	struct span warning;
	struct span critical;
};

struct report {
	/* Why only @domain is valid, or "". */
	char failure[FAILURE_SIZE];
	uint8_t domain;
	clock_id identity;
	clock_id grandmaster;
	struct ptpsec_status status;
	size_t port_count;
	struct port_report ports[MAX_PORTS];
	struct bound_limits limits; /* The user's, not the daemon's. */
};

static inline bool report_failed(const struct report *r)
{
	return r->failure[0];
}

/* A log whose first error becomes @r's failure. */
struct log report_failure_log(struct report *r);

/* False if it judges no paths: a grandmaster, or a daemon in mode off. */
bool report_has_measurements(const struct report *r);

bool report_lacks_master(const struct report *r);

/* These two leave out figures that are old, or were never measured. */
bool report_has_offsets(const struct report *r);
bool port_has_figures(const struct report *r, const struct port_report *port);

/* False for an ordinary port that no PTPsec path runs through. */
bool port_carries_path(const struct report *r, const struct port_report *port);

/* The bound against its limits. One that is unknown is above any. */
enum health report_bound_health(const struct report *r);

/* The worse of that and the state's. */
enum health report_health(const struct report *r);

/* The daemon's state, "OFF" if it protects nothing, or "UNKNOWN". */
const char *report_state_name(const struct report *r);

/* That state in a sentence. */
const char *report_summary(const struct report *r);

/* "no_tx_timestamp" */
const char *drop_counter_name(enum drop_counter counter);

#endif
