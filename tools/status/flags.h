/* ptpsec-status's command line. */
#ifndef TOOLS_STATUS_FLAGS_H
#define TOOLS_STATUS_FLAGS_H

#include "tools/status/report.h"

enum format {
	FORMAT_SCREEN,
	FORMAT_JSON,
	FORMAT_PROMETHEUS,
	FORMAT_CALIBRATION,
};

/* Strings that were not given are NULL. */
struct status_flags {
	enum format format;
	bool watch;
	struct span interval;
	struct span duration;
	struct bound_limits limits;
	const char *reference;
	const char *output;
	const char *file;
	const char *socket;
	const char *domain;
	const char *transport_specific;
};

/* False if the program is to end with @exit_status. Says why. */
bool status_flags_parse(int argc, char **argv, struct status_flags *out,
			int *exit_status);

/* Reads the configuration and lays the flags over it. False after logging. */
bool status_flags_configure(const struct status_flags *flags,
			    struct config *config, const struct log *log);

#endif
