/* The daemon's flags. */
#ifndef OS_COMMAND_LINE_H
#define OS_COMMAND_LINE_H

#include "config.h"

enum command {
	COMMAND_RUN,
	COMMAND_CHECK,
	COMMAND_DONE, /* Help or the version has been printed. */
	COMMAND_REFUSED,
};

/* NULL where the flag was not given. */
struct command_line {
	const char *config_file;
	const char *clock_device;
};

/* Puts options and interfaces in @config. Logs why it refuses. */
enum command command_line_parse(int argc, char **argv, struct config *config,
				const struct log *log,
				struct command_line *out);

#endif
