#include "base/log.h"

#include <stdarg.h>
#include <stdio.h>

#define LONGEST_LINE 1024
#define BURST_LINES 5
#define SECONDS_PER_LINE 10

void log_line(const struct log *log, enum log_level level, const char *format,
	      ...)
{
	char text[LONGEST_LINE];
	va_list arguments;

	if ((int)level > log->level)
		return;
	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	log->sink(log->context, level, text);
}

bool log_limit_allows(struct log_limit *limit, struct instant now)
{
	struct span credit = span_sec((BURST_LINES - 1) * SECONDS_PER_LINE);

	if (instant_before(limit->paid_until, now))
		limit->paid_until = now;
	if (instant_before(instant_add(now, credit), limit->paid_until))
		return false;
	limit->paid_until =
		instant_add(limit->paid_until, span_sec(SECONDS_PER_LINE));
	return true;
}
