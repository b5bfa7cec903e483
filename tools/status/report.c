#include "tools/status/report.h"

#include <stdio.h>

static void keep_first(void *context, enum log_level level, const char *text)
{
	struct report *r = context;

	(void)level;
	if (!report_failed(r))
		snprintf(r->failure, sizeof(r->failure), "%s", text);
}

struct log report_failure_log(struct report *r)
{
	return (struct log){ LEVEL_ERROR, keep_first, r };
}

static bool is_off(const struct report *r)
{
	return r->status.mode == PTPSEC_OFF;
}

bool report_has_measurements(const struct report *r)
{
	return !report_failed(r) && !is_off(r) && !r->status.is_master;
}

bool report_has_offsets(const struct report *r)
{
	return report_has_measurements(r) && r->status.paths_answering;
}

bool report_lacks_master(const struct report *r)
{
	return report_has_measurements(r) && r->grandmaster == r->identity;
}

bool port_has_figures(const struct report *r, const struct port_report *port)
{
	return report_has_measurements(r) &&
	       port->path.verdict != PATH_SILENT && port->path.rounds_answered;
}

bool port_carries_path(const struct report *r, const struct port_report *port)
{
	if (is_off(r))
		return false;
	return port->redundant || port_state_is_slave(port->state) ||
	       port->path.verdict != PATH_SILENT || port->path.rounds_lost ||
	       r->status.is_master;
}

static bool exceeds(const struct report *r, struct span limit)
{
	return limit.ns && report_has_measurements(r) &&
	       r->status.bound.ns > limit.ns;
}

enum health report_bound_health(const struct report *r)
{
	if (exceeds(r, r->limits.critical))
		return HEALTH_CRITICAL;
	return exceeds(r, r->limits.warning) ? HEALTH_WARNING : HEALTH_OK;
}

static enum health state_health(const struct report *r)
{
	if (report_failed(r))
		return HEALTH_UNKNOWN;
	if (is_off(r))
		return HEALTH_WARNING;
	switch (r->status.state) {
	case PTPSEC_SECURE:
		return HEALTH_OK;
	case PTPSEC_STARTING:
	case PTPSEC_DEGRADED:
		return HEALTH_WARNING;
	case PTPSEC_ATTACK:
	case PTPSEC_UNRESOLVED:
	case PTPSEC_HOLDOVER:
		return HEALTH_CRITICAL;
	}
	return HEALTH_UNKNOWN;
}

enum health report_health(const struct report *r)
{
	return MAX(state_health(r), report_bound_health(r));
}

const char *report_state_name(const struct report *r)
{
	if (report_failed(r))
		return "UNKNOWN";
	return is_off(r) ? "OFF" : ptpsec_state_name(r->status.state);
}

static const char *master_summary(enum ptpsec_state state)
{
	if (state == PTPSEC_SECURE)
		return "grandmaster; slaves are heard on two or more paths";
	if (state == PTPSEC_DEGRADED)
		return "grandmaster; slaves are no longer heard on a second "
		       "path";
	return "grandmaster; no slave has been heard on a second path";
}

static const char *starting_summary(const struct report *r)
{
	if (report_lacks_master(r))
		return "no master is heard";
	return r->status.paths_answering
		       ? "learning the paths' delays"
		       : "a master is heard, but no path has answered";
}

static const char *slave_summary(const struct report *r)
{
	bool steers = r->status.mode == PTPSEC_MITIGATE;

	switch (r->status.state) {
	case PTPSEC_STARTING:
		return starting_summary(r);
	case PTPSEC_SECURE:
		return steers ? "the paths agree"
			      : "the paths agree (an attack would be reported, "
				"not corrected)";
	case PTPSEC_DEGRADED:
		return "only one path answers, so protection is reduced";
	case PTPSEC_ATTACK:
		return steers ? "packets are being delayed; the clock follows "
				"the true time"
			      : "packets are being delayed, and mode detect "
				"lets the clock follow";
	case PTPSEC_UNRESOLVED:
		return "packets are being delayed; only the bound limits the "
		       "error";
	case PTPSEC_HOLDOVER:
		return "no path answers; the clock runs on its oscillator";
	}
	return "the daemon is in a state that this program does not know";
}

const char *report_summary(const struct report *r)
{
	if (report_failed(r))
		return r->failure;
	if (is_off(r))
		return "nothing is protected, since ptpsec_mode is off";
	if (r->status.is_master)
		return master_summary(r->status.state);
	return slave_summary(r);
}

const char *drop_counter_name(enum drop_counter counter)
{
	static const char *const names[DROP_COUNTERS] = {
		[DROP_MALFORMED] = "malformed",
		[DROP_OTHER_DOMAIN] = "other_domain",
		[DROP_UNAUTHENTIC] = "unauthentic",
		[DROP_NO_RX_TIMESTAMP] = "no_rx_timestamp",
		[DROP_NO_TX_TIMESTAMP] = "no_tx_timestamp",
		[DROP_STALE] = "stale",
		[DROP_FOREIGN] = "foreign",
		[DROP_WRONG_PATH] = "wrong_path",
		[DROP_OVERLOAD] = "overload",
	};

	return names[counter];
}
