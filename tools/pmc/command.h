/* pmc's command language. */
#ifndef TOOLS_PMC_COMMAND_H
#define TOOLS_PMC_COMMAND_H

#include <stdio.h>

#include "ptp/management/envelope.h"

/* What lasts from one command to the next. */
struct shell {
	FILE *out;
	FILE *errors;
	bool empty_gets; /* -z */
	struct port_id target;
};

struct request {
	enum management_action action;
	size_t length;
	uint8_t tlv[ENVELOPE_CAPACITY];
};

/* Carries out @line or says why not. True if @request is now to be sent. */
bool command_run(struct shell *shell, const char *line,
		 struct request *request);

#endif
