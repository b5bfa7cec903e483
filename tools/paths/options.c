#include "tools/paths/options.h"

#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tools/paths/alloc.h"
#include "tools/paths/writer.h"

#define MAX_PATH_COUNT 64

enum long_option {
	OPTION_INPUT_FORMAT = 256,
	OPTION_P0,
	OPTION_SYNC_PORT,
	OPTION_MAX_PATHS,
	OPTION_NODE_DISJOINT,
	OPTION_NODE,
};

static const struct option long_options[] = {
	{ "master", required_argument, NULL, 'm' },
	{ "slave", required_argument, NULL, 's' },
	{ "format", required_argument, NULL, 'f' },
	{ "require", required_argument, NULL, 'r' },
	{ "output", required_argument, NULL, 'o' },
	{ "watch", no_argument, NULL, 'w' },
	{ "input-format", required_argument, NULL, OPTION_INPUT_FORMAT },
	{ "p0", required_argument, NULL, OPTION_P0 },
	{ "sync-port", required_argument, NULL, OPTION_SYNC_PORT },
	{ "max-paths", required_argument, NULL, OPTION_MAX_PATHS },
	{ "node-disjoint", no_argument, NULL, OPTION_NODE_DISJOINT },
	{ "node", required_argument, NULL, OPTION_NODE },
	{ "help", no_argument, NULL, 'h' },
	{ "version", no_argument, NULL, 'v' },
	{ 0 },
};

static void print_help(void)
{
	printf("usage: " PROGRAM
	       " MAP --master NAME [--slave NAME]... [options]\n"
	       "\n"
	       "Finds the disjoint paths from a PTP master to its slaves, the "
	       "links that limit\n"
	       "them, and the links to add. MAP is a file, or - for standard "
	       "input: Graphviz\n"
	       "DOT, GraphML, or an edge list or CSV of \"a b [cost]\".\n"
	       "\n"
	       "  -m, --master NAME     the master, by id or by unique label\n"
	       "  -s, --slave NAME      a slave (default: every other node)\n"
	       "      --input-format F  dot, graphml or csv (default: by "
	       "content)\n"
	       "\n"
	       "      --p0 A,B,...      pin P0 to this route from the master "
	       "to one slave\n"
	       "      --p0 shortest     pin every other P0 to the cheapest "
	       "route\n"
	       "      --sync-port PORT  start every P0 at this port of the "
	       "master\n"
	       "      --max-paths N     plan at most N paths a slave, P0 "
	       "included\n"
	       "      --node-disjoint   paths share no node either\n"
	       "  -r, --require K       fail if a slave has fewer than K "
	       "paths, and suggest\n"
	       "                        links to add\n"
	       "\n"
	       "  -f, --format F        text (default), json, dot, ovs or "
	       "ptp4l\n"
	       "      --node NAME       with ovs or ptp4l: only this switch or "
	       "clock\n"
	       "  -o, --output FILE     replace FILE atomically instead of "
	       "printing\n"
	       "  -w, --watch           plan again whenever MAP changes; needs "
	       "--output\n"
	       "  -h, --help            print this text\n"
	       "  -v, --version         print the version\n"
	       "\n"
	       "Limits: %d MiB, %d nodes, %d links.\n"
	       "Exit status: 0 done, 1 --require is not met, 2 any other "
	       "trouble.\n",
	       MAP_MAX_MIB, MAP_MAX_NODES, MAP_MAX_LINKS);
}

static int parse_count(const char *option, const char *text, int *count,
		       struct problem *problem)
{
	char *end;
	long value = strtol(text, &end, 10);

	if (*end || value < 1 || value > MAX_PATH_COUNT)
		return problem_set(problem, 0,
				   "%s takes a number from 1 to %d, not \"%s\"",
				   option, MAX_PATH_COUNT, text);
	*count = value;
	return 0;
}

static int parse_map_format(const char *text, enum map_format *format,
			    struct problem *problem)
{
	if (!strcmp(text, "dot"))
		*format = MAP_FORMAT_DOT;
	else if (!strcmp(text, "graphml"))
		*format = MAP_FORMAT_GRAPHML;
	else if (!strcmp(text, "csv"))
		*format = MAP_FORMAT_TABLE;
	else
		return problem_set(
			problem, 0,
			"--input-format takes dot, graphml or csv, not \"%s\"",
			text);
	return 0;
}

