/* The run: true time, and the events that it brings. */
#include <stdlib.h>

#include "tools/sim/world/world.h"

#define ERROR_SAMPLE_INTERVAL (NS_PER_SEC / 8)

struct sim *sim_create(uint64_t seed)
{
	struct sim *s = sim_allocate(sizeof(*s));

	s->seed = seed;
	s->start_utc = SIM_START_UTC;
	journal_follow_environment(s);
	return s;
}

void sim_destroy(struct sim *s)
{
	struct event e;

	if (!s)
		return;
	for (size_t i = 0; i < s->nodes.count; i++)
		sim_kill(s->nodes.items[i]);
	while (events_take(&s->events, INT64_MAX, &e))
		frame_release(e.frame);
	for (size_t i = s->nodes.count; i > 0; i--)
		node_destroy(s->nodes.items[i - 1]);
	for (size_t i = 0; i < s->links.count; i++)
		link_destroy(s->links.items[i]);
	free(s->events.heap.items);
	free(s->nodes.items);
	free(s->links.items);
	free(s->taps.items);
	free(s);
}

void sim_set_date(struct sim *s, int64_t utc)
{
	if (s->nodes.count)
		sim_abort("the date is set before the first node is added");
	s->start_utc = utc;
}

double sim_time(const struct sim *s)
{
	return span_seconds(span_ns(s->now));
}

static void launch_new_nodes(struct sim *s)
{
	while (s->nodes_launched < s->nodes.count) {
		struct sim_node *n = s->nodes.items[s->nodes_launched++];

		if (!n->launched)
			sim_start(n);
	}
}

static void run_to(struct sim *s, int64_t end)
{
	struct event e;

	launch_new_nodes(s);
	while (events_take(&s->events, end, &e)) {
		s->now = e.time;
		if (e.kind == EVENT_DEPARTURE)
			card_transmit(&e);
		else if (e.kind == EVENT_ARRIVAL)
			card_receive(&e);
		else
			process_input(&e);
		frame_release(e.frame);
	}
	s->now = MAX(s->now, end);
}

void sim_run(struct sim *s, double seconds)
{
	run_to(s, sim_after(s, seconds * NS_PER_SEC));
}

void sim_run_until(struct sim *s, double time)
{
	run_to(s, span_round(time * NS_PER_SEC).ns);
}

double sim_peak_error(struct sim_node *n, struct sim_node *reference,
		      double seconds)
{
	struct sim *s = n->sim;
	int64_t end = sim_after(s, seconds * NS_PER_SEC);
	double peak = fabs(sim_error(n, reference));

	while (s->now < end) {
		run_to(s, MIN(end, s->now + ERROR_SAMPLE_INTERVAL));
		peak = fmax(peak, fabs(sim_error(n, reference)));
	}
	return peak;
}
