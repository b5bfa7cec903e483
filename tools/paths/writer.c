#include "tools/paths/writer.h"

#include <stdlib.h>

#include "tools/paths/quote.h"

void report_put_name(const struct report *report, int node)
{
	char *name = quote_json(report->map->nodes[node].name);

	fputs(name, report->out);
	free(name);
}

void report_comment_on_shortfall(const struct report *report)
{
	const int *pair = report->suggestion.pairs;

	for (int i = 0; i < report->suggestion.link_count; i++, pair += 2) {
		fprintf(report->out, "# for %d paths, add a link from ",
			report->request->required);
		report_put_name(report, pair[0]);
		fputs(" to ", report->out);
		report_put_name(report, pair[1]);
		fputc('\n', report->out);
	}
}
