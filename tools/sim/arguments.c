#include "tools/sim/arguments.h"

#include <getopt.h>
#include <strings.h>

#include "tools/sim/quantity.h"

#define MAX_SEED 1e15
#define MAX_SEEDS 1e6
#define MAX_DURATION (366 * 86400)

/* clang-format off */
const char sim_usage[] =
	"usage: ptpsec-sim [OPTION]... SCENARIO...\n"
	"Runs the daemon's protocol code on simulated clocks, links and attackers.\n"
	"A SCENARIO is a built-in name, a pattern such as 'attack-*', or a file.\n"
	"\n"
	"  -l, --list            list the built-in scenarios\n"
	"      --show            print the scenarios' text, to start a file from\n"
	"  -s, --seed N          the first seed (1)\n"
	"  -n, --seeds N         report the worst of N seeds (1)\n"
	"  -m, --method NAME     plain, paper, ptpsec or detect; may be repeated\n"
	"                        (the first three)\n"
	"  -d, --duration TIME   in place of the scenario's, such as 2h\n"
	"      --summary FILE    write the table as CSV\n"
	"      --csv FILE        write each round of the worst run as CSV\n"
	"      --svg FILE        plot the worst run\n"
	"      --view NAME       compare, detection, mitigation or timing (compare)\n"
	"      --log             print the daemons' log of the worst run to stderr\n"
	"  -h, --help\n"
	"  -v, --version\n"
	"\n"
	"Examples:\n"
	"  ptpsec-sim --svg plot.svg paper-sync meas-step\n"
	"  ptpsec-sim --show paper-sync >my.scenario\n"
	"  ptpsec-sim --seeds 20 my.scenario\n"
	"\n"
	"Exit status: 0, 1 if PTPsec missed an expectation, 2 on an error.\n";
/* clang-format on */

enum {
	OPTION_OUTPUT = 256, /* Plus an enum output. */
	OPTION_SHOW = OPTION_OUTPUT + OUTPUTS,
	OPTION_VIEW,
	OPTION_LOG,
};

static const struct option options[] = {
	{ "list", no_argument, NULL, 'l' },
	{ "show", no_argument, NULL, OPTION_SHOW },
	{ "seed", required_argument, NULL, 's' },
	{ "seeds", required_argument, NULL, 'n' },
	{ "method", required_argument, NULL, 'm' },
	{ "duration", required_argument, NULL, 'd' },
	{ "summary", required_argument, NULL, OPTION_OUTPUT + OUTPUT_SUMMARY },
	{ "csv", required_argument, NULL, OPTION_OUTPUT + OUTPUT_CSV },
	{ "svg", required_argument, NULL, OPTION_OUTPUT + OUTPUT_SVG },
	{ "view", required_argument, NULL, OPTION_VIEW },
	{ "log", no_argument, NULL, OPTION_LOG },
	{ "help", no_argument, NULL, 'h' },
	{ "version", no_argument, NULL, 'v' },
	{ 0 },
};

static bool read_count(const char *name, double least, double most,
		       uint64_t *out, const struct log *log)
{
	double value;

	if (quantity_parse(optarg, WHOLE_NUMBER, &value) && value >= least &&
	    value <= most) {
		*out = (uint64_t)value;
		return true;
	}
	log_error(log, "%s needs a whole number from %.0f to %.0f, not '%s'",
		  name, least, most, optarg);
	return false;
}

static bool read_duration(struct plan *plan, const struct log *log)
{
	if (quantity_parse(optarg, SECONDS, &plan->duration) &&
	    plan->duration >= 1 && plan->duration <= MAX_DURATION)
		return true;
	log_error(log,
		  "--duration needs a time with its unit, from 1s to 366d, not "
		  "'%s'",
		  optarg);
	return false;
}

static bool read_method(struct plan *plan, const struct log *log)
{
	for (int method = 0; method < METHODS; method++) {
		if (!strcasecmp(optarg, method_name(method))) {
			plan->methods |= 1U << method;
			return true;
		}
	}
	log_error(log,
		  "--method needs plain, paper, ptpsec or detect, not '%s'",
		  optarg);
	return false;
}

static bool read_view(struct arguments *a, const struct log *log)
{
	for (a->view = views; a->view->name; a->view++)
		if (!strcasecmp(optarg, a->view->name))
			return true;
	log_error(log,
		  "--view needs compare, detection, mitigation or timing, not "
		  "'%s'",
		  optarg);
	return false;
}

static bool read_option(int option, struct arguments *a, const struct log *log)
{
	switch (option) {
	case 's':
		return read_count("--seed", 0, MAX_SEED, &a->plan.first_seed,
				  log);
	case 'n':
		return read_count("--seeds", 1, MAX_SEEDS, &a->plan.seeds, log);
	case 'd':
		return read_duration(&a->plan, log);
	case 'm':
		return read_method(&a->plan, log);
	case OPTION_VIEW:
		return read_view(a, log);
	case OPTION_LOG:
		a->plan.echo_log = true;
		return true;
	case OPTION_SHOW:
		a->command = COMMAND_SHOW;
		return true;
	case 'l':
		a->command = COMMAND_LIST;
		return true;
	case 'h':
		a->command = COMMAND_HELP;
		return true;
	case 'v':
		a->command = COMMAND_VERSION;
		return true;
	case '?':
		log_error(log, "see --help");
		return false;
	default:
		a->outputs[option - OPTION_OUTPUT] = optarg;
		return true;
	}
}

bool sim_arguments_parse(int argc, char **argv, const struct log *log,
			 struct arguments *out)
{
	int option;

	*out = (struct arguments){ .plan = { .first_seed = 1, .seeds = 1 },
				   .view = views };
	while ((option = getopt_long(argc, argv, "ls:n:m:d:hv", options,
				     NULL)) != -1)
		if (!read_option(option, out, log))
			return false;
	if (!out->plan.methods || out->outputs[OUTPUT_SVG])
		out->plan.methods |= out->view->methods;
	out->plan.keep_traces =
		out->outputs[OUTPUT_CSV] || out->outputs[OUTPUT_SVG];
	out->scenarios = argv + optind;
	out->scenario_count = argc - optind;
	if (out->scenario_count || out->command > COMMAND_SHOW)
		return true;
	log_error(log, "name a scenario; see --list and --help");
	return false;
}
