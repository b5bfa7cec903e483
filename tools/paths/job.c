#include "tools/paths/job.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "tools/paths/alloc.h"
#include "tools/paths/output.h"
#include "tools/paths/planner.h"
#include "tools/paths/writer.h"

struct job {
	const struct options *options;
	const char *map_name;
	struct map *map;
	struct request request;
	struct report report;
	struct route
		*earlier; /* By node, like routes; both only if watching. */
	struct route *routes;
	struct problem problem;
};

static void plan_slaves(struct job *job, void *state, struct progress *progress)
{
	const struct request *request = &job->request;
	struct planner *planner =
		planner_create(job->map, request, job->earlier);

	for (int i = 0; i < request->slave_count; i++) {
		struct route route = planner_route(planner, request->slaves[i]);

		job->options->writer->add(state, &route);
		job->report.short_count += route.path_count < request->required;
		if (job->routes)
			job->routes[route.slave] = route;
		else
			route_free(&route);
		progress_show(progress, "planning slaves", i + 1,
			      request->slave_count);
	}
	planner_destroy(planner);
}

static int write_plan(struct job *job, FILE *out)
{
	struct progress progress = progress_start();
	void *state;

	job->report = (struct report){ .out = out,
				       .map = job->map,
				       .request = &job->request };
	state = job->options->writer->begin(&job->report);
	plan_slaves(job, state, &progress);
	if (job->report.short_count)
		job->report.suggestion =
			mend(job->map, &job->request, &progress);
	progress_erase(&progress);
	return job->options->writer->end(state, &job->problem);
}

static enum status give_up(const struct job *job, const char *file)
{
	problem_print(&job->problem, file);
	return STATUS_TROUBLE;
}

static enum status plan(struct job *job)
{
	struct output output;

	if (output_open(&output, job->options->output_path, &job->problem))
		return give_up(job, NULL);
	if (write_plan(job, output.stream)) {
		output_abandon(&output);
		return give_up(job, job->map_name);
	}
	if (output_commit(&output, &job->problem))
		return give_up(job, NULL);
	if (!job->report.short_count)
		return STATUS_OK;
	fprintf(stderr,
		PROGRAM ": --require %d is not met for %d of %d slaves; links "
			"to add: %d\n",
		job->request.required, job->report.short_count,
		job->request.slave_count, job->report.suggestion.link_count);
	return STATUS_TOO_FEW_PATHS;
}

static enum status plan_from_history(struct job *job, struct history *history)
{
	struct history new = { job->map, NULL };
	enum status status;

	job->earlier = history_recall(history, job->map, job->request.master);
	job->routes = NEW(new.routes, job->map->node_count);
	status = plan(job);
	routes_destroy(job->earlier, job->map);
	if (status == STATUS_TROUBLE) {
		routes_destroy(job->routes, job->map);
		return status;
	}
	history_free(history);
	*history = new;
	job->map = NULL;
	return status;
}

static bool is_same_file(const char *a, const char *b)
{
	struct stat first, second;

	return b && !stat(a, &first) && !stat(b, &second) &&
	       S_ISREG(first.st_mode) && first.st_dev == second.st_dev &&
	       first.st_ino == second.st_ino;
}

static int read_input(struct job *job)
{
	const struct options *options = job->options;

	if (is_same_file(options->map_path, options->output_path))
		return problem_set(&job->problem, 0,
				   "--output would replace the map");
	job->map = read_map_file(options->map_path, options->map_format,
				 &job->problem);
	if (!job->map)
		return -1;
	for (int i = 0; i < job->map->note_count; i++)
		problem_print(&job->map->notes[i], job->map_name);
	return request_resolve(&job->request, job->map, options, &job->problem);
}

enum status job_run(const struct options *options, struct history *history)
{
	struct job job = { .options = options, .map_name = options->map_path };
	enum status status;

	if (!strcmp(options->map_path, "-"))
		job.map_name = "standard input";
	if (read_input(&job))
		status = give_up(&job, job.map_name);
	else
		status =
			history ? plan_from_history(&job, history) : plan(&job);
	free(job.report.suggestion.pairs);
	request_free(&job.request);
	map_destroy(job.map);
	return status;
}
