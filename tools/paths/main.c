/* ptpsec-paths: the redundant paths and bottlenecks of a network map. */
#include <locale.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "tools/paths/job.h"
#include "tools/paths/output.h"
#include "tools/paths/watch.h"

static void stop_watching(int signal_number)
{
	(void)signal_number;
	output_remove_draft();
	_exit(STATUS_OK);
}

static void die_cleanly(int signal_number)
{
	output_remove_draft();
	raise(signal_number);
}

static void handle_signals(void (*handler)(int))
{
	struct sigaction action = { .sa_handler = handler,
				    .sa_flags = SA_RESETHAND };

	sigaction(SIGINT, &action, NULL);
	sigaction(SIGTERM, &action, NULL);
}

int main(int argc, char **argv)
{
	enum status status = STATUS_OK;
	struct options options;
	struct problem problem;

	/* Output is UTF-8 in any locale; this is for the width of names. */
	setlocale(LC_CTYPE, "C.UTF-8");
	atexit(output_remove_draft);
	if (options_parse(&options, argc, argv, &problem)) {
		problem_print(&problem, NULL);
		fputs("Try '" PROGRAM " --help'.\n", stderr);
		status = STATUS_TROUBLE;
	} else if (!options.done) {
		handle_signals(options.watch ? stop_watching : die_cleanly);
		status = options.watch ? watch(&options)
				       : job_run(&options, NULL);
	}
	options_free(&options);
	return status;
}
