/* ptpsec-status: the state of a running daemon, for people and monitoring. */
#include <errno.h>
#include <locale.h>
#include <stdlib.h>
#include <unistd.h>

#include "tools/status/calibrate.h"
#include "tools/status/flags.h"
#include "tools/status/formats.h"
#include "tools/status/graph.h"
#include "tools/status/pause.h"
#include "tools/status/query.h"
#include "tools/status/repaint.h"
#include "tools/status/replace.h"

struct display {
	const struct status_flags *flags;
	struct style style;
	struct graph graph;
};

static bool render(FILE *out, struct display *d, const struct report *r)
{
	if (d->flags->format == FORMAT_JSON)
		return print_json(out, r, d->flags->watch);
	if (d->flags->format == FORMAT_PROMETHEUS) {
		print_metrics(out, r, time(NULL));
		return true;
	}
	print_screen(out, &d->style, r);
	if (d->flags->watch) {
		graph_add(&d->graph, r);
		graph_print(out, &d->style, &d->graph);
		fputc('\n', out);
	}
	return true;
}

static int deliver(const struct status_flags *flags, const char *text)
{
	if (flags->output)
		return replace_file(flags->output, text, strlen(text));
	if (flags->watch && flags->format == FORMAT_SCREEN &&
	    isatty(STDOUT_FILENO))
		repaint(text);
	else
		fputs(text, stdout);
	return fflush(stdout) ? -errno : 0;
}

static bool show(struct display *d, const struct report *r)
{
	const char *output = d->flags->output;
	char *text = NULL;
	size_t length;
	FILE *page = open_memstream(&text, &length);
	bool rendered = page && render(page, d, r);
	int error = -ENOMEM;

	if (page && !fclose(page) && rendered)
		error = deliver(d->flags, text);
	free(text);
	if (error && error != -EPIPE)
		fprintf(stderr, "ptpsec-status: cannot write %s: %s\n",
			output ? output : "the report", strerror(-error));
	/* Metrics cannot carry the cause, and a file is not looked at. */
	if (report_failed(r) &&
	    (output || d->flags->format == FORMAT_PROMETHEUS))
		fprintf(stderr, "ptpsec-status: %s\n", r->failure);
	return !error;
}

/* @report has failed already if @config could not be read. */
static enum health monitor(const struct status_flags *flags,
			   const struct config *config, struct report *report)
{
	struct display d = { flags, style_for(stdout), { 0 } };
	bool configured = !report_failed(report);
	struct instant next;

	if (flags->output)
		d.style.colour = false;
	do {
		next = instant_add(monotonic_now(), flags->interval);
		if (configured)
			query_daemon(config, report);
		report->limits = flags->limits;
		if (!show(&d, report))
			return HEALTH_UNKNOWN;
	} while (flags->watch && configured && pause_until(next));
	return report_health(report);
}

static void complain(void *context, enum log_level level, const char *text)
{
	(void)context;
	(void)level;
	fprintf(stderr, "ptpsec-status: cannot calibrate: %s\n", text);
}

static enum health calibrate(const struct status_flags *flags,
			     const struct config *config, struct report *report)
{
	const struct log log = { LEVEL_ERROR, complain, NULL };
	struct span step = span_div(flags->duration, CALIBRATION_SAMPLES - 1);
	struct instant start = monotonic_now();
	struct calibration c = { .log = &log,
				 .reference_name = flags->reference };
	enum health health;

	for (int i = 0; i < CALIBRATION_SAMPLES; i++) {
		if (!pause_until(instant_add(start, span_mul(step, i))))
			return HEALTH_UNKNOWN;
		if (!report_failed(report)) {
			c.trust = config_int(config, GLOBAL, OPT_PTPSEC_TRUST);
			query_daemon(config, report);
		}
		if (!calibration_add(&c, report))
			return HEALTH_UNKNOWN;
		if (!i && isatty(STDERR_FILENO))
			fprintf(stderr, "Measuring for %g s...\n",
				span_seconds(flags->duration));
	}
	health = calibration_print(stdout, &c);
	if (!fflush(stdout))
		return health;
	log_error(&log, "%s", strerror(errno));
	return HEALTH_UNKNOWN;
}

int main(int argc, char **argv)
{
	struct report report = { 0 };
	const struct log log = report_failure_log(&report);
	struct status_flags flags;
	struct config *config;
	int status;

	setlocale(LC_CTYPE, "");
	if (!status_flags_parse(argc, argv, &flags, &status))
		return status;
	signals_catch();
	config = config_create(&log);
	if (!config || !status_flags_configure(&flags, config, &log))
		log_error(&log, "cannot read the configuration");
	if (flags.format == FORMAT_CALIBRATION)
		status = calibrate(&flags, config, &report);
	else
		status = monitor(&flags, config, &report);
	config_destroy(config);
	return status;
}
