/* The value of one management field, as pmc writes it and reads it. */
#ifndef TOOLS_PMC_NOTATION_H
#define TOOLS_PMC_NOTATION_H

#include <stdio.h>

#include "ptp/management/layout.h"

/* For any field but a set of bits. */
void field_print(FILE *out, const struct field *f,
		 const struct management_data *data);

/* Stores @word. False after telling @errors why it does not fit @f. */
bool field_parse(const char *word, const struct field *f,
		 struct management_data *data, FILE *errors);

/* Likewise for one of @f's bits. */
bool bit_parse(const char *word, const struct field *f,
	       const struct field_bit *bit, struct management_data *data,
	       FILE *errors);

bool bit_is_set(const struct field *f, const struct field_bit *bit,
		const struct management_data *data);

#endif
