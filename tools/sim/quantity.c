#include "tools/sim/quantity.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/util.h"

#define SECOND 1e9

/* Both the micro sign and the Greek letter stand for "u". */
static const struct unit times[] = {
	{ "ns", 1 },
	{ "us", 1e3 },
	{ "\u00b5s", 1e3 },
	{ "\u03bcs", 1e3 },
	{ "ms", 1e6 },
	{ "s", SECOND },
	{ "min", 60 * SECOND },
	{ "h", 3600 * SECOND },
	{ "d", 86400 * SECOND },
	{ 0 },
};
static const struct unit frequencies[] = { { "ppb", 1 },
					   { "ppm", 1e3 },
					   { 0 } };
static const struct unit fractions[] = { { "", 1 }, { "%", 0.01 }, { 0 } };
static const struct unit bare[] = { { "", 1 }, { 0 } };

static const struct {
	const struct unit *units;
	const char *suffix;
	double divisor;
	const char *example;
} dimensions[] = {
	[SECONDS] = { times, "", SECOND,
		      "a time with its unit, such as 100 s or 2 h" },
	[NANOSECONDS] = { times, "", 1, "a time with its unit, such as 10 us" },
	[NS_PER_SECOND] = { times, "/s", 1, "a rate such as 50 ns/s" },
	[PARTS_PER_BILLION] = { frequencies, "", 1,
				"a frequency such as 20 ppm" },
	[PPB_PER_SECOND] = { frequencies, "/s", 1, "a drift such as 2 ppb/s" },
	[PPB_PER_ROOT_SECOND] = { frequencies, "/sqrt(s)", 1,
				  "a wander such as 1 ppb/sqrt(s)" },
	[FRACTION] = { fractions, "", 1, "a chance such as 1 % or 0.01" },
	[WHOLE_NUMBER] = { bare, "", 1, "a whole number" },
};

static double unit_size(const char *text, enum dimension dimension)
{
	for (const struct unit *u = dimensions[dimension].units; u->name; u++) {
		size_t length = strlen(u->name);

		if (!strncasecmp(text, u->name, length) &&
		    !strcasecmp(text + length, dimensions[dimension].suffix))
			return u->size;
	}
	return NAN;
}

bool quantity_parse(const char *text, enum dimension dimension, double *out)
{
	char *unit;
	double value = strtod(text, &unit);

	if (unit == text)
		return false;
	unit += strspn(unit, " \t");
	if (value != 0 || *unit)
		value = value * unit_size(unit, dimension) /
			dimensions[dimension].divisor;
	if (!isfinite(value) ||
	    (dimension == WHOLE_NUMBER && value != floor(value)))
		return false;
	*out = value;
	return true;
}

const char *quantity_example(enum dimension dimension)
{
	return dimensions[dimension].example;
}

struct unit unit_for(double ns, bool unicode)
{
	const struct unit units[] = {
		{ "ns", 1 },
		{ unicode ? "\u00b5s" : "us", 1e3 },
		{ "ms", 1e6 },
		{ "s", SECOND },
	};
	size_t i = 0;

	while (i + 1 < ARRAY_SIZE(units) && fabs(ns) / units[i].size >= 999.5)
		i++;
	return units[i];
}

struct quantity_text quantity_format(double ns, bool unicode)
{
	struct unit unit = unit_for(ns, unicode);
	double value = ns / unit.size;
	/* The limits are where rounding would add a fourth digit. */
	int decimals = (fabs(value) < 99.95) + (fabs(value) < 9.995);
	struct quantity_text t;

	if (unit.size == 1)
		decimals = MIN(decimals, value != round(value));
	snprintf(t.text, sizeof(t.text), "%.*f %s", decimals, value, unit.name);
	return t;
}
