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

bool log_limit_paces(struct log_limit *limit, struct instant now, int burst,
		     struct span period)
{
	struct span credit = span_mul(period, burst - 1);

	if (instant_before(limit->paid_until, now))
		limit->paid_until = now;
	if (instant_before(instant_add(now, credit), limit->paid_until))
		return false;
	limit->paid_until = instant_add(limit->paid_until, period);
	return true;
}

bool log_limit_allows(struct log_limit *limit, struct instant now)
{
	return log_limit_paces(limit, now, BURST_LINES,
			       span_sec(SECONDS_PER_LINE));
}
