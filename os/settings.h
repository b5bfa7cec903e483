/* Reads the files that hold a program's settings. */
#ifndef OS_SETTINGS_H
#define OS_SETTINGS_H

#include "config.h"
#include "ptp/auth.h"

enum load_result {
	LOADED,
	LOAD_UNREADABLE,
	LOAD_MALFORMED,
};

/* @path may be "-". Logs why it fails. */
enum load_result settings_load_config(struct config *config, const char *path,
				      const struct log *log);

/*
 * The keys of the `sa_file`, or NULL in @out if none is named. False after
 * logging why they cannot be read or do not serve @config.
 */
bool settings_load_keys(const struct config *config, const struct log *log,
			struct keyring **out);

/* The same for --check, which may not be let at the file: that only warns. */
bool settings_check_keys(const struct config *config, const struct log *log);

#endif
