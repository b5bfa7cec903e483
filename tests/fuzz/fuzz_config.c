/* A configuration file. What `ptp4l --check` prints must read back the same. */
#include "config.h"
#include "tests/fuzz/harness.h"

static void print_line(void *stream, const char *line)
{
	fprintf(stream, "%s\n", line);
}

/* The settings in force, or NULL if the file is refused. */
static char *settings_of(const void *bytes, size_t size)
{
	struct complaints complaints = { 0 };
	struct log log = log_into(&complaints);
	struct config *config = config_create(&log);
	bool accepted = config_parse(config, FUZZED_FILE, bytes, size);
	char *settings = NULL;
	size_t length;

	require_explained(accepted, &complaints);
	if (accepted && config_finish_for_check(config)) {
		FILE *stream = open_memstream(&settings, &length);

		config_print(config, print_line, stream);
		fclose(stream);
	}
	REQUIRE(!settings == (complaints.errors > 0));
	config_destroy(config);
	return settings;
}

int LLVMFuzzerTestOneInput(const uint8_t *input, size_t size)
{
	char *settings = settings_of(input, size);
	char *again;

	if (!settings)
		return 0;
	again = settings_of(settings, strlen(settings));
	REQUIRE(again && !strcmp(again, settings));
	free(settings);
	free(again);
	return 0;
}
