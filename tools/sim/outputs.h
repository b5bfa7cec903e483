/* The files that ptpsec-sim writes. */
#ifndef TOOLS_SIM_OUTPUTS_H
#define TOOLS_SIM_OUTPUTS_H

#include "tools/sim/arguments.h"
#include "tools/sim/catalogue.h"

/*
 * Before a long run: false, after complaining, if an output cannot be written
 * or would replace a scenario or another output.
 */
bool outputs_check(const struct arguments *a, const struct catalogue *c,
		   const struct log *log);

bool outputs_take_stdout(const struct arguments *a);

/* Tries them all. False if one failed. */
bool outputs_write(const struct arguments *a, const struct study *studies,
		   size_t count, const struct log *log);

/* Closes @out, or flushes it if it is stdout. False after complaining. */
bool output_finish(FILE *out, const char *name, const struct log *log);

#endif
