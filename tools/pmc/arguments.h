/* The values that follow the ID in a command. */
#ifndef TOOLS_PMC_ARGUMENTS_H
#define TOOLS_PMC_ARGUMENTS_H

#include <stdio.h>

#include "ptp/management/catalog.h"

/* Of a SET, into zeroed @data. Cuts up @words. False after telling @errors. */
bool arguments_parse(const struct management_id *id, char *words,
		     struct management_data *data, FILE *errors);

/* Likewise "keyField N", of a GET of an alternate time. */
bool arguments_parse_key(const struct management_id *id, char *words,
			 struct management_data *data, FILE *errors);

#endif
