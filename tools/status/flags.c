#include "tools/status/flags.h"

#include <errno.h>
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "os/settings.h"
#include "tools/pmc/client.h"
#include "tools/sim/quantity.h"

#define USUAL_CONFIGURATION "/etc/linuxptp/ptpsec.cfg"
#define LEAST_SECONDS 0.05
#define MOST_SECONDS 86400
#define USUAL_DURATION_SECONDS 10
#define USUAL_WARNING_MS 1 /* As in the alert rules. */

/* clang-format off */
static const char usage[] =
	"usage: ptpsec-status [options]\n"
	"\n"
	"Shows whether the running ptp4l is protected against delay attacks.\n"
	"\n"
	" -w, --watch            go on showing it, with a graph\n"
	" -n, --interval SECONDS between two looks (default 1)\n"
	" -j, --json             print JSON; with --watch, one object a line\n"
	" -p, --prometheus       print metrics in Prometheus's text format\n"
	" -o, --output FILE      replace FILE in one step instead of printing\n"
	" -W, --warning TIME     the error bound above which to exit with 1, such as\n"
	"                        50us (default 1ms; 0 for no limit)\n"
	" -C, --critical TIME    the one above which to exit with 2\n"
	"\n"
	" -c, --calibrate        measure a quiet network's standing asymmetry and\n"
	"                        print the delayAsymmetry lines that remove it\n"
	"     --duration SECONDS to measure for (default 10)\n"
	"     --reference PORT   the interface whose path is taken as symmetric\n"
	"\n"
	" -f, --config FILE      the daemon's configuration\n"
	"                        (default " USUAL_CONFIGURATION ")\n"
	" -s, --socket PATH      instead of its uds_ro_address\n"
	" -d, --domain NUMBER    instead of its domainNumber\n"
	" -t, --transport-specific HEX\n"
	"                        instead of its transportSpecific\n"
	" -v, --version          print the version\n"
	" -h, --help             print this text\n"
	"\n"
	"Exit status: 0 SECURE; 1 STARTING, DEGRADED or OFF; 2 ATTACK, UNRESOLVED\n"
	"or HOLDOVER; 3 no answer, or an error. -W and -C can raise 0 or 1.\n";
/* clang-format on */

static const struct option options[] = {
	{ "watch", no_argument, NULL, 'w' },
	{ "interval", required_argument, NULL, 'n' },
	{ "json", no_argument, NULL, 'j' },
	{ "prometheus", no_argument, NULL, 'p' },
	{ "output", required_argument, NULL, 'o' },
	{ "warning", required_argument, NULL, 'W' },
	{ "critical", required_argument, NULL, 'C' },
	{ "calibrate", no_argument, NULL, 'c' },
	{ "duration", required_argument, NULL, 'D' },
	{ "reference", required_argument, NULL, 'R' },
	{ "config", required_argument, NULL, 'f' },
	{ "socket", required_argument, NULL, 's' },
	{ "domain", required_argument, NULL, 'd' },
	{ "transport-specific", required_argument, NULL, 't' },
	{ "version", no_argument, NULL, 'v' },
	{ "help", no_argument, NULL, 'h' },
	{ 0 },
};

static bool refuse(const char *why)
{
	fprintf(stderr, "ptpsec-status: %s\n", why);
	return false;
}

static bool parse_seconds(const char *text, struct span *out)
{
	char *end;
	double seconds = strtod(text, &end);

	if (end != text && !*end && seconds >= LEAST_SECONDS &&
	    seconds <= MOST_SECONDS) {
		*out = span_round(seconds * NS_PER_SEC);
		return true;
	}
	fprintf(stderr, "ptpsec-status: '%s' is not %g to %d seconds\n", text,
		LEAST_SECONDS, MOST_SECONDS);
	return false;
}

static bool parse_limit(const char *text, struct span *out)
{
	double ns;

	if (quantity_parse(text, NANOSECONDS, &ns) && (ns == 0 || ns >= 1)) {
		*out = span_round(ns);
		return true;
	}
	fprintf(stderr, "ptpsec-status: '%s' is not %s\n", text,
		quantity_example(NANOSECONDS));
	return false;
}

static bool choose(struct status_flags *flags, enum format format)
{
	if (flags->format != FORMAT_SCREEN && flags->format != format)
		return refuse(
			"choose one of --json, --prometheus, --calibrate");
	flags->format = format;
	return true;
}

static const char **string_of(struct status_flags *flags, int flag)
{
	switch (flag) {
	case 'o':
		return &flags->output;
	case 'R':
		return &flags->reference;
	case 'f':
		return &flags->file;
	case 's':
		return &flags->socket;
	case 'd':
		return &flags->domain;
	default:
		return &flags->transport_specific;
	}
}

static bool apply(struct status_flags *flags, int flag, const char *value)
{
	switch (flag) {
	case 'w':
		flags->watch = true;
		return true;
	case 'n':
		return parse_seconds(value, &flags->interval);
	case 'D':
		return parse_seconds(value, &flags->duration);
	case 'W':
		return parse_limit(value, &flags->limits.warning);
	case 'C':
		return parse_limit(value, &flags->limits.critical);
	case 'j':
		return choose(flags, FORMAT_JSON);
	case 'p':
		return choose(flags, FORMAT_PROMETHEUS);
	case 'c':
		return choose(flags, FORMAT_CALIBRATION);
	case '?':
		return refuse("--help lists the options");
	default:
		*string_of(flags, flag) = value;
		return true;
	}
}

static bool fit_together(const struct status_flags *flags)
{
	bool calibrates = flags->format == FORMAT_CALIBRATION;

	if (calibrates && (flags->watch || flags->output))
		return refuse("--calibrate takes neither --watch nor --output");
	if (!calibrates && (flags->reference || flags->duration.ns))
		return refuse("--reference and --duration need --calibrate");
	if (!flags->watch && flags->interval.ns)
		return refuse("--interval needs --watch");
	return true;
}

bool status_flags_parse(int argc, char **argv, struct status_flags *out,
			int *exit_status)
{
	int flag;

	*out = (struct status_flags){ .limits.warning =
					      span_ms(USUAL_WARNING_MS) };
	*exit_status = HEALTH_UNKNOWN;
	while ((flag = getopt_long(argc, argv, "wn:jpo:W:C:cf:s:d:t:vh",
				   options, NULL)) != -1) {
		if (flag == 'h' || flag == 'v') {
			fputs(flag == 'h' ? usage : PTPSEC_VERSION "\n",
			      stdout);
			*exit_status = 0;
			return false;
		}
		if (!apply(out, flag, optarg))
			return false;
	}
	if (optind < argc) {
		fprintf(stderr, "ptpsec-status: '%s' is not an option\n",
			argv[optind]);
		return false;
	}
	if (!fit_together(out))
		return false;
	if (!out->interval.ns)
		out->interval = span_sec(1);
	if (!out->duration.ns)
		out->duration = span_sec(USUAL_DURATION_SECONDS);
	return true;
}

bool status_flags_configure(const struct status_flags *flags,
			    struct config *config, const struct log *log)
{
	const char *file = flags->file;

	if (!file && (!access(USUAL_CONFIGURATION, F_OK) || errno != ENOENT))
		file = USUAL_CONFIGURATION;
	if (file && settings_load_config(config, file, log) != LOADED)
		return false;
	if (flags->socket &&
	    !config_override(config, "uds_ro_address", flags->socket))
		return false;
	if (flags->domain &&
	    !config_override(config, "domainNumber", flags->domain))
		return false;
	return !flags->transport_specific ||
	       client_set_transport_specific(config, flags->transport_specific,
					     log);
}
