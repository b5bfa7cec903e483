#include "tools/pmc/session.h"

#include <errno.h>
#include <poll.h>
#include <unistd.h>

#include "base/text.h"
#include "os/signals.h"
#include "os/timespec.h"
#include "tools/pmc/client.h"
#include "tools/pmc/command.h"
#include "tools/pmc/print.h"

/* The silence after which no more answers are expected. */
#define QUIET_MS 100
/* How long the local daemon may take to begin an answer. */
#define PATIENCE_MS 500
#define LINE_SIZE 4096
#define NOTHING (-1)

struct session {
	const struct flags *flags;
	const struct config *config;
	const struct log *log;
	struct client *client;
	struct shell shell;
	int awaited; /* A sequenceId, or NOTHING. */
	bool out_of_patience;
	struct instant last_activity;
	size_t line_length; /* LINE_SIZE once it has overflowed. */
	char line[LINE_SIZE];
};

/* People get hints. Scripts get linuxptp's text and no more. */
static bool is_watched(void)
{
	return isatty(STDOUT_FILENO) && isatty(STDERR_FILENO);
}

static void take_message(void *context, const struct msg *m)
{
	struct session *s = context;
	struct envelope e;

	print_received(stdout, m);
	fflush(stdout);
	if (m->type != MSG_MANAGEMENT)
		return;
	s->last_activity = monotonic_now();
	if (m->sequence == s->awaited)
		s->awaited = NOTHING;
	if (envelope_open(m, &e) && e.is_error && is_watched())
		log_error(s->log, "the error is %s",
			  management_error_name(e.error));
}

/* Reads what comes within @ms. True if standard input can be read then. */
static bool listen_for(struct session *s, int ms, bool to_input)
{
	struct pollfd waits[] = {
		{ .fd = client_descriptor(s->client), .events = POLLIN },
		{ .fd = to_input ? STDIN_FILENO : -1, .events = POLLIN },
	};

	if (poll(waits, ARRAY_SIZE(waits), ms) <= 0)
		return false;
	if (waits[0].revents)
		client_read(s->client);
	return waits[1].revents;
}

/* Listens on, and says so, unless @ms have passed since the last activity. */
static bool linger(struct session *s, int ms)
{
	struct span idle = instant_diff(monotonic_now(), s->last_activity);
	int64_t left = ms - idle.ns / NS_PER_MS;

	if (left <= 0 || signals_ask_to_stop())
		return false;
	listen_for(s, (int)left, false);
	return true;
}

/* The daemon's queue is short, so a long script must not run ahead of it. */
static void await_answer(struct session *s, int sequence)
{
	s->awaited = sequence;
	while (s->awaited != NOTHING &&
	       linger(s, s->out_of_patience ? QUIET_MS / 10 : PATIENCE_MS))
		continue;
	if (s->awaited != NOTHING && !s->out_of_patience && is_watched())
		log_error(s->log,
			  "no answer: are the target, the domain (-d), "
			  "transportSpecific (-t) and keys the daemon's?");
	s->out_of_patience = s->awaited != NOTHING;
}

static const char *server_of(const struct session *s)
{
	return config_string(s->config, GLOBAL, OPT_UDS_ADDRESS);
}

static void run_line(struct session *s, const char *line)
{
	struct request request;
	int sequence;

	if (!command_run(&s->shell, line, &request))
		return;
	sequence = client_send(s->client, request.action, s->shell.target,
			       s->flags->hops, request.tlv, request.length);
	s->last_activity = monotonic_now();
	if (sequence < 0)
		log_error(s->log, "cannot send to %s: %s",
			  s->flags->local ? server_of(s) : "the network",
			  strerror(-sequence));
	else if (s->flags->local)
		await_answer(s, sequence);
	else
		listen_for(s, 0, false);
}

static void end_line(struct session *s)
{
	static const char mark[] = "\xef\xbb\xbf"; /* Of the byte order. */
	char *line = s->line;

	if (s->line_length == LINE_SIZE) {
		log_error(s->log, "bad command: it is longer than %d bytes",
			  LINE_SIZE - 1);
	} else if (memchr(line, '\0', s->line_length)) {
		log_error(s->log, "bad command: it is not ASCII or UTF-8 text");
	} else {
		line[s->line_length] = '\0';
		if (strncmp(line, mark, strlen(mark)) == 0)
			line += strlen(mark);
		run_line(s, text_trim(line));
	}
	s->line_length = 0;
}

/* False at the end of the input. */
static bool read_input(struct session *s)
{
	char bytes[LINE_SIZE];
	ssize_t count = read(STDIN_FILENO, bytes, sizeof(bytes));

	if (count < 0 && (errno == EINTR || errno == EAGAIN))
		return true;
	if (count <= 0)
		end_line(s);
	for (ssize_t i = 0; i < count && !signals_ask_to_stop(); i++) {
		if (bytes[i] == '\n' || bytes[i] == '\r')
			end_line(s);
		else if (s->line_length < LINE_SIZE)
			s->line[s->line_length++] = bytes[i];
	}
	return count > 0;
}

static bool goes_on(void)
{
	return !signals_ask_to_stop() && !ferror(stdout);
}

static void converse(struct session *s)
{
	char **command = s->flags->commands;
	bool has_input = !*command;

	for (; *command && goes_on(); command++)
		run_line(s, *command);
	while (has_input && goes_on()) {
		if (listen_for(s, PATIENCE_MS, true))
			has_input = read_input(s);
	}
	while (goes_on() && linger(s, QUIET_MS))
		continue;
}

static bool bind_local(struct session *s)
{
	unsigned int pid = getpid();
	struct port_id identity = { pid >> 16, pid & UINT16_MAX };
	const char *given = s->flags->interface;
	char usual[LOCAL_PATH_SIZE];
	int error;

	if (given && strcmp(given, server_of(s)) == 0) {
		log_error(s->log, "%s is the daemon's socket: use -s, not -i",
			  given);
		return false;
	}
	snprintf(usual, sizeof(usual), "/var/run/pmc.%u", pid);
	error = client_bind(s->client, given ? given : usual, server_of(s),
			    identity);
	/* Only root may write there, but anyone may take an abstract name. */
	if (error && !given)
		error = client_bind(s->client, "", server_of(s), identity);
	if (error)
		log_error(s->log, "cannot make the socket %s: %s",
			  given ? given : usual, strerror(-error));
	return !error;
}

bool session_run(const struct flags *flags, const struct config *config,
		 const struct log *log)
{
	struct session s = {
		.flags = flags,
		.config = config,
		.log = log,
		.shell = { stdout, stderr, flags->empty_gets, ANY_PORT },
		.awaited = NOTHING,
	};
	const struct client_setup setup = { config, log, take_message, &s };
	const char *interface = flags->interface ? flags->interface : "eth0";
	bool ready;

	s.client = client_create(&setup, flags->local ? NULL : interface);
	ready = s.client && (!flags->local || bind_local(&s));
	if (ready)
		converse(&s);
	client_destroy(s.client);
	return ready;
}
