#include "tools/status/calibrate.h"

#include <inttypes.h>
#include <stdlib.h>

static bool is_measured(const struct port_report *port)
{
	return port->path.verdict != PATH_SILENT;
}

static bool is_reference(const struct calibration *c,
			 const struct port_report *port)
{
	if (c->reference_name)
		return strcmp(port->name, c->reference_name) == 0;
	return port->redundant == (c->trust != TRUST_PRIMARY);
}

static bool has_port(const struct report *r, const char *name)
{
	for (size_t i = 0; i < r->port_count; i++) {
		if (strcmp(r->ports[i].name, name) == 0)
			return true;
	}
	return false;
}

static bool choose_reference(struct calibration *c, const struct report *r)
{
	for (c->reference = 0; c->reference < r->port_count; c->reference++) {
		const struct port_report *port = &r->ports[c->reference];

		if (is_measured(port) && is_reference(c, port))
			return true;
	}
	if (c->reference_name && !has_port(r, c->reference_name))
		log_error(c->log, "the daemon has no port %s",
			  c->reference_name);
	else
		log_error(c->log, "no path answers on %s",
			  c->reference_name ? c->reference_name
					    : "the trusted port");
	return false;
}

/* NULL if @r can be used. */
static const char *objection_to(const struct calibration *c,
				const struct report *r)
{
	if (report_failed(r))
		return r->failure;
	if (r->status.mode == PTPSEC_OFF)
		return "ptpsec_mode is off, so nothing is measured";
	if (r->status.is_master)
		return "this is the grandmaster: calibrate on its slaves";
	if (r->status.state == PTPSEC_STARTING)
		return "the daemon is still STARTING: try again in a minute";
	if (r->status.paths_answering < 2)
		return "fewer than two paths answer, so none can be compared";
	if (c->count && r->grandmaster != c->first.grandmaster)
		return "the grandmaster changed meanwhile: try again";
	for (size_t i = 0; i < r->port_count; i++) {
		const struct port_report *before = &c->first.ports[i];

		if (c->count &&
		    is_measured(&r->ports[i]) != is_measured(before))
			return "a path came or went meanwhile: try again";
	}
	return NULL;
}

/* Baselines take in a small standing difference; a large one is excess. */
static struct span asymmetry_of(const struct ptpsec_path_status *path)
{
	return span_add(path->standing_asymmetry,
			span_sub(path->excess_down, path->excess_up));
}

bool calibration_add(struct calibration *c, const struct report *r)
{
	const char *objection = objection_to(c, r);
	struct span right;

	if (objection) {
		log_error(c->log, "%s", objection);
		return false;
	}
	if (!c->count) {
		c->first = *r;
		if (!choose_reference(c, r))
			return false;
	}
	right = asymmetry_of(&r->ports[c->reference].path);
	for (size_t i = 0; i < r->port_count; i++) {
		const struct ptpsec_path_status *path = &r->ports[i].path;

		c->asymmetry[i][c->count] =
			span_sub(asymmetry_of(path), right).ns;
		c->padding[i][c->count] =
			span_add(path->excess_down, path->excess_up).ns;
	}
	c->alarmed |= report_health(r) == HEALTH_CRITICAL;
	c->count++;
	return true;
}

static int compare(const void *a, const void *b)
{
	int64_t left = *(const int64_t *)a, right = *(const int64_t *)b;

	return (left > right) - (left < right);
}

static int64_t quartile(const int64_t *samples, size_t count, size_t which)
{
	int64_t sorted[CALIBRATION_SAMPLES];

	memcpy(sorted, samples, count * sizeof(*sorted));
	qsort(sorted, count, sizeof(*sorted), compare);
	return sorted[(count - 1) * which / 4];
}

static int64_t median(const int64_t *samples, size_t count)
{
	return quartile(samples, count, 2);
}

static int64_t spread_of(const struct calibration *c, size_t port)
{
	return saturating_sub(quartile(c->asymmetry[port], c->count, 3),
			      quartile(c->asymmetry[port], c->count, 1));
}

/* Calibrating an attack away would leave the clock wrong once it ends. */
static bool is_quiet(const struct calibration *c, size_t port)
{
	const char *name = c->first.ports[port].name;
	int64_t threshold = c->first.status.threshold.ns;
	int64_t padding = median(c->padding[port], c->count);

	if (padding > threshold / 2) {
		log_error(c->log,
			  "the network is not quiet: the path on %s takes "
			  "%" PRId64 " ns longer than it did",
			  name, padding);
		return false;
	}
	if (spread_of(c, port) > threshold) {
		log_error(c->log,
			  "the network is not quiet: the asymmetry on %s "
			  "wandered by %" PRId64 " ns",
			  name, spread_of(c, port));
		return false;
	}
	return true;
}

static void print_port(FILE *out, const struct calibration *c, size_t index)
{
	const struct port_report *port = &c->first.ports[index];
	int64_t asymmetry = median(c->asymmetry[index], c->count);

	if (!is_measured(port)) {
		if (port->redundant)
			fprintf(out, "# No path answers on %s.\n", port->name);
		return;
	}
	if (index == c->reference)
		return;
	/* delayAsymmetry is half of the difference between the directions. */
	fprintf(out,
		"# %s: down less up is %" PRId64 " ns (spread %" PRId64
		" ns) with delayAsymmetry %" PRId64 ".\n"
		"[%s]\ndelayAsymmetry %" PRId64 "\n",
		port->name, asymmetry, spread_of(c, index),
		port->delay_asymmetry.ns, port->name,
		saturating_add(port->delay_asymmetry.ns, asymmetry / 2));
}

enum health calibration_print(FILE *out, const struct calibration *c)
{
	for (size_t i = 0; i < c->first.port_count; i++) {
		if (is_measured(&c->first.ports[i]) && !is_quiet(c, i))
			return HEALTH_UNKNOWN;
	}
	fprintf(out,
		"# Add to this host's configuration, then restart the daemon.\n"
		"# The path on %s is taken as right; --reference picks "
		"another.\n",
		c->first.ports[c->reference].name);
	if (c->alarmed)
		fputs("# WARNING: the daemon takes this for an attack, and it "
		      "may be one that began\n"
		      "# before the daemon started. Use these "
		      "lines only if the cabling explains it.\n",
		      out);
	for (size_t i = 0; i < c->first.port_count; i++)
		print_port(out, c, i);
	return c->alarmed ? HEALTH_WARNING : HEALTH_OK;
}
