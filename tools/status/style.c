#include "tools/status/style.h"

#include <langinfo.h>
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

struct quantity_text style_span(const struct style *s, struct span value)
{
	return quantity_format((double)value.ns, s->unicode);
}
