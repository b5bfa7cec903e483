#include "tools/status/graph.h"

#include <math.h>

#define LEVELS 8

static char mark_of(enum health health)
{
	static const char marks[] = {
		[HEALTH_OK] = '=',
		[HEALTH_WARNING] = '~',
		[HEALTH_CRITICAL] = '!',
		[HEALTH_UNKNOWN] = '?',
	};

	return marks[health];
}

void graph_add(struct graph *g, const struct report *r)
{
	bool measured = report_has_offsets(r);

	if (g->count == GRAPH_COLUMNS)
		memmove(g->points, g->points + 1,
			--g->count * sizeof(g->points[0]));
	g->points[g->count++] = (struct graph_point){
		.health = report_health(r),
		.measured = measured,
		.sizes = { span_abs(r->status.asymmetry),
			   span_abs(r->status.rectified) },
	};
	if (measured)
		g->threshold = r->status.threshold;
}

static const char *bar(const struct style *style, double fraction)
{
	static const char *const blocks[LEVELS] = { "▁", "▂", "▃", "▄",
						    "▅", "▆", "▇", "█" };
	static const char *const ascii[LEVELS] = { "_", ".", ":", "-",
						   "=", "+", "*", "#" };
	long level = lround(fraction * (LEVELS - 1));

	return (style->unicode ? blocks : ascii)[level];
}

/* The scale is never finer than the threshold, or noise would look alarming. */
static void print_line(FILE *out, const struct style *style,
		       const struct graph *g, const char *title,
		       enum graph_line line)
{
	struct span top = span_ns(MAX(g->threshold.ns, 1));
	bool any = false;

	for (size_t i = 0; i < g->count; i++) {
		any |= g->points[i].measured;
		if (g->points[i].measured)
			top.ns = MAX(top.ns, g->points[i].sizes[line].ns);
	}
	if (!any)
		return;
	fprintf(out, "%-13s", title);
	for (size_t i = 0; i < GRAPH_COLUMNS; i++) {
		const struct graph_point *point = &g->points[i];
		double height = (double)point->sizes[line].ns / (double)top.ns;

		fputs(point->measured ? bar(style, height) : " ", out);
	}
	fprintf(out, " %s %s\n", bar(style, 1), style_span(style, top).text);
}

void graph_print(FILE *out, const struct style *style, const struct graph *g)
{
	fprintf(out, "\n%-13s", "State");
	for (size_t i = 0; i < g->count; i++) {
		enum health health = g->points[i].health;

		fprintf(out, "%s%c%s", style_health(style, health),
			mark_of(health), style_end(style));
	}
	fputc('\n', out);
	print_line(out, style, g, "|Asymmetry|", GRAPH_ASYMMETRY);
	print_line(out, style, g, "|Offset|", GRAPH_OFFSET);
}
