#include "os/log_sink.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <syslog.h>
#include <unistd.h>

#include "os/outlet.h"
#include "os/timespec.h"

#define SYSLOG_PATH "/dev/log"
#define LEVEL_MARK "{level}"
#define TAG_SIZE 256
#define LINE_SIZE 1536

enum target {
	TO_STDOUT,
	TO_STDERR,
	TO_SYSLOG,
	TARGETS
};

struct log_sink {
	struct log log;
	const char *program;
	bool configured;
	bool started;
	int level;
	bool verbose;
	bool use_syslog;
	char tag[TAG_SIZE];
	struct outlet outlets[TARGETS];
	unsigned long lost[TARGETS];
};

/* syslog(3) waits for a stalled reader, so we keep a socket of our own. */
static struct outlet connect_to_syslog(void)
{
	const struct sockaddr_un to = { AF_UNIX, SYSLOG_PATH };
	int fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_NONBLOCK, 0);

	if (fd < 0)
		return OUTLET_CLOSED;
	if (!connect(fd, (const struct sockaddr *)&to, sizeof(to)))
		return outlet_of_socket(fd);
	close(fd);
	return OUTLET_CLOSED;
}

static bool write_syslog(struct log_sink *sink, int level, const char *text)
{
	struct outlet *outlet = &sink->outlets[TO_SYSLOG];
	char line[LINE_SIZE + TAG_SIZE];

	snprintf(line, sizeof(line), "<%d>%s: %s", LOG_USER | level,
		 sink->program, text);
	if (outlet->fd >= 0) {
		bool kept = outlet_write(outlet, line);

		if (!outlet->broken)
			return kept;
		outlet_close(outlet);
	}
	*outlet = connect_to_syslog();
	if (outlet->fd >= 0)
		return outlet_write(outlet, line);
	/* The C library may know another way there. */
	syslog(level, "%s", text);
	return true;
}

static void expand_tag(const char *tag, int level, char out[TAG_SIZE + 1])
{
	size_t length = 0;

	while (*tag) {
		bool is_mark = !strncmp(tag, LEVEL_MARK, strlen(LEVEL_MARK));

		out[length++] = (char)(is_mark ? '0' + level : *tag);
		tag += is_mark ? strlen(LEVEL_MARK) : 1;
	}
	if (length)
		out[length++] = ' ';
	out[length] = '\0';
}

static bool write_line(struct log_sink *sink, enum target target, int level,
		       const char *text)
{
	long long ms = monotonic_now().ns / NS_PER_MS;
	char tag[TAG_SIZE + 1];
	char line[LINE_SIZE];

	expand_tag(sink->tag, level, tag);
	if (target == TO_SYSLOG) {
		snprintf(line, sizeof(line), "[%lld.%03lld] %s%s", ms / 1000,
			 ms % 1000, tag, text);
		return write_syslog(sink, level, line);
	}
	if (sink->configured)
		snprintf(line, sizeof(line), "%s[%lld.%03lld]: %s%s\n",
			 sink->program, ms / 1000, ms % 1000, tag, text);
	else
		snprintf(line, sizeof(line), "%s\n", text);
	return outlet_write(&sink->outlets[target], line);
}

static void own_up_to_losses(struct log_sink *sink, enum target target)
{
	char text[80];

	if (!sink->lost[target] || !outlet_flush(&sink->outlets[target]))
		return;
	snprintf(text, sizeof(text),
		 "%lu log lines were lost: their reader was too slow",
		 sink->lost[target]);
	if (write_line(sink, target, LEVEL_WARNING, text))
		sink->lost[target] = 0;
}

static void deliver(struct log_sink *sink, enum target target, int level,
		    const char *text)
{
	own_up_to_losses(sink, target);
	if (sink->lost[target] || !write_line(sink, target, level, text))
		sink->lost[target]++;
}

/* Then syslog leads to the same place. See systemd.exec(5). */
static bool stderr_is_journal(void)
{
	const char *journal = getenv("JOURNAL_STREAM");
	struct stat status;
	char own[48];

	if (!journal || fstat(STDERR_FILENO, &status))
		return false;
	snprintf(own, sizeof(own), "%llu:%llu",
		 (unsigned long long)status.st_dev,
		 (unsigned long long)status.st_ino);
	return !strcmp(journal, own);
}

static void take_line(void *context, enum log_level level, const char *text)
{
	struct log_sink *sink = context;
	bool is_trouble = level <= LEVEL_WARNING;
	bool to_syslog = sink->use_syslog && (int)level <= sink->level;

	if (sink->verbose || (is_trouble && !sink->started &&
			      !(to_syslog && stderr_is_journal())))
		deliver(sink, is_trouble ? TO_STDERR : TO_STDOUT, level, text);
	if (to_syslog)
		deliver(sink, TO_SYSLOG, level, text);
}

struct log_sink *log_sink_create(const char *program)
{
	struct log_sink *sink = calloc(1, sizeof(*sink));

	if (!sink)
		return NULL;
	sink->log = (struct log){ LEVEL_WARNING, take_line, sink };
	sink->program = program;
	sink->outlets[TO_STDOUT] = outlet_of_stream(STDOUT_FILENO);
	sink->outlets[TO_STDERR] = outlet_of_stream(STDERR_FILENO);
	sink->outlets[TO_SYSLOG] = OUTLET_CLOSED;
	return sink;
}

void log_sink_destroy(struct log_sink *sink)
{
	if (!sink)
		return;
	log_sink_flush(sink);
	for (int i = 0; i < TARGETS; i++)
		outlet_close(&sink->outlets[i]);
	free(sink);
}

const struct log *log_sink_log(const struct log_sink *sink)
{
	return &sink->log;
}

void log_sink_configure(struct log_sink *sink, const struct config *config)
{
	sink->configured = true;
	sink->level = (int)config_int(config, GLOBAL, OPT_LOGGING_LEVEL);
	sink->verbose = config_int(config, GLOBAL, OPT_VERBOSE);
	sink->use_syslog = config_int(config, GLOBAL, OPT_USE_SYSLOG);
	snprintf(sink->tag, sizeof(sink->tag), "%s",
		 config_string(config, GLOBAL, OPT_MESSAGE_TAG));
	/* No level hides why a start failed. */
	sink->log.level = MAX(sink->level, LEVEL_ERROR);
}

void log_sink_started(struct log_sink *sink)
{
	sink->started = true;
	if (sink->configured)
		sink->log.level = sink->level;
}

void log_sink_flush(struct log_sink *sink)
{
	for (int i = 0; i < TARGETS; i++) {
		outlet_flush(&sink->outlets[i]);
		own_up_to_losses(sink, i);
	}
}
