/* What the daemons have logged. */
#include <stdio.h>
#include <stdlib.h>

#include "tools/sim/world/world.h"

static void print_packet(void *context, const struct sim_packet *p)
{
	(void)context;
	fprintf(stderr, "%12.6f node %u port %d > %s %s seq %u, %zu bytes\n",
		p->time, p->from->number, p->from_port,
		address_format(&p->address).text,
		p->msg ? msg_type_name(p->msg->type) : "malformed",
		p->msg ? p->msg->sequence : 0, p->length);
}

void journal_follow_environment(struct sim *s)
{
	const char *wish = getenv("PTPSEC_SIM_LOG");

	s->echo_log = wish && *wish && strcmp(wish, "0") != 0;
	if (wish && !strcmp(wish, "packets"))
		sim_tap_departures(s, print_packet, NULL);
}

void sim_log_echo(struct sim *s)
{
	s->echo_log = true;
}

void journal_write(void *node, enum log_level level, const char *text)
{
	struct sim_node *n = node;
	size_t size = strlen(text) + sizeof("\n");

	(void)level;
	if (n->sim->echo_log)
		fprintf(stderr, "%12.6f node %u: %s\n", sim_time(n->sim),
			n->number, text);
	n->journal.items = sim_reserve(n->journal.items, &n->journal.capacity,
				       n->journal.count + size, 1);
	stpcpy(stpcpy(n->journal.items + n->journal.count, text), "\n");
	n->journal.count += size - 1;
}

const char *sim_log_text(const struct sim_node *n)
{
	return n->journal.count ? n->journal.items : "";
}

void sim_log_clear(struct sim_node *n)
{
	n->journal.count = 0;
}

/* Counts the lines that contain @part, and points @last at the last one. */
static size_t search(const struct sim_node *n, const char *part,
		     const char **last)
{
	const char *line = sim_log_text(n);
	size_t part_length = strlen(part);
	size_t count = 0;

	while (*line) {
		size_t length = strchrnul(line, '\n') - line + 1;

		if (memmem(line, length, part, part_length)) {
			*last = line;
			count++;
		}
		line += length;
	}
	return count;
}

size_t sim_log_count(const struct sim_node *n, const char *part)
{
	const char *last;

	return search(n, part, &last);
}

const char *sim_log_find(struct sim_node *n, const char *part)
{
	const char *line = NULL;

	search(n, part, &line);
	if (!line)
		return NULL;
	free(n->found_line);
	n->found_line = strndup(line, strchrnul(line, '\n') - line);
	if (!n->found_line)
		sim_abort("out of memory");
	return n->found_line;
}
