/* pmc, the management client. */
#include <stdio.h>

#include "os/signals.h"
#include "tools/pmc/session.h"

#define EXIT_CANNOT_START 255

static void complain(void *context, enum log_level level, const char *text)
{
	(void)context;
	(void)level;
	fprintf(stderr, "%s\n", text);
}

static int run(int argc, char **argv, struct config *config,
	       const struct log *log)
{
	struct flags flags;
	enum flags_outcome outcome =
		flags_parse(argc, argv, config, log, &flags);

	if (outcome != FLAGS_RUN)
		return outcome == FLAGS_DONE ? 0 : EXIT_CANNOT_START;
	signals_catch();
	if (session_run(&flags, config, log))
		return 0;
	log_error(log, "failed to create pmc");
	return EXIT_CANNOT_START;
}

int main(int argc, char **argv)
{
	const struct log log = { LEVEL_WARNING, complain, NULL };
	struct config *config = config_create(&log);
	int status = config ? run(argc, argv, config, &log) : EXIT_CANNOT_START;

	config_destroy(config);
	return status;
}
