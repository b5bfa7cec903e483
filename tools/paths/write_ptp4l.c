/* --format ptp4l: the port sections alone. */
#include "tools/paths/alloc.h"
#include "tools/paths/sections.h"

#include <stdlib.h>

struct ptp4l_output {
	const struct report *report;
	struct sections *sections;
};

static void *begin(const struct report *report)
{
	struct ptp4l_output *output = alloc_array(1, sizeof(*output));

	*output = (struct ptp4l_output){ report, sections_create(report) };
	return output;
}

static void add(void *state, const struct route *route)
{
	struct ptp4l_output *output = state;

	sections_add(output->sections, route);
}

static int end(void *state, struct problem *problem)
{
	struct ptp4l_output *output = state;
	const struct report *report = output->report;
	int written = sections_write(output->sections);

	sections_destroy(output->sections);
	free(output);
	if (!written)
		return problem_set(
			problem, 0,
			"no sections to write: a clock needs a path, and a "
			"named interface on each of its paths");
	report_comment_on_shortfall(report);
	return 0;
}

const struct writer ptp4l_writer = { "ptp4l", true, begin, add, end };
