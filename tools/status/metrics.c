/* A report in Prometheus's text format. What is not known is left out. */
#include <inttypes.h>

#include "tools/status/formats.h"

struct page {
	FILE *out;
	const struct report *report;
	const char *name; /* Of the family being written. */
};

static void family(struct page *p, const char *name, const char *help)
{
	const char *suffix = strrchr(name, '_');
	bool counts = suffix && strcmp(suffix, "_total") == 0;

	p->name = name;
	fprintf(p->out, "# HELP ptpsec_%s %s\n# TYPE ptpsec_%s %s\n", name,
		help, name, counts ? "counter" : "gauge");
}

static void label(const struct page *p, const char *name, const char *value)
{
	fprintf(p->out, ",%s=\"", name);
	for (; *value; value++) {
		if (*value == '"' || *value == '\\')
			fputc('\\', p->out);
		/* One byte that is not UTF-8 would void the whole file. */
		if (*value & 0x80)
			fprintf(p->out, "%%%02X", (unsigned char)*value);
		else
			fputc(*value, p->out);
	}
	fputc('"', p->out);
}

/* Starts a sample. @port, and @key with its @value, may be NULL. */
static void series(const struct page *p, const struct port_report *port,
		   const char *key, const char *value)
{
	fprintf(p->out, "ptpsec_%s{domain=\"%u\"", p->name, p->report->domain);
	if (port)
		label(p, "interface", port->name);
	if (key)
		label(p, key, value);
	fputs("} ", p->out);
}

static void count(const struct page *p, uint64_t value)
{
	fprintf(p->out, "%" PRIu64 "\n", value);
}

static void seconds(const struct page *p, struct span value)
{
	fprintf(p->out, "%.9f\n", span_seconds(value));
}

static void one_count(struct page *p, const char *name, const char *help,
		      uint64_t value)
{
	family(p, name, help);
	series(p, NULL, NULL, NULL);
	count(p, value);
}

static void one_span(struct page *p, const char *name, const char *help,
		     struct span value)
{
	family(p, name, help);
	series(p, NULL, NULL, NULL);
	seconds(p, value);
}

static void print_state(struct page *p, const struct ptpsec_status *s)
{
	family(p, "mode", "1 for the ptpsec_mode in force.");
	for (enum ptpsec_mode i = PTPSEC_OFF; i <= PTPSEC_MITIGATE; i++) {
		series(p, NULL, "mode", ptpsec_mode_name(i));
		count(p, s->mode == i);
	}
	family(p, "state", "1 for the present state; all 0 in mode off.");
	for (enum ptpsec_state i = PTPSEC_STARTING; i <= PTPSEC_HOLDOVER; i++) {
		series(p, NULL, "state", ptpsec_state_name(i));
		count(p, s->mode != PTPSEC_OFF && s->state == i);
	}
	one_count(p, "master", "1 on a grandmaster.", s->is_master);
	one_count(p, "slaves_served", "PTPsec slaves that are heard.",
		  s->slaves_served);
	one_count(p, "paths_answering", "Paths that answer.",
		  s->paths_answering);
	one_count(p, "paths_configured", "Paths that should answer.",
		  s->paths_configured);
	one_count(p, "attacks_detected_total", "Alarms raised.",
		  s->attacks_detected);
}

static void print_offsets(struct page *p, const struct ptpsec_status *s)
{
	one_span(p, "rectified_offset_seconds",
		 "The offset from the master, with added delay taken out.",
		 s->rectified);
	one_span(p, "reported_offset_seconds",
		 "The offset as plain PTP reads it.", s->reported);
	one_span(p, "asymmetry_seconds",
		 "Of the primary path; positive if Sync is the slower.",
		 s->asymmetry);
	one_span(p, "threshold_seconds",
		 "The least asymmetry that counts as an attack.", s->threshold);
}

#define OF_PATH(member) offsetof(struct ptpsec_path_status, member)

/* Rows without help go on with the family before them. */
static const struct path_metric {
	const char *name;
	const char *help;
	const char *direction;
	bool is_span;
	size_t at;
} path_metrics[] = {
	{ "path_asymmetry_seconds", "Positive if down is the slower.", NULL,
	  true, OF_PATH(asymmetry) },
	{ "path_standing_asymmetry_seconds",
	  "The usual difference from the other paths.", NULL, true,
	  OF_PATH(standing_asymmetry) },
	{ "path_excess_delay_seconds", "Delay above the baseline.", "down",
	  true, OF_PATH(excess_down) },
	{ NULL, NULL, "up", true, OF_PATH(excess_up) },
	{ "path_noise_seconds", "The scatter of the path's readings.", NULL,
	  true, OF_PATH(noise) },
	{ "path_rounds_answered_total", "Rounds that the path completed.", NULL,
	  false, OF_PATH(rounds_answered) },
	{ "path_rounds_lost_total", "Rounds that it did not.", NULL, false,
	  OF_PATH(rounds_lost) },
	{ "path_suspect_readings_total", "Readings kept from the servo.", NULL,
	  false, OF_PATH(suspect_readings) },
};

static void print_path_metric(struct page *p, const struct path_metric *m)
{
	const struct report *r = p->report;

	if (m->help)
		family(p, m->name, m->help);
	for (size_t i = 0; i < r->port_count; i++) {
		const struct port_report *port = &r->ports[i];
		const void *member = (const char *)&port->path + m->at;

		if (!port_carries_path(r, port) ||
		    (m->is_span && !port_has_figures(r, port)))
			continue;
		series(p, port, m->direction ? "direction" : NULL,
		       m->direction);
		if (m->is_span)
			seconds(p, *(const struct span *)member);
		else
			count(p, *(const uint64_t *)member);
	}
}

static void print_verdicts(struct page *p, const struct port_report *port)
{
	if (!port_carries_path(p->report, port))
		return;
	for (enum path_verdict i = PATH_LEARNING; i <= PATH_DELAYED_BOTH; i++) {
		series(p, port, "verdict", path_verdict_name(i));
		count(p, port->path.verdict == i);
	}
}

static void print_drops(struct page *p, const struct port_report *port)
{
	for (int i = 0; i < DROP_COUNTERS; i++) {
		series(p, port, "reason", drop_counter_name(i));
		count(p, port->dropped[i]);
	}
}

void print_metrics(FILE *out, const struct report *r, int64_t now)
{
	struct page p = { .out = out, .report = r };

	one_count(&p, "up", "1 if the daemon answered.", !report_failed(r));
	one_count(&p, "query_timestamp_seconds", "When it was asked.", now);
	if (report_failed(r))
		return;
	print_state(&p, &r->status);
	family(&p, "path_verdict", "1 for the path's present verdict.");
	for (size_t i = 0; i < r->port_count; i++)
		print_verdicts(&p, &r->ports[i]);
	family(&p, "dropped_total", "Packets and measurements not used.");
	for (size_t i = 0; i < r->port_count; i++)
		print_drops(&p, &r->ports[i]);
	if (!report_has_measurements(r))
		return;
	if (r->status.bound.ns != BOUND_UNKNOWN)
		one_span(&p, "error_bound_seconds",
			 "The most that the clock can differ from its master.",
			 r->status.bound);
	if (report_has_offsets(r))
		print_offsets(&p, &r->status);
	for (size_t i = 0; i < ARRAY_SIZE(path_metrics); i++)
		print_path_metric(&p, &path_metrics[i]);
}
