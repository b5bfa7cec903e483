/* Line charts of traces, in SVG. Positions and sizes are in pixels. */
#ifndef TOOLS_SIM_CHART_H
#define TOOLS_SIM_CHART_H

#include <stdio.h>

#include "tools/sim/trial.h"

struct range {
	double low;
	double high;
};

struct curve {
	const char *label;
	const char *colour;
	const struct trace *trace;
	double (*value)(const struct trace_row *row); /* ns */
};

/* The plotting area. Axis labels go to its left and below it. */
struct panel {
	double left;
	double top;
	double width;
	double height;
	struct range time;  /* s */
	struct range value; /* ns */
};

enum text_style {
	TEXT_PLAIN,
	TEXT_TITLE,
	TEXT_HEADING, /* Centred, as are the next two. */
	TEXT_VERDICT,
	TEXT_CENTRED, /* Faint, as is the next. */
	TEXT_RIGHT,
};

void chart_begin(FILE *out, double width, double height);
void chart_end(FILE *out);
void chart_text(FILE *out, double x, double y, enum text_style style,
		const char *text);
void chart_box(FILE *out, double x, double y, double width, double height,
	       const char *colour);

/* Widens the panel's range of values to hold @c, with a margin. */
void panel_fit(struct panel *p, const struct curve *c);

/* Colours a stretch of time, from @top down for @height. */
void panel_shade(FILE *out, const struct panel *p, struct range time,
		 double top, double height, const char *colour);

/* Frame, grid and ticks. Without a @value_label, that axis has no text. */
void panel_axes(FILE *out, const struct panel *p, const char *value_label);

/* Tints what lies between @c and zero. */
void panel_area(FILE *out, const struct panel *p, const struct curve *c);

/* With a dot for each row where they are few. */
void panel_curve(FILE *out, const struct panel *p, const struct curve *c);

/* A coloured box and its label. Returns where the next one may go. */
double chart_key(FILE *out, double x, double y, const char *colour,
		 const char *label);

#endif
