#include "tools/status/style.h"

#include <langinfo.h>
#include <math.h>
#include <stdlib.h>
#include <unistd.h>

struct style style_for(FILE *out)
{
	const char *refusal = getenv("NO_COLOR");
	const char *terminal = getenv("TERM");

	return (struct style){
		.colour = isatty(fileno(out)) && !(refusal && *refusal) &&
			  !(terminal && strcmp(terminal, "dumb") == 0),
		.unicode = strcmp(nl_langinfo(CODESET), "UTF-8") == 0,
	};
}

const char *style_health(const struct style *s, enum health health)
{
	static const char *const colours[] = {
		[HEALTH_OK] = "\033[1;32m",
		[HEALTH_WARNING] = "\033[1;33m",
		[HEALTH_CRITICAL] = "\033[1;31m",
		[HEALTH_UNKNOWN] = "\033[1;35m",
	};

	return s->colour ? colours[health] : "";
}

const char *style_heading(const struct style *s)
{
	return s->colour ? "\033[1m" : "";
}

const char *style_end(const struct style *s)
{
	return s->colour ? "\033[0m" : "";
}

struct span_text style_span(const struct style *s, struct span value)
{
	const char *const units[] = { "ns", s->unicode ? "µs" : "us", "ms",
				      "s" };
	double number = (double)value.ns;
	struct span_text out;
	size_t unit = 0;
	int decimals = 0;

	/* The limits are where rounding would add a fourth digit. */
	for (; fabs(number) >= 999.5 && unit + 1 < ARRAY_SIZE(units); unit++)
		number /= 1000;
	if (unit)
		decimals = (fabs(number) < 99.95) + (fabs(number) < 9.995);
	snprintf(out.text, sizeof(out.text), "%.*f %s", decimals, number,
		 units[unit]);
	return out;
}