static int parse_writer(const char *text, const struct writer **writer,
			struct problem *problem)
{
	static const struct writer *const writers[] = {
		&text_writer, &json_writer,  &dot_writer,
		&ovs_writer,  &ptp4l_writer, NULL,
	};

	for (int i = 0; writers[i]; i++) {
		*writer = writers[i];
		if (!strcmp(text, writers[i]->name))
			return 0;
	}
	return problem_set(
		problem, 0,
		"--format takes text, json, dot, ovs or ptp4l, not \"%s\"",
		text);
}

static int set_once(const char *what, const char **slot, const char *value,
		    struct problem *problem)
{
	if (*slot)
		return problem_set(problem, 0,
				   "there is one %s, not \"%s\" and \"%s\"",
				   what, *slot, value);
	*slot = value;
	return 0;
}

static int apply(struct options *options, int code, const char *value,
		 struct problem *problem)
{
	switch (code) {
	case 1:
		return set_once("map", &options->map_path, value, problem);
	case 'm':
		return set_once("--master", &options->master, value, problem);
	case 'o':
		return set_once("--output", &options->output_path, value,
				problem);
	case OPTION_SYNC_PORT:
		return set_once("--sync-port", &options->sync_port, value,
				problem);
	case OPTION_NODE:
		return set_once("--node", &options->only_node, value, problem);
	case 'f':
		return parse_writer(value, &options->writer, problem);
	case OPTION_INPUT_FORMAT:
		return parse_map_format(value, &options->map_format, problem);
	case 'r':
		return parse_count("--require", value, &options->required,
				   problem);
	case OPTION_MAX_PATHS:
		return parse_count("--max-paths", value, &options->max_paths,
				   problem);
	case 's':
		APPEND(options->slaves, options->slave_count) = value;
		return 0;
	case OPTION_P0:
		APPEND(options->pins, options->pin_count) = value;
		return 0;
	case OPTION_NODE_DISJOINT:
		options->node_disjoint = true;
		return 0;
	case 'w':
		options->watch = true;
		return 0;
	case 'h':
		print_help();
		options->done = true;
		return 0;
	default:
		puts(PTPSEC_VERSION);
		options->done = true;
		return 0;
	}
}

static int check(const struct options *options, struct problem *problem)
{
	if (!options->map_path)
		return problem_set(problem, 0,
				   "name a map, or - for standard input");
	if (!options->master)
		return problem_set(problem, 0, "name the master with --master");
	if (options->max_paths && options->required > options->max_paths)
		return problem_set(
			problem, 0,
			"--require %d cannot be met with --max-paths %d",
			options->required, options->max_paths);
	if (options->only_node && !options->writer->configures_nodes)
		return problem_set(problem, 0,
				   "--node needs --format ovs or ptp4l");
	if (options->watch && !strcmp(options->map_path, "-"))
		return problem_set(problem, 0,
				   "--watch needs a file, not standard input");
	if (options->watch && !options->output_path)
		return problem_set(problem, 0, "--watch needs --output FILE");
	return 0;
}

int options_parse(struct options *options, int argc, char **argv,
		  struct problem *problem)
{
	int code;

	*options = (struct options){ .writer = &text_writer };
	/* "-" yields the map as option 1; ":" leaves the complaining to us. */
	while (!options->done) {
		const char *argument = argv[optind];

		code = getopt_long(argc, argv, "-:m:s:f:r:o:whv", long_options,
				   NULL);
		if (code == -1)
			break;
		if (code == '?')
			return problem_set(problem, 0, "unknown option %s",
					   argument);
		if (code == ':')
			return problem_set(problem, 0, "%s needs a value",
					   argument);
		if (apply(options, code, optarg, problem))
			return -1;
	}
	if (options->done)
		return 0;
	while (optind < argc)
		if (set_once("map", &options->map_path, argv[optind++],
			     problem))
			return -1;
	return check(options, problem);
}

void options_free(struct options *options)
{
	free(options->slaves);
	free(options->pins);
}
