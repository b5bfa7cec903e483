/* The command line of ptpsec-sim. */
#ifndef TOOLS_SIM_ARGUMENTS_H
#define TOOLS_SIM_ARGUMENTS_H

#include "tools/sim/views.h"

enum command {
	COMMAND_RUN,
	COMMAND_SHOW,
	COMMAND_LIST,
	COMMAND_HELP,
	COMMAND_VERSION,
};

enum output {
	OUTPUT_SUMMARY,
	OUTPUT_CSV,
	OUTPUT_SVG,
	OUTPUTS
};

struct arguments {
	enum command command;
	struct plan plan;
	const struct view *view;
	const char *outputs[OUTPUTS]; /* Paths, "-" or NULL. */
	char **scenarios;
	int scenario_count;
};

extern const char sim_usage[];

/* False after logging the cause. */
bool sim_arguments_parse(int argc, char **argv, const struct log *log,
			 struct arguments *out);

#endif
