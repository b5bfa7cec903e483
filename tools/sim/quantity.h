/* Numbers with units, as people write and read them. */
#ifndef TOOLS_SIM_QUANTITY_H
#define TOOLS_SIM_QUANTITY_H

#include <stdbool.h>

enum dimension {
	SECONDS,
	NANOSECONDS,
	NS_PER_SECOND,
	PARTS_PER_BILLION,
	PPB_PER_SECOND,
	PPB_PER_ROOT_SECOND,
	FRACTION,
	WHOLE_NUMBER,
};

/*
 * Reads "1.5 us" into the unit that @dimension names. Only 0, fractions and
 * whole numbers may go without a unit. False, @out untouched, for all else.
 */
bool quantity_parse(const char *text, enum dimension dimension, double *out);

/* For messages: "a time such as 100 s". */
const char *quantity_example(enum dimension dimension);

struct unit {
	const char *name;
	double size;
};

/* The first of ns, us (with a micro sign if @unicode), ms and s to fit @ns. */
struct unit unit_for(double ns, bool unicode);

struct quantity_text {
	char text[32];
};

/* To three digits: "1.25 ms", "8.5 ns", but "-12 ns" for a whole number. */
struct quantity_text quantity_format(double ns, bool unicode);

#endif
