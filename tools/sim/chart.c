#include "tools/sim/chart.h"

#include <math.h>

#include "base/text.h"
#include "tools/sim/palette.h"
#include "tools/sim/quantity.h"

#define MARGIN 0.14
#define PIXELS_PER_TIME_TICK 46
#define PIXELS_PER_VALUE_TICK 19
#define PIXELS_PER_DOT 6
#define LETTER_WIDTH 6.8
#define MINUS "\u2212"

/* The rows that fall on one pixel column are drawn as their extremes. */
struct column {
	double x;
	double first;
	double top;
	double bottom;
};

/* A viewer that ignores this shows the light plot, on its own background. */
static void put_dark_style(FILE *out)
{
	static const struct {
		const char *light;
		const char *dark;
	} colours[] = {
		{ PAGE, "#0d1117" },	     { INK, "#e6edf3" },
		{ FAINT_INK, "#9198a1" },    { GRID, "#3d444d" },
		{ ATTACK_SHADE, "#1f2630" }, { BLUE, "#56b4e9" },
	};

	fputs("<style>@media (prefers-color-scheme:dark){\n", out);
	for (size_t i = 0; i < ARRAY_SIZE(colours); i++)
		fprintf(out, "[fill='%s']{fill:%s}[stroke='%s']{stroke:%s}\n",
			colours[i].light, colours[i].dark, colours[i].light,
			colours[i].dark);
	fputs("}</style>\n", out);
}

void chart_begin(FILE *out, double width, double height)
{
	fprintf(out,
		"<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%.0f\" "
		"height=\"%.0f\" viewBox=\"0 0 %.0f %.0f\" font-size=\"12\" "
		"font-family=\"Helvetica, Arial, sans-serif\" "
		"fill=\"" INK "\">\n",
		width, height, width, height);
	put_dark_style(out);
	fprintf(out,
		"<rect x=\"0.5\" y=\"0.5\" width=\"%.0f\" height=\"%.0f\" "
		"rx=\"8\" fill=\"" PAGE "\" stroke=\"" GRID "\"/>\n",
		width - 1, height - 1);
}

void chart_end(FILE *out)
{
	fputs("</svg>\n", out);
}

void chart_text(FILE *out, double x, double y, enum text_style style,
		const char *text)
{
	static const char *const attributes[] = {
		[TEXT_PLAIN] = "",
		[TEXT_TITLE] = " font-size=\"13\" font-weight=\"bold\"",
		[TEXT_HEADING] = (" font-size=\"15\" font-weight=\"bold\""
				  " text-anchor=\"middle\""),
		[TEXT_VERDICT] = " font-size=\"13\" text-anchor=\"middle\"",
		[TEXT_CENTRED] =
			(" text-anchor=\"middle\" fill=\"" FAINT_INK "\""),
		[TEXT_RIGHT] = (" text-anchor=\"end\" fill=\"" FAINT_INK "\""),
	};

	fprintf(out, "<text x=\"%.1f\" y=\"%.1f\"%s>", x, y, attributes[style]);
	for (; *text; text++) {
		if (strchr("<>&", *text))
			fprintf(out, "&#%d;", *text);
		else
			fputc((unsigned char)*text < ' ' ? ' ' : *text, out);
	}
	fputs("</text>\n", out);
}

void chart_box(FILE *out, double x, double y, double width, double height,
	       const char *colour)
{
	fprintf(out,
		"<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" "
		"fill=\"%s\"/>\n",
		x, y, width, height, colour);
}

double chart_key(FILE *out, double x, double y, const char *colour,
		 const char *label)
{
	chart_box(out, x, y - 9, 16, 9, colour);
	chart_text(out, x + 21, y, TEXT_PLAIN, label);
	return x + 36 + LETTER_WIDTH * (double)text_symbol_count(label);
}

static double share(struct range r, double value)
{
	return fmin(fmax((value - r.low) / (r.high - r.low), 0), 1);
}

static double x_of(const struct panel *p, double time)
{
	return p->left + p->width * share(p->time, time);
}

static double y_of(const struct panel *p, double value)
{
	return p->top + p->height * (1 - share(p->value, value));
}

static bool shows(const struct panel *p, const struct trace_row *row)
{
	return row->time >= p->time.low && row->time <= p->time.high;
}

void panel_fit(struct panel *p, const struct curve *c)
{
	struct range r = { -1, 1 };
	double margin;

	for (size_t i = 0; i < c->trace->rows.count; i++) {
		const struct trace_row *row = &c->trace->rows.items[i];

		if (!shows(p, row))
			continue;
		r.low = fmin(r.low, c->value(row));
		r.high = fmax(r.high, c->value(row));
	}
	margin = (r.high - r.low) * MARGIN;
	p->value.low = fmin(p->value.low, r.low - margin);
	p->value.high = fmax(p->value.high, r.high + margin);
}

void panel_shade(FILE *out, const struct panel *p, struct range time,
		 double top, double height, const char *colour)
{
	double left = x_of(p, time.low);
	double width = x_of(p, time.high) - left;

	if (width > 0)
		chart_box(out, left, top, fmax(width, 0.5), height, colour);
}

