/* The daemon: reads its settings, joins the protocol to Linux, and runs. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "clock.h"
#include "os/capabilities.h"
#include "os/command_line.h"
#include "os/log_sink.h"
#include "os/loop.h"
#include "os/notifier.h"
#include "os/phc.h"
#include "os/privileges.h"
#include "os/settings.h"
#include "os/signals.h"
#include "os/stamping.h"

/* Scripts know these from linuxptp. */
enum exit_code {
	EXIT_DONE = 0,
	EXIT_BAD_FILE = 254,
	EXIT_FAILED = 255,
};

static bool serve(struct loop *loop, struct clock *clock,
		  const struct config *config, struct log_sink *sink)
{
	const struct log *log = log_sink_log(sink);
	struct notifier notifier;
	bool healthy;

	notifier_open(&notifier, log);
	healthy = privileges_drop(config, log);
	log_sink_started(sink);
	while (healthy && !signals_ask_to_stop()) {
		notifier_update(&notifier, clock, config);
		log_sink_flush(sink);
		healthy = loop_run(loop, notifier_period(&notifier));
	}
	notifier_close(&notifier);
	return healthy;
}

static bool run_clock(struct clock_setup *setup, struct log_sink *sink)
{
	struct linux_host *host = linux_host_create(setup->config, setup->log);
	struct clock *clock = NULL;
	struct loop *loop = NULL;
	bool succeeded;

	if (host) {
		setup->host = &host->host;
		clock = clock_create(setup);
	}
	if (clock) {
		loop = loop_create(host, clock);
	} else {
		capabilities_name_missing(capabilities_needed(setup->config),
					  setup->log);
		log_error(setup->log, "failed to create a clock");
	}
	succeeded = loop && serve(loop, clock, setup->config, sink);
	loop_destroy(loop);
	clock_destroy(clock);
	linux_host_destroy(host);
	return succeeded;
}

static bool run(struct config *config, const char *clock_device,
		struct log_sink *sink)
{
	struct clock_setup setup = { .config = config,
				     .log = log_sink_log(sink) };
	struct keyring *keys;
	bool succeeded;

	if (!config_finish(config))
		return false;
	log_sink_configure(sink, config);
	setup.clock_is_given = clock_device && stamping_uses_phc(config);
	if (setup.clock_is_given &&
	    !phc_index_of(clock_device, setup.log, &setup.clock))
		return false;
	if (!settings_load_keys(config, setup.log, &keys))
		return false;
	setup.keys = keys;
	signals_catch();
	succeeded = run_clock(&setup, sink);
	keyring_destroy(keys);
	return succeeded;
}

static void print_line(void *stream, const char *line)
{
	fprintf(stream, "%s\n", line);
}

static bool check(struct config *config, const struct log *log)
{
	if (!config_finish_for_check(config) ||
	    !settings_check_keys(config, log))
		return false;
	config_print(config, print_line, stdout);
	if (!fflush(stdout) && !ferror(stdout))
		return true;
	log_error(log, "cannot print the settings: %s", strerror(errno));
	return false;
}

static enum exit_code obey(int argc, char **argv, struct config *config,
			   struct log_sink *sink)
{
	const struct log *log = log_sink_log(sink);
	struct command_line line;
	enum command command =
		command_line_parse(argc, argv, config, log, &line);
	enum load_result loaded = LOADED;

	if (command == COMMAND_DONE || command == COMMAND_REFUSED)
		return command == COMMAND_DONE ? EXIT_DONE : EXIT_FAILED;
	if (line.config_file)
		loaded = settings_load_config(config, line.config_file, log);
	if (loaded != LOADED)
		return loaded == LOAD_MALFORMED ? EXIT_BAD_FILE : EXIT_FAILED;
	if (command == COMMAND_CHECK)
		return check(config, log) ? EXIT_DONE : EXIT_FAILED;
	return run(config, line.clock_device, sink) ? EXIT_DONE : EXIT_FAILED;
}

int main(int argc, char **argv)
{
	struct log_sink *sink = log_sink_create(program_invocation_short_name);
	struct config *config = sink ? config_create(log_sink_log(sink)) : NULL;
	enum exit_code code = EXIT_FAILED;

	if (config)
		code = obey(argc, argv, config, sink);
	else
		fputs("out of memory\n", stderr);
	config_destroy(config);
	log_sink_destroy(sink);
	return code;
}
