/* Sends commands and prints what comes back, until all is quiet. */
#ifndef TOOLS_PMC_SESSION_H
#define TOOLS_PMC_SESSION_H

#include "tools/pmc/flags.h"

/* False, after logging why, if it could not begin. */
bool session_run(const struct flags *flags, const struct config *config,
		 const struct log *log);

#endif
