/* pmc's command line. */
#ifndef TOOLS_PMC_FLAGS_H
#define TOOLS_PMC_FLAGS_H

#include "config.h"

struct flags {
	bool local;
	bool empty_gets;
	uint8_t hops;
	const char
		*interface; /* With @local, our socket's path. May be NULL. */
	char **commands;    /* Ends with NULL. */
};

enum flags_outcome {
	FLAGS_RUN,
	FLAGS_DONE, /* The usage or the version was asked for. */
	FLAGS_BAD,
};

/* Also reads the configuration file, and puts the overrides into @config. */
enum flags_outcome flags_parse(int argc, char **argv, struct config *config,
			       const struct log *log, struct flags *out);

#endif
