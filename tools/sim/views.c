#include "tools/sim/views.h"

#include <math.h>

#include "tools/sim/chart.h"
#include "tools/sim/palette.h"
#include "tools/sim/quantity.h"

#define WIDTH 900
#define LEFT 72
#define RIGHT 26
#define GAP 26
#define HEAD_HEIGHT 36
#define FOOT_HEIGHT 30
#define TITLE_HEIGHT 32
#define STRIP_HEIGHT 6
#define COMPARED_HEIGHT 130
#define WIDE_HEIGHT 240
#define ZOOMED_HEIGHT 170
/* From a panel's bottom, past its tick labels. */
#define AXIS_HEIGHT 26
#define ZOOM_BEFORE 4
#define ZOOM_AFTER 18

#define COMPARED (1U << METHOD_PLAIN | 1U << METHOD_PAPER | 1U << METHOD_PTPSEC)

static double true_error(const struct trace_row *row)
{
	return row->error;
}

static double reported(const struct trace_row *row)
{
	return (double)row->status.reported.ns;
}

static double asymmetry(const struct trace_row *row)
{
	return (double)row->status.asymmetry.ns;
}

/* The paper counts the actual offset from the slave to the master. */
static double actual(const struct trace_row *row)
{
	return -row->error;
}

/* Column @index of @count, over the time since the run settled. */
static struct panel column(const struct study *s, int index, int count,
			   double top, double height)
{
	double width = (WIDTH - LEFT - RIGHT + GAP) / (double)count - GAP;

	return (struct panel){
		.left = LEFT + index * (width + GAP),
		.top = top,
		.width = width,
		.height = height,
		.time = { s->scenario.settle, s->scenario.duration },
	};
}

static struct range time_of(const struct scenario *s, size_t attack)
{
	const struct sim_attack *a = &s->attacks[attack].script;

	return (struct range){ a->from, a->until > 0 ? a->until : s->duration };
}

static void mark_alarms(FILE *out, const struct panel *p, const struct trace *t)
{
	double since = NAN;

	for (size_t i = 0; i < t->rows.count; i++) {
		const struct trace_row *row = &t->rows.items[i];
		bool alarm =
			is_alarm(row->status.state) && i + 1 < t->rows.count;

		if (alarm && isnan(since))
			since = row->time;
		if (alarm || isnan(since))
			continue;
		panel_shade(out, p, (struct range){ since, row->time }, p->top,
			    STRIP_HEIGHT, ALARM_STRIP);
		since = NAN;
	}
}

/* The alarms shown are those of the last curve's run. */
static void draw(FILE *out, const struct panel *p, const struct study *s,
		 const struct curve *curves, size_t count, const char *label)
{
	for (size_t i = 0; i < s->scenario.attack_count; i++)
		panel_shade(out, p, time_of(&s->scenario, i), p->top, p->height,
			    ATTACK_SHADE);
	panel_axes(out, p, label);
	mark_alarms(out, p, curves[count - 1].trace);
	if (count == 1)
		panel_area(out, p, curves);
	for (size_t i = 0; i < count; i++)
		panel_curve(out, p, &curves[i]);
}

static void fit_and_draw(FILE *out, struct panel *p, const struct study *s,
			 const struct curve *curves, size_t count,
			 const char *label)
{
	for (size_t i = 0; i < count; i++)
		panel_fit(p, &curves[i]);
	draw(out, p, s, curves, count, label);
}

static void compare_head(FILE *out)
{
	static const char *const headings[] = { "Plain PTP",
						"The paper's formula",
						"PTPsec" };
	double width = (WIDTH - LEFT - RIGHT + GAP) / 3.0;

	for (size_t i = 0; i < ARRAY_SIZE(headings); i++)
		chart_text(out, LEFT + ((double)i + 0.5) * width - GAP / 2.0,
			   HEAD_HEIGHT - 6, TEXT_HEADING, headings[i]);
}

static void put_verdict(FILE *out, const struct panel *p, const struct trace *t)
{
	const struct outcome *o = &t->outcome;
	struct quantity_text peak = quantity_format(o->peak, true);
	char alarm[48] = "";
	char text[128];

	if (isinf(o->alarm_round))
		snprintf(alarm, sizeof(alarm), ", no alarm");
	else if (o->alarm_round == 0)
		snprintf(alarm, sizeof(alarm), ", early alarm");
	else if (!isnan(o->alarm_round))
		snprintf(alarm, sizeof(alarm), ", alarm in round %.0f",
			 o->alarm_round);
	snprintf(text, sizeof(text), "peak %s%s", peak.text, alarm);
	chart_text(out, p->left + p->width / 2,
		   p->top + p->height + AXIS_HEIGHT + 9, TEXT_VERDICT,
		   isinf(o->peak) ? "no lock" : text);
}

static void compare_row(FILE *out, double top, const struct study *s)
{
	const struct curve curves[] = {
		{ NULL, VERMILION, &s->traces[METHOD_PLAIN], true_error },
		{ NULL, ORANGE, &s->traces[METHOD_PAPER], true_error },
		{ NULL, BLUE, &s->traces[METHOD_PTPSEC], true_error },
	};

	for (size_t i = 0; i < ARRAY_SIZE(curves); i++) {
		struct panel p =
			column(s, i, ARRAY_SIZE(curves), top, COMPARED_HEIGHT);

		for (size_t j = 0; j < ARRAY_SIZE(curves); j++)
			panel_fit(&p, &curves[j]);
		draw(out, &p, s, &curves[i], 1, i ? NULL : "clock error");
		if (curves[i].trace->rows.count)
			put_verdict(out, &p, curves[i].trace);
	}
}

