/* Finds the scenarios that a user names: built-in ones, or files. */
#ifndef TOOLS_SIM_CATALOGUE_H
#define TOOLS_SIM_CATALOGUE_H

#include "os/file.h"
#include "tools/sim/scenario.h"
#include "tools/sim/world/memory.h"

/* Starts out zeroed. */
struct catalogue {
	VECTOR(struct scenario_source) sources;
	VECTOR(struct file) files;
};

/*
 * Adds the built-in scenarios that the pattern @name matches, or else that
 * file. @name must outlive @c. False after logging the cause.
 */
bool catalogue_add(struct catalogue *c, const char *name,
		   const struct log *log);
void catalogue_release(struct catalogue *c);

#endif
