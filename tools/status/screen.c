/* A report as one screen of 80 columns. */
#include <inttypes.h>

#include "base/text.h"
#include "tools/status/formats.h"

#define SPAN_WIDTH 9
#define VERDICT_WIDTH 12

static void print_clock(FILE *out, const struct report *r)
{
	fprintf(out, "Clock        %s, domain %u, mode %s\n",
		clock_id_format(r->identity).text, r->domain,
		ptpsec_mode_name(r->status.mode));
	if (r->grandmaster != r->identity)
		fprintf(out, "Grandmaster  %s\n",
			clock_id_format(r->grandmaster).text);
	if (r->status.mode == PTPSEC_OFF) {
		fputs("To protect it, give a second port `ptpsec_redundant "
		      "1`.\n",
		      out);
		return;
	}
	fprintf(out, "Paths        %u of %u %s\n", r->status.paths_answering,
		r->status.paths_configured,
		r->status.is_master ? "in use" : "answering");
	if (r->status.is_master || r->status.slaves_served)
		fprintf(out, "Slaves       %u\n", r->status.slaves_served);
}

static void print_bound(FILE *out, const struct style *style,
			const struct report *r)
{
	enum health health = report_bound_health(r);
	struct span limit = health == HEALTH_CRITICAL ? r->limits.critical
						      : r->limits.warning;
	struct quantity_text bound = style_span(style, r->status.bound);

	if (r->status.bound.ns == BOUND_UNKNOWN)
		fputs("Error bound  unknown\n", out);
	else if (health == HEALTH_OK)
		fprintf(out, "Error bound  %s\n", bound.text);
	else
		fprintf(out, "Error bound  %s%s%s (above the limit of %s)\n",
			style_health(style, health), bound.text,
			style_end(style), style_span(style, limit).text);
}

static void print_measurements(FILE *out, const struct style *style,
			       const struct report *r)
{
	const struct ptpsec_status *s = &r->status;

	print_bound(out, style, r);
	if (report_has_offsets(r)) {
		fprintf(out, "Offset       %s (plain PTP reads %s)\n",
			style_span(style, s->rectified).text,
			style_span(style, s->reported).text);
		fprintf(out, "Asymmetry    %s (threshold %s)\n",
			style_span(style, s->asymmetry).text,
			style_span(style, s->threshold).text);
	}
	fprintf(out, "Attacks      %" PRIu64 " since the daemon started\n",
		s->attacks_detected);
}

static enum health verdict_health(enum path_verdict verdict)
{
	if (verdict == PATH_GOOD)
		return HEALTH_OK;
	return verdict >= PATH_DELAYED_DOWN ? HEALTH_CRITICAL : HEALTH_WARNING;
}

/* printf pads by bytes, and "µ" has two. */
static void print_cell(FILE *out, const struct style *style, struct span value)
{
	struct quantity_text cell = style_span(style, value);
	int padding = SPAN_WIDTH - (int)text_symbol_count(cell.text);

	fprintf(out, " %*s%s", MAX(padding, 0), "", cell.text);
}

static void print_figures(FILE *out, const struct style *style,
			  const struct report *r,
			  const struct port_report *port)
{
	const struct ptpsec_path_status *path = &port->path;
	const struct span cells[] = { path->asymmetry, path->excess_down,
				      path->excess_up, path->noise };

	for (size_t i = 0; i < ARRAY_SIZE(cells); i++) {
		if (!port_has_figures(r, port))
			fprintf(out, " %*s", SPAN_WIDTH, "-");
		else
			print_cell(out, style, cells[i]);
	}
	fprintf(out, " %6" PRIu64, path->rounds_lost);
}

static const char *role_of(const struct port_report *port)
{
	if (port->redundant && port->state == PORT_PASSIVE)
		return "redundant";
	return port_state_name(port->state);
}

struct columns {
	int name;
	int role;
};

static void print_port(FILE *out, const struct style *style,
		       const struct report *r, const struct port_report *port,
		       struct columns widths)
{
	enum path_verdict verdict = port->path.verdict;
	bool has_columns = report_has_measurements(r);

	fprintf(out, "%-*s ", widths.name, port->name);
	if (!port_carries_path(r, port)) {
		fprintf(out, "%s\n", role_of(port));
		return;
	}
	fprintf(out, "%-*s %s%-*s%s", widths.role, role_of(port),
		style_health(style, verdict_health(verdict)),
		has_columns ? VERDICT_WIDTH : 0, path_verdict_name(verdict),
		style_end(style));
	if (has_columns)
		print_figures(out, style, r, port);
	fputc('\n', out);
}

static void print_ports(FILE *out, const struct style *style,
			const struct report *r)
{
	struct columns widths = { (int)strlen("Port "), (int)strlen("Role") };

	for (size_t i = 0; i < r->port_count; i++) {
		const struct port_report *port = &r->ports[i];

		widths.name = MAX(widths.name, (int)strlen(port->name));
		widths.role = MAX(widths.role, (int)strlen(role_of(port)));
	}
	fprintf(out, "\n%s%-*s Role", style_heading(style), widths.name,
		"Port");
	if (r->status.mode != PTPSEC_OFF)
		fprintf(out, "%*s Verdict", widths.role - (int)strlen("Role"),
			"");
	if (report_has_measurements(r))
		fputs("      Asymmetry Late down   Late up     Noise   Lost",
		      out);
	fprintf(out, "%s\n", style_end(style));
	for (size_t i = 0; i < r->port_count; i++)
		print_port(out, style, r, &r->ports[i], widths);
}

static void print_drops(FILE *out, const struct port_report *port)
{
	bool any = false;

	for (int i = 0; i < DROP_COUNTERS; i++) {
		if (!port->dropped[i])
			continue;
		if (!any)
			fprintf(out, "Dropped on %s:", port->name);
		fprintf(out, "%s %" PRIu64 " %s", any ? "," : "",
			port->dropped[i], drop_counter_name(i));
		any = true;
	}
	if (any)
		fputc('\n', out);
}

/* The paths can agree on an error that the servo has yet to remove. */
static void print_headline(FILE *out, const struct style *style,
			   const struct report *r)
{
	fprintf(out, "PTPsec %s%s", style_health(style, report_health(r)),
		report_state_name(r));
	if (report_bound_health(r) != HEALTH_OK &&
	    r->status.bound.ns != BOUND_UNKNOWN)
		fprintf(out, ", clock off by up to %s",
			style_span(style, r->status.bound).text);
	fprintf(out, "%s: %s\n", style_end(style), report_summary(r));
}

void print_screen(FILE *out, const struct style *style, const struct report *r)
{
	print_headline(out, style, r);
	if (report_failed(r))
		return;
	fputc('\n', out);
	print_clock(out, r);
	if (report_has_measurements(r))
		print_measurements(out, style, r);
	print_ports(out, style, r);
	for (size_t i = 0; i < r->port_count; i++)
		print_drops(out, &r->ports[i]);
	if (report_lacks_master(r) && r->status.state == PTPSEC_STARTING)
		fputs("\nIf this lasts, check that the master runs, that the "
		      "cables are not swapped,\n"
		      "and that both ends have the same network_transport, "
		      "domainNumber and keys.\n",
		      out);
}