static void put_keys(FILE *out, const struct curve *curves, size_t count)
{
	double x = LEFT;

	for (size_t i = 0; i < count; i++)
		x = chart_key(out, x, HEAD_HEIGHT - 6, curves[i].colour,
			      curves[i].label);
}

static const struct curve detection_curves[] = {
	{ "actual offset (master \u2212 slave)", ORANGE, NULL, actual },
	{ "reported offset", BLUE, NULL, reported },
	{ "measured asymmetry", GREEN, NULL, asymmetry },
};

static void detection_head(FILE *out)
{
	put_keys(out, detection_curves, ARRAY_SIZE(detection_curves));
}

static void draw_detection(FILE *out, struct panel *p, const struct study *s,
			   const char *label)
{
	struct curve curves[ARRAY_SIZE(detection_curves)];

	for (size_t i = 0; i < ARRAY_SIZE(curves); i++) {
		curves[i] = detection_curves[i];
		curves[i].trace = &s->traces[METHOD_DETECT];
	}
	fit_and_draw(out, p, s, curves, ARRAY_SIZE(curves), label);
}

static void detection_row(FILE *out, double top, const struct study *s)
{
	struct panel p = column(s, 0, 1, top, WIDE_HEIGHT);

	draw_detection(out, &p, s, "offset, asymmetry");
}

static void timing_row(FILE *out, double top, const struct study *s)
{
	struct panel whole = column(s, 0, 1, top, ZOOMED_HEIGHT);
	struct range attack = whole.time;

	draw_detection(out, &whole, s, "offset, asymmetry");
	if (s->scenario.attack_count)
		attack = time_of(&s->scenario, 0);
	for (int end = 0; end < 2; end++) {
		struct panel p =
			column(s, end, 2, top + ZOOMED_HEIGHT + AXIS_HEIGHT,
			       ZOOMED_HEIGHT);
		double edge = end ? attack.high : attack.low;

		p.time =
			(struct range){ edge - ZOOM_BEFORE, edge + ZOOM_AFTER };
		p.value = whole.value;
		draw_detection(out, &p, s, end ? NULL : "offset, asymmetry");
	}
}

static const struct curve mitigation_curves[] = {
	{ "plain PTP", VERMILION, NULL, true_error },
	{ "PTPsec (magnified below)", BLUE, NULL, true_error },
};

static void mitigation_head(FILE *out)
{
	put_keys(out, mitigation_curves, ARRAY_SIZE(mitigation_curves));
}

static void mitigation_row(FILE *out, double top, const struct study *s)
{
	struct curve curves[] = { mitigation_curves[0], mitigation_curves[1] };
	struct panel both = column(s, 0, 1, top, ZOOMED_HEIGHT);
	struct panel ours = column(s, 0, 1, top + ZOOMED_HEIGHT + AXIS_HEIGHT,
				   ZOOMED_HEIGHT);

	curves[0].trace = &s->traces[METHOD_PLAIN];
	curves[1].trace = &s->traces[METHOD_PTPSEC];
	fit_and_draw(out, &both, s, curves, 2, "clock error");
	fit_and_draw(out, &ours, s, &curves[1], 1, "clock error");
}

const struct view views[] = {
	{ "compare", COMPARED, COMPARED_HEIGHT + AXIS_HEIGHT + 14, compare_head,
	  compare_row },
	{ "detection", 1U << METHOD_DETECT, WIDE_HEIGHT + AXIS_HEIGHT,
	  detection_head, detection_row },
	{ "mitigation", 1U << METHOD_PLAIN | 1U << METHOD_PTPSEC,
	  2 * (ZOOMED_HEIGHT + AXIS_HEIGHT), mitigation_head, mitigation_row },
	{ "timing", 1U << METHOD_DETECT, 2 * (ZOOMED_HEIGHT + AXIS_HEIGHT),
	  detection_head, timing_row },
	{ 0 },
};

static void put_title(FILE *out, double top, const struct study *study)
{
	const struct scenario *s = &study->scenario;
	char title[2 * SCENARIO_DESCRIPTION_SIZE + 8];

	snprintf(title, sizeof(title), "%s%s%s",
		 *s->description ? s->description : study->name,
		 *s->choices ? ":" : "", s->choices);
	chart_text(out, LEFT, top - 8, TEXT_TITLE, title);
}

void view_draw(const struct view *v, FILE *out, const struct study *studies,
	       size_t count)
{
	double pitch = TITLE_HEIGHT + v->row_height;
	double foot = HEAD_HEIGHT + (double)count * pitch + FOOT_HEIGHT - 10;
	double x;

	chart_begin(out, WIDTH, foot + 14);
	v->draw_head(out);
	for (size_t i = 0; i < count; i++) {
		double top = HEAD_HEIGHT + (double)i * pitch + TITLE_HEIGHT;

		put_title(out, top, &studies[i]);
		v->draw_row(out, top, &studies[i]);
	}
	x = chart_key(out, LEFT, foot, ATTACK_SHADE, "attack");
	chart_key(out, x, foot, ALARM_STRIP, "alarm");
	chart_text(out, WIDTH - RIGHT, foot, TEXT_RIGHT,
		   "simulated time in seconds");
	chart_end(out);
}
