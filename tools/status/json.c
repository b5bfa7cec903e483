/* A report as JSON, with pmc's names. What is not known is null. */
#include <jansson.h>

#include "tools/status/formats.h"

static json_t *known(bool is_known, struct span value)
{
	return is_known ? json_integer(value.ns) : json_null();
}

static json_t *counter(uint64_t value)
{
	return json_integer((json_int_t)MIN(value, INT64_MAX));
}

/* A path or an interface name need not be UTF-8, but JSON must be. */
static json_t *text(const char *bytes)
{
	char ascii[FAILURE_SIZE] = "";
	json_t *string = json_string(bytes);

	if (string)
		return string;
	for (size_t i = 0; bytes[i] && i + 1 < sizeof(ascii); i++)
		ascii[i] = bytes[i] & 0x80 ? '?' : bytes[i];
	return json_string(ascii);
}

struct member {
	const char *name;
	json_t *value;
};

/* Takes over the values. NULL if any is. */
static json_t *object_of(const struct member *members, size_t count)
{
	json_t *object = json_object();
	bool failed = !object;

	for (size_t i = 0; i < count; i++)
		failed |= json_object_set_new(object, members[i].name,
					      members[i].value) != 0;
	if (!failed)
		return object;
	json_decref(object);
	return NULL;
}

static json_t *drops_of(const struct port_report *port)
{
	struct member members[DROP_COUNTERS];

	for (int i = 0; i < DROP_COUNTERS; i++)
		members[i] = (struct member){ drop_counter_name(i),
					      counter(port->dropped[i]) };
	return object_of(members, DROP_COUNTERS);
}

static json_t *port_of(const struct report *r, const struct port_report *port)
{
	const struct ptpsec_path_status *path = &port->path;
	bool is_path = port_carries_path(r, port);
	bool heard = port_has_figures(r, port);
	const struct member members[] = {
		{ "interface", text(port->name) },
		{ "portState", text(port_state_name(port->state)) },
		{ "redundant", json_boolean(port->redundant) },
		{ "verdict", is_path ? text(path_verdict_name(path->verdict))
				     : json_null() },
		{ "asymmetry", known(heard, path->asymmetry) },
		{ "standingAsymmetry", known(heard, path->standing_asymmetry) },
		{ "delayAsymmetry", known(true, port->delay_asymmetry) },
		{ "roundTripSync", known(heard, path->round_trip_sync) },
		{ "roundTripDelayReq",
		  known(heard, path->round_trip_delay_req) },
		{ "excessDelayDown", known(heard, path->excess_down) },
		{ "excessDelayUp", known(heard, path->excess_up) },
		{ "noise", known(heard, path->noise) },
		{ "roundsAnswered", counter(path->rounds_answered) },
		{ "roundsLost", counter(path->rounds_lost) },
		{ "suspectReadings", counter(path->suspect_readings) },
		{ "dropped", drops_of(port) },
	};

	return object_of(members, ARRAY_SIZE(members));
}

static json_t *ports_of(const struct report *r)
{
	json_t *array = json_array();

	for (size_t i = 0; i < r->port_count; i++) {
		if (json_array_append_new(array, port_of(r, &r->ports[i]))) {
			json_decref(array);
			return NULL;
		}
	}
	return array;
}

static json_t *failure_of(const struct report *r)
{
	const struct member members[] = {
		{ "state", text(report_state_name(r)) },
		{ "error", text(r->failure) },
	};

	return object_of(members, ARRAY_SIZE(members));
}

static json_t *status_of(const struct report *r)
{
	const struct ptpsec_status *s = &r->status;
	bool measured = report_has_offsets(r);
	bool bounded =
		report_has_measurements(r) && s->bound.ns != BOUND_UNKNOWN;
	const struct member members[] = {
		{ "state", text(report_state_name(r)) },
		{ "summary", text(report_summary(r)) },
		{ "mode", text(ptpsec_mode_name(s->mode)) },
		{ "domainNumber", counter(r->domain) },
		{ "clockIdentity", text(clock_id_format(r->identity).text) },
		{ "grandmasterIdentity",
		  text(clock_id_format(r->grandmaster).text) },
		{ "isMaster", json_boolean(s->is_master) },
		{ "asymmetry", known(measured, s->asymmetry) },
		{ "reportedOffset", known(measured, s->reported) },
		{ "rectifiedOffset", known(measured, s->rectified) },
		{ "errorBound", known(bounded, s->bound) },
		{ "threshold",
		  known(report_has_measurements(r), s->threshold) },
		{ "pathsAnswering", counter(s->paths_answering) },
		{ "pathsConfigured", counter(s->paths_configured) },
		{ "attacksDetected", counter(s->attacks_detected) },
		{ "slavesServed", counter(s->slaves_served) },
		{ "paths", ports_of(r) },
	};

	return object_of(members, ARRAY_SIZE(members));
}

bool print_json(FILE *out, const struct report *r, bool on_one_line)
{
	json_t *root = report_failed(r) ? failure_of(r) : status_of(r);

	if (!root)
		return false;
	json_dumpf(root, out, on_one_line ? JSON_COMPACT : JSON_INDENT(2));
	fputc('\n', out);
	json_decref(root);
	return true;
}
