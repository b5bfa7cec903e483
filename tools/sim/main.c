/* ptpsec-sim: runs scenarios, and reports how each method kept time. */
#include <stdlib.h>

#include "tools/sim/outputs.h"
#include "tools/sim/report.h"

#define EXIT_MISSED 1
#define EXIT_ERROR 2

static void complain(void *context, enum log_level level, const char *text)
{
	(void)context;
	(void)level;
	fprintf(stderr, "ptpsec-sim: %s\n", text);
}

static const struct log errors = { LEVEL_WARNING, complain, NULL };

static int name_width(const struct scenario_source *sources, size_t count)
{
	size_t width = strlen("scenario");

	for (size_t i = 0; i < count; i++)
		width = MAX(width, strlen(sources[i].name));
	return (int)width;
}

static int list(void)
{
	struct scenario scenario;
	size_t count = 0;

	while (builtin_scenarios[count].name)
		count++;
	for (size_t i = 0; i < count; i++) {
		if (!scenario_parse(&builtin_scenarios[i], 0, &errors,
				    &scenario))
			return EXIT_ERROR;
		printf("%-*s  %s\n", name_width(builtin_scenarios, count),
		       builtin_scenarios[i].name, scenario.description);
	}
	return EXIT_SUCCESS;
}

static int show(const struct catalogue *c)
{
	for (size_t i = 0; i < c->sources.count; i++)
		fwrite(c->sources.items[i].bytes, 1, c->sources.items[i].length,
		       stdout);
	return EXIT_SUCCESS;
}

/* Rows come as they are ready, unless another output takes stdout. */
static int run_studies(const struct arguments *a, const struct catalogue *c,
		       struct study *studies)
{
	int width = name_width(c->sources.items, c->sources.count);
	int status = EXIT_SUCCESS;
	bool table = !outputs_take_stdout(a);

	for (size_t i = 0; i < c->sources.count; i++) {
		if (!study_run(&c->sources.items[i], &a->plan, &errors,
			       &studies[i]))
			return EXIT_ERROR;
		if (table && i == 0)
			report_table_head(stdout, width);
		if (table)
			report_table_rows(stdout, width, &studies[i]);
		fflush(stdout);
		if (studies[i].misses)
			status = EXIT_MISSED;
	}
	return outputs_write(a, studies, c->sources.count, &errors)
		       ? status
		       : EXIT_ERROR;
}

static int run(const struct arguments *a, const struct catalogue *c)
{
	struct study *studies;
	int status;

	for (size_t i = 0; i < c->sources.count; i++)
		if (!study_check(&c->sources.items[i], &a->plan, &errors))
			return EXIT_ERROR;
	if (!outputs_check(a, c, &errors))
		return EXIT_ERROR;
	studies = sim_allocate(c->sources.count * sizeof(*studies));
	status = run_studies(a, c, studies);
	for (size_t i = 0; i < c->sources.count; i++)
		study_release(&studies[i]);
	free(studies);
	return status;
}

static int use_scenarios(const struct arguments *a)
{
	struct catalogue c = { 0 };
	int status = EXIT_ERROR;
	bool found = true;

	for (int i = 0; found && i < a->scenario_count; i++)
		found = catalogue_add(&c, a->scenarios[i], &errors);
	if (found)
		status = a->command == COMMAND_SHOW ? show(&c) : run(a, &c);
	catalogue_release(&c);
	return status;
}

int main(int argc, char **argv)
{
	int status = EXIT_SUCCESS;
	struct arguments a;

	if (!sim_arguments_parse(argc, argv, &errors, &a))
		return EXIT_ERROR;
	if (a.command == COMMAND_HELP)
		fputs(sim_usage, stdout);
	else if (a.command == COMMAND_VERSION)
		puts("ptpsec-sim " PTPSEC_VERSION);
	else if (a.command == COMMAND_LIST)
		status = list();
	else
		status = use_scenarios(&a);
	return output_finish(stdout, "the output", &errors) ? status
							    : EXIT_ERROR;
}
