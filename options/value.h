/* One option's value, from text and back. */
#ifndef OPTIONS_VALUE_H
#define OPTIONS_VALUE_H

#include "options/table.h"

union value {
	int64_t integer; /* Of keywords too. */
	double real;
	const char *string;
};

enum value_verdict {
	VALUE_GOOD,
	VALUE_BAD_KEYWORD,
	VALUE_MALFORMED,
	VALUE_OUT_OF_RANGE, /* @out is set all the same. */
};

struct value_text {
	char text[160];
};

/* A string is not copied. The empty one stands for "unset" where that fits. */
enum value_verdict value_parse(const struct option_spec *option,
			       const char *text, union value *out);

union value value_initial(const struct option_spec *option);

bool value_equal(const struct option_spec *option, union value a,
		 union value b);

/* As value_parse() reads it. The result may lie in @buffer. */
const char *value_format(const struct option_spec *option, union value value,
			 struct value_text *buffer);

/* What the option takes, in words: "0 to 255". */
struct value_text value_expectation(const struct option_spec *option);

#endif
