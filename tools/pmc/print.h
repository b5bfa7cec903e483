/* Received messages as text, in the form that scripts know from linuxptp. */
#ifndef TOOLS_PMC_PRINT_H
#define TOOLS_PMC_PRINT_H

#include <stdio.h>

#include "msg.h"

/* Prints Management and slave event monitoring messages, and no others. */
void print_received(FILE *out, const struct msg *m);

/* "GET", "ACKNOWLEDGE"; "unknown" for a value that is no action. */
const char *action_name(unsigned int action);

#endif
