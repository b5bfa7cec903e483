/* A node's daemon as a process: its start, its stalls, its input, its end. */
#include "ptp/auth.h"
#include "tools/sim/world/world.h"

/* So that a daemon which spins shows in `wakeups`, and time still passes. */
#define SHORTEST_SLEEP NS_PER_US

#define ETHERNET_HEADER 14
#define IPV4_UDP_HEADERS 28
#define IPV6_UDP_HEADERS 48
#define MAX_HEADERS (ETHERNET_HEADER + IPV6_UDP_HEADERS)

/* Only the earliest wake-up counts; others are ignored when they come. */
static void schedule_wakeup(struct sim_node *n)
{
	struct instant due = clock_next_timer(n->daemon);
	struct event e = { .kind = EVENT_TIMER, .node = n };

	if (!instant_before(due, INSTANT_NEVER))
		return;
	e.time = MAX(saturating_sub(due.ns, SIM_UPTIME),
		     n->sim->now + SHORTEST_SLEEP);
	if (e.time >= n->wake_at)
		return;
	n->wake_at = e.time;
	events_add(&n->sim->events, &e);
}

bool sim_start(struct sim_node *n)
{
	struct clock_setup setup = {
		.config = n->config,
		.host = &n->host,
		.log = &n->log,
		.keys = n->keys,
	};

	if (n->daemon)
		return true;
	n->launched = true;
	n->killed = false;
	n->stalled_until = 0;
	n->wake_at = INT64_MAX;
	if (keyring_serves(n->keys, n->config, &n->log))
		n->daemon = clock_create(&setup);
	if (n->daemon)
		schedule_wakeup(n);
	return n->daemon != NULL;
}

void sim_stop(struct sim_node *n)
{
	clock_destroy(n->daemon);
	n->daemon = NULL;
	n->launched = true;
}

void sim_kill(struct sim_node *n)
{
	n->killed = true;
	sim_stop(n);
}

bool sim_restart(struct sim_node *n)
{
	sim_stop(n);
	return sim_start(n);
}

bool sim_is_running(const struct sim_node *n)
{
	return n->daemon != NULL;
}

void sim_stall(struct sim_node *n, double seconds)
{
	n->stalled_until = sim_after(n->sim, seconds * NS_PER_SEC);
}

static size_t header_length(enum transport transport)
{
	if (transport == TRANSPORT_UDP4)
		return ETHERNET_HEADER + IPV4_UDP_HEADERS;
	if (transport == TRANSPORT_UDP6)
		return ETHERNET_HEADER + IPV6_UDP_HEADERS;
	return ETHERNET_HEADER;
}

/* Linux returns the whole frame, so the message is not at its start. */
static void hand_in_tx_stamp(const struct event *e, struct incoming in)
{
	size_t headers = header_length(e->frame->source.transport);
	uint8_t whole[MAX_HEADERS + MSG_MAX_LENGTH];
	struct writer w = writer_of(whole, sizeof(whole));

	writer_zeros(&w, headers);
	writer_copy(&w, in.bytes, in.length);
	in.bytes = whole;
	in.length = w.length;
	clock_sent(e->node->daemon, e->port, &in);
}

static void hand_in_packet(const struct event *e)
{
	const struct sim_port *p = node_port(e->node, e->port);
	struct incoming in = {
		.bytes = e->frame->bytes,
		.length = e->frame->length,
		.source = e->frame->source,
		.stamped = e->stamped,
		.timestamp = e->stamp,
	};

	if (!p->open || p->opening != e->opening)
		return;
	if (e->kind == EVENT_TX_STAMP)
		hand_in_tx_stamp(e, in);
	else
		clock_receive(e->node->daemon, e->port, &in);
}

static void hand_in_local(const struct event *e)
{
	struct local_address from = local_address_of(e->frame->local_source);

	clock_receive_local(e->node->daemon, e->port, &from, e->frame->bytes,
			    e->frame->length);
}

static void wake(struct sim_node *n)
{
	n->wake_at = INT64_MAX;
	if (instant_before(host_now(&n->host), clock_next_timer(n->daemon)))
		return;
	n->counters.wakeups++;
	clock_run_timers(n->daemon);
}

static void postpone(const struct event *e)
{
	struct sim_node *n = e->node;
	struct event later = *e;

	later.time = n->stalled_until;
	if (e->kind == EVENT_TIMER)
		n->wake_at = later.time;
	if (e->frame)
		frame_hold(e->frame);
	events_add(&n->sim->events, &later);
}

void process_input(const struct event *e)
{
	struct sim_node *n = e->node;

	if (!n->daemon || (e->kind == EVENT_TIMER && e->time != n->wake_at))
		return;
	if (e->time < n->stalled_until) {
		postpone(e);
		return;
	}
	if (e->kind == EVENT_TIMER)
		wake(n);
	else if (e->kind == EVENT_LINK_CHANGE)
		clock_link_changed(n->daemon, e->port);
	else if (e->kind == EVENT_RECEIVE_LOCAL)
		hand_in_local(e);
	else
		hand_in_packet(e);
	schedule_wakeup(n);
}