/* 1, 2 or 5 times a power of ten, for at most @most ticks. */
static double tick_step(struct range r, double most)
{
	double least = (r.high - r.low) / most;
	double power = pow(10, floor(log10(least)));

	if (least <= power)
		return power;
	if (least <= 2 * power)
		return 2 * power;
	return least <= 5 * power ? 5 * power : 10 * power;
}

static void tick_label(FILE *out, double x, double y, enum text_style style,
		       double value)
{
	char text[32];

	snprintf(text, sizeof(text), "%s%.8g", value < 0 ? MINUS : "",
		 fabs(value));
	chart_text(out, x, y, style, text);
}

static void time_axis(FILE *out, const struct panel *p)
{
	double step = tick_step(p->time, p->width / PIXELS_PER_TIME_TICK);
	double bottom = p->top + p->height;

	for (long i = lround(ceil(p->time.low / step));
	     (double)i * step <= p->time.high; i++) {
		double x = x_of(p, (double)i * step);

		chart_box(out, x - 0.5, bottom, 1, 4, GRID);
		tick_label(out, x, bottom + 16, TEXT_CENTRED, (double)i * step);
	}
}

static void value_axis(FILE *out, const struct panel *p, const char *label)
{
	double step = tick_step(p->value, p->height / PIXELS_PER_VALUE_TICK);
	struct unit unit = unit_for(fmax(-p->value.low, p->value.high), true);
	char text[64];

	for (long i = lround(ceil(p->value.low / step));
	     (double)i * step <= p->value.high; i++) {
		double y = y_of(p, (double)i * step);

		chart_box(out, p->left, y - 0.25, p->width, 0.5, GRID);
		if (label)
			tick_label(out, p->left - 6, y + 4, TEXT_RIGHT,
				   (double)i * step / unit.size);
	}
	if (!label)
		return;
	snprintf(text, sizeof(text), "%s (%s)", label, unit.name);
	fprintf(out, "<g transform=\"translate(%.1f %.1f) rotate(-90)\">\n",
		p->left - 44, p->top + p->height / 2);
	chart_text(out, 0, 0, TEXT_CENTRED, text);
	fputs("</g>\n", out);
}

void panel_axes(FILE *out, const struct panel *p, const char *value_label)
{
	time_axis(out, p);
	value_axis(out, p, value_label);
	fprintf(out,
		"<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" "
		"fill=\"none\" stroke=\"" GRID "\"/>\n",
		p->left, p->top, p->width, p->height);
}

static void put_column(FILE *out, const struct column *c)
{
	bool falls = c->first - c->top < c->bottom - c->first;

	fprintf(out, "%.1f,%.1f ", c->x, falls ? c->top : c->bottom);
	if (c->bottom - c->top > 0.5)
		fprintf(out, "%.1f,%.1f ", c->x, falls ? c->bottom : c->top);
}

/* Returns how many rows they stand for. */
static size_t put_points(FILE *out, const struct panel *p,
			 const struct curve *c)
{
	struct column column = { 0 };
	size_t shown = 0;

	for (size_t i = 0; i < c->trace->rows.count; i++) {
		const struct trace_row *row = &c->trace->rows.items[i];
		double x = x_of(p, row->time);
		double y = y_of(p, c->value(row));

		if (!shows(p, row))
			continue;
		if (shown && x >= column.x + 1)
			put_column(out, &column);
		if (!shown++ || x >= column.x + 1)
			column = (struct column){ x, y, y, y };
		column.top = fmin(column.top, y);
		column.bottom = fmax(column.bottom, y);
	}
	if (shown)
		put_column(out, &column);
	return shown;
}

void panel_area(FILE *out, const struct panel *p, const struct curve *c)
{
	fprintf(out,
		"<polygon fill=\"%s\" fill-opacity=\"0.22\" "
		"points=\"%.1f,%.1f ",
		c->colour, p->left, y_of(p, 0));
	put_points(out, p, c);
	fprintf(out, "%.1f,%.1f\"/>\n", p->left + p->width, y_of(p, 0));
}

void panel_curve(FILE *out, const struct panel *p, const struct curve *c)
{
	size_t shown;

	fprintf(out,
		"<polyline fill=\"none\" stroke=\"%s\" stroke-width=\"1.8\" "
		"stroke-linejoin=\"round\" points=\"",
		c->colour);
	shown = put_points(out, p, c);
	fputs("\"/>\n", out);
	if ((double)shown * PIXELS_PER_DOT > p->width)
		return;
	for (size_t i = 0; i < c->trace->rows.count; i++) {
		const struct trace_row *row = &c->trace->rows.items[i];

		if (shows(p, row))
			fprintf(out,
				"<circle cx=\"%.1f\" cy=\"%.1f\" r=\"2.5\" "
				"fill=\"%s\"/>\n",
				x_of(p, row->time), y_of(p, c->value(row)),
				c->colour);
	}
}
