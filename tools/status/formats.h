/* The forms of a report. Each also has one for a report that failed. */
#ifndef TOOLS_STATUS_FORMATS_H
#define TOOLS_STATUS_FORMATS_H

#include "tools/status/style.h"

/* Its first line stands alone, as Nagios shows it. */
void print_screen(FILE *out, const struct style *style, const struct report *r);

/* False if out of memory. */
bool print_json(FILE *out, const struct report *r, bool on_one_line);

/* @now is the system time in seconds. */
void print_metrics(FILE *out, const struct report *r, int64_t now);

#endif
