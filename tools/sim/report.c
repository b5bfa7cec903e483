#include "tools/sim/report.h"

#include <inttypes.h>
#include <math.h>

#include "tools/sim/quantity.h"

#define TABLE_ROW "%-*s  %-6s %9s %9s  %-9s %5s %9s  %s"

struct cell {
	char text[64];
};

static struct cell figure_cell(double value, const char *before,
			       const char *after)
{
	struct cell c = { "-" };

	if (isinf(value))
		return (struct cell){ "never" };
	if (!isnan(value))
		snprintf(c.text, sizeof(c.text), "%s%.0f%s", before,
			 ceil(value), after);
	return c;
}

static struct cell alarm_cell(const struct outcome *o)
{
	if (o->alarm_round == 0)
		return (struct cell){ "early" };
	return figure_cell(o->alarm_round, "round ", "");
}

static struct quantity_text error_cell(double ns)
{
	return isinf(ns) ? (struct quantity_text){ "no lock" }
			 : quantity_format(ns, false);
}

static const char *bound_cell(const struct outcome *o)
{
	if (isnan(o->bound_use))
		return "-";
	return o->bound_use > 1 ? "BROKEN" : "held";
}

static struct cell misses_cell(unsigned int misses)
{
	static const char *const names[] = {
		"lock",	    "error", "alarm", "false-alarm",
		"recovery", "state", "bound",
	};
	struct cell c = { "" };
	size_t used = 0;

	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		if (misses & (1U << i))
			used += snprintf(c.text + used, sizeof(c.text) - used,
					 "%s%s", used ? " " : "", names[i]);
	return c;
}

void report_table_head(FILE *out, int name_width)
{
	fprintf(out, TABLE_ROW "\n", name_width, "scenario", "method", "peak",
		"rms", "alarm", "false", "recovery", "bound");
}

void report_table_rows(FILE *out, int name_width, const struct study *s)
{
	const char *name = s->name;

	for (int method = 0; method < METHODS; method++) {
		const struct outcome *o = &s->worst[method];

		if (!study_has(s, method))
			continue;
		fprintf(out, TABLE_ROW "\n", name_width, name,
			method_name(method), error_cell(o->peak).text,
			error_cell(o->rms).text, alarm_cell(o).text,
			figure_cell(o->false_alarms, "", "").text,
			figure_cell(o->recovery, "", " s").text, bound_cell(o));
		name = "";
	}
	if (s->misses)
		fprintf(out, "%-*s  MISSED %s; worst: seed %" PRIu64 "%s%s\n",
			name_width, "", misses_cell(s->misses).text, s->seed,
			*s->scenario.choices ? "," : "", s->scenario.choices);
}

static void put_csv_text(FILE *out, const char *text)
{
	if (!strpbrk(text, ",\"\r\n")) {
		fputs(text, out);
		return;
	}
	fputc('"', out);
	for (; *text; text++) {
		if (*text == '"')
			fputc('"', out);
		fputc(*text, out);
	}
	fputc('"', out);
}

static void put_csv_number(FILE *out, int decimals, double value)
{
	fputc(',', out);
	if (!isnan(value))
		fprintf(out, "%.*f", decimals, value);
}

static void put_summary_row(FILE *out, const struct study *s,
			    enum method method)
{
	const struct outcome *o = &s->worst[method];

	put_csv_text(out, s->name);
	fprintf(out, ",%s", method_name(method));
	put_csv_number(out, 1, o->peak);
	put_csv_number(out, 1, o->rms);
	put_csv_number(out, 0, o->alarm_round);
	put_csv_number(out, 0, o->false_alarms);
	put_csv_number(out, 1, o->recovery);
	put_csv_number(out, 4, o->bound_use);
	fprintf(out, ",%s\n",
		misses_cell(method == METHOD_PTPSEC ? s->misses : 0).text);
}

void report_summary_csv(FILE *out, const struct study *studies, size_t count)
{
	fputs("scenario,method,peak_ns,rms_ns,alarm_round,false_alarms,"
	      "recovery_s,bound_use,missed\n",
	      out);
	for (size_t i = 0; i < count; i++)
		for (int method = 0; method < METHODS; method++)
			if (study_has(&studies[i], method))
				put_summary_row(out, &studies[i], method);
}

static void put_trace(FILE *out, const struct study *s, enum method method)
{
	const struct trace *t = &s->traces[method];
	bool plain = method == METHOD_PLAIN;

	for (size_t i = 0; i < t->rows.count; i++) {
		const struct trace_row *row = &t->rows.items[i];
		const struct ptpsec_status *status = &row->status;

		put_csv_text(out, s->name);
		fprintf(out, ",%s,%" PRIu64, method_name(method), s->seed);
		put_csv_number(out, 4, row->time);
		put_csv_number(out, 1, row->error);
		put_csv_number(out, 0, (double)status->reported.ns);
		put_csv_number(out, 0,
			       plain ? NAN : (double)status->rectified.ns);
		put_csv_number(out, 0,
			       plain ? NAN : (double)status->asymmetry.ns);
		put_csv_number(out, 0,
			       status->bound.ns == BOUND_UNKNOWN
				       ? NAN
				       : (double)status->bound.ns);
		fprintf(out, ",%s\n",
			plain ? "" : ptpsec_state_name(status->state));
	}
}

void report_trace_csv(FILE *out, const struct study *studies, size_t count)
{
	fputs("scenario,method,seed,time_s,true_error_ns,reported_ns,"
	      "rectified_ns,asymmetry_ns,bound_ns,state\n",
	      out);
	for (size_t i = 0; i < count; i++)
		for (int method = 0; method < METHODS; method++)
			put_trace(out, &studies[i], method);
}
