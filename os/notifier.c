#include "os/notifier.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "os/local_socket.h"

#define FEEDS_PER_TIMEOUT 4

static long long number_in(const char *variable, long long otherwise)
{
	const char *text = getenv(variable);

	return text ? strtoll(text, NULL, 10) : otherwise;
}

void notifier_open(struct notifier *n, const struct log *log)
{
	const char *path = getenv("NOTIFY_SOCKET");
	struct local_address manager;

	*n = (struct notifier){ .fd = -1 };
	if (!path || !*path)
		return;
	manager = local_address_of(path);
	if (manager.path[0] == '@')
		manager.path[0] = '\0';
	n->fd = local_socket_connect(&manager);
	if (n->fd < 0)
		log_warning(log, "cannot reach NOTIFY_SOCKET %s: %s", path,
			    strerror(-n->fd));
	if (number_in("WATCHDOG_PID", getpid()) == getpid())
		n->watchdog = span_mul(span_ns(NS_PER_US),
				       number_in("WATCHDOG_USEC", 0));
}

struct span notifier_period(const struct notifier *n)
{
	struct span period = span_div(n->watchdog, FEEDS_PER_TIMEOUT);

	return period.ns > 0 && period.ns < NS_PER_SEC ? period : span_sec(1);
}

static bool say(const struct notifier *n, const char *text)
{
	return send(n->fd, text, strlen(text), MSG_DONTWAIT) > 0;
}

static size_t describe_ptpsec(struct clock *clock, char *text, size_t size)
{
	struct ptpsec_status status;

	clock_ptpsec_status(clock, &status);
	if (status.mode == PTPSEC_OFF)
		return snprintf(text, size, "PTPsec off");
	if (status.is_master)
		return snprintf(text, size, "PTPsec master, slaves served: %u",
				status.slaves_served);
	return snprintf(text, size, "PTPsec %s, paths %u/%u",
			ptpsec_state_name(status.state), status.paths_answering,
			status.paths_configured);
}

static void describe(struct clock *clock, const struct config *config,
		     char *text, size_t size)
{
	const struct instance *instance = clock_data_sets(clock);
	size_t length = snprintf(text, size, "STATUS=");

	length += describe_ptpsec(clock, text + length, size - length);
	for (int i = 0; i < instance->port_count && length < size; i++)
		length += snprintf(text + length, size - length, "%s %s %s",
				   i ? "," : ";", config_port_name(config, i),
				   port_state_name(instance->ports[i].state));
}

void notifier_update(struct notifier *n, struct clock *clock,
		     const struct config *config)
{
	char status[sizeof(n->status)];

	if (n->fd < 0)
		return;
	describe(clock, config, status, sizeof(status));
	if (strcmp(status, n->status) != 0 && say(n, status))
		memcpy(n->status, status, sizeof(status));
	if (!n->told_ready)
		n->told_ready = say(n, "READY=1");
	if (n->watchdog.ns > 0)
		say(n, "WATCHDOG=1");
}

void notifier_close(struct notifier *n)
{
	if (n->fd < 0)
		return;
	if (n->told_ready)
		say(n, "STOPPING=1");
	close(n->fd);
	n->fd = -1;
}
