/* The results of studies as text. The caller checks @out for errors. */
#ifndef TOOLS_SIM_REPORT_H
#define TOOLS_SIM_REPORT_H

#include <stdio.h>

#include "tools/sim/study.h"

/* The summary table. Scenario names take @name_width columns. */
void report_table_head(FILE *out, int name_width);
void report_table_rows(FILE *out, int name_width, const struct study *s);

/* The same figures, and each round of the worst runs, as CSV. */
void report_summary_csv(FILE *out, const struct study *studies, size_t count);
void report_trace_csv(FILE *out, const struct study *studies, size_t count);

#endif
