/* The command line, checked as far as it can be without the map. */
#ifndef PATHS_OPTIONS_H
#define PATHS_OPTIONS_H

#include "tools/paths/read.h"

struct writer;

/* The strings point into argv; those not given are NULL. */
struct options {
	const char *map_path;
	enum map_format map_format;
	const char *master;
	const char **slaves;
	int slave_count;
	const char **pins;
	int pin_count;
	const char *sync_port;
	int max_paths;
	int required;
	bool node_disjoint;
	const struct writer *writer;
	const char *only_node;
	const char *output_path;
	bool watch;
	bool done; /* --help or --version has been answered. */
};

/* Call options_free() whether or not this fails. */
int options_parse(struct options *options, int argc, char **argv,
		  struct problem *problem);
void options_free(struct options *options);

#endif
