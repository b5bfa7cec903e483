#include "ptp/standard_exchange.h"

#include <stdlib.h>

#include "ptp/e2e.h"
#include "ptp/sync.h"
#include "ptp/unicast_client.h"

/* Announce intervals of silence before another master on the path is taken. */
#define SOURCE_PATIENCE 4

/* A round waits for this path's Sync if that is due within this. */
#define SYNC_WINDOW span_ms(20)

struct attempt {
	uint32_t round;
	bool awaits_sync;
	struct crossing up;
};

struct standard_exchange {
	struct exchange exchange;
	struct port *port;
	struct channel *channel;
	struct followed_master *master;
	struct port_id source; /* Number 0 while there is none. */
	struct instant source_until;
	clock_id source_grandmaster;
	struct sync_receiver sync;
	struct e2e e2e;
	/* The latest Sync that no round has used, and when it came. */
	struct crossing down;
	unsigned int down_jumps;
	struct instant last_sync;
	struct attempt attempts[OPEN_ROUNDS];
	struct log_limit log_limit;
};

static void reset(struct exchange *x)
{
	struct standard_exchange *s = (struct standard_exchange *)x;

	s->source = (struct port_id){ 0 };
	s->down.measured = false;
	sync_receiver_clear(&s->sync);
	e2e_stop(&s->e2e);
	unicast_client_select(port_unicast_client(s->port), NULL);
}

static struct span sync_interval(const struct standard_exchange *s)
{
	return span_log2(sync_log_interval(&s->sync));
}

/* Negative until the next Sync is due. */
static struct span sync_lateness(const struct standard_exchange *s)
{
	return span_sub(instant_diff(s->channel->instance->now, s->last_sync),
			sync_interval(s));
}

static void request(struct exchange *x, const struct exchange_request *request)
{
	struct standard_exchange *s = (struct standard_exchange *)x;
	struct attempt *a = &s->attempts[request->round % OPEN_ROUNDS];
	struct span interval =
		span_log2(s->channel->ds->log_delay_req_interval);
	/* A round says most when every path has both its legs in it. */
	bool joins_path_0 = request->delay_req_pause.ns &&
			    request->delay_req_pause.ns <= interval.ns;

	*a = (struct attempt){ .round = request->round };
	/* A master's ports tend to send Sync at nearly the same time. */
	a->awaits_sync = span_abs(sync_lateness(s)).ns <
			 MIN(SYNC_WINDOW.ns, sync_interval(s).ns / 2);
	a->up.expected = s->source.number && !joins_path_0 &&
			 e2e_request_if_due(&s->e2e, request->delay_req_advance,
					    &a->up.transit.sequence);
}

static void delay_measured(void *exchange, const struct transit *delay_req)
{
	struct standard_exchange *s = exchange;

	for (int i = 0; i < OPEN_ROUNDS; i++) {
		struct attempt *a = &s->attempts[i];

		if (a->up.expected &&
		    a->up.transit.sequence == delay_req->sequence) {
			a->up = (struct crossing){ true, true, *delay_req };
			s->master->progress(s->master->rounds, a->round);
			return;
		}
	}
}

static void delay_timed_out(void *exchange)
{
	/* The defence reports a silent path; the port's state stays. */
	(void)exchange;
}

/* Our master may have a new grandmaster; any other source must have ours. */
static bool keeps_our_time(const struct standard_exchange *s, clock_id source,
			   clock_id grandmaster)
{
	const struct candidate *offer = &s->master->offer;

	return source == offer->sender.clock ||
	       grandmaster == offer->announce.grandmaster;
}

static bool may_be_source(struct standard_exchange *s, const struct msg *m)
{
	const struct candidate *offer = &s->master->offer;
	struct channel *ch = s->channel;
	/* One that is farther away than we are may have its time from us. */
	bool is_downstream =
		m->source.clock != offer->sender.clock &&
		m->announce.steps_removed > offer->announce.steps_removed + 1;

	if (port_id_equal(m->source, offer->sender)) {
		ch->ds->dropped[DROP_WRONG_PATH]++;
		channel_complain(ch, &s->log_limit, LEVEL_WARNING,
				 "hears the same master port as the primary "
				 "path; give each path its own segment");
		return false;
	}
	if (keeps_our_time(s, m->source.clock, m->announce.grandmaster) &&
	    !is_downstream)
		return true;
	ch->ds->dropped[DROP_FOREIGN]++;
	return false;
}

static void take_announce(struct standard_exchange *s,
			  const struct received *rx)
{
	struct unicast_client *client = port_unicast_client(s->port);
	const struct candidate *offer = &s->master->offer;
	struct instant now = s->channel->instance->now;
	struct msg m = rx->msg;
	bool is_source = port_id_equal(m.source, s->source);
	int log_interval = msg_interval_is_sane(m.log_interval)
				   ? m.log_interval
				   : s->channel->ds->log_announce_interval;

	if (!unicast_client_admits(client, rx) || !offer->sender.number)
		return;
	if (!may_be_source(s, &m)) {
		if (is_source)
			reset(&s->exchange);
		return;
	}
	if (!is_source && s->source.number &&
	    instant_before(now, s->source_until))
		return;
	s->source = m.source;
	s->source_grandmaster = m.announce.grandmaster;
	s->source_until = instant_add(
		now, span_mul(span_log2(log_interval), SOURCE_PATIENCE));
	s->e2e.master = rx->source;
	unicast_client_select(client,
			      &(struct candidate){ .address = rx->source });
	if (m.source.clock != offer->sender.clock)
		m.announce.steps_removed = offer->announce.steps_removed;
	s->master->heard(s->master->rounds, s->source.clock, &m);
}

static void take_sync(struct standard_exchange *s, const struct received *rx)
{
	if (!keeps_our_time(s, s->source.clock, s->source_grandmaster)) {
		reset(&s->exchange);
		return;
	}
	/*
	 * A unicast Sync names no interval; the port knows it from the grant.
	 */
	if (rx->msg.flags & FLAG_UNICAST)
		sync_set_log_interval(&s->sync,
				      port_log_sync_interval(s->port));
	if (!sync_receive(&s->sync, rx, &s->down.transit))
		return;
	s->down.measured = true;
	s->down_jumps = s->channel->timebase->jumps;
	s->last_sync = s->channel->instance->now;
	for (int i = 0; i < OPEN_ROUNDS; i++) {
		struct attempt *a = &s->attempts[i];

		if (a->awaits_sync) {
			a->awaits_sync = false;
			s->master->progress(s->master->rounds, a->round);
		}
	}
	s->master->heard(s->master->rounds, s->source.clock, NULL);
}

static void receive(struct exchange *x, const struct received *rx)
{
	struct standard_exchange *s = (struct standard_exchange *)x;
	const struct msg *m = &rx->msg;

	if (m->type == MSG_ANNOUNCE)
		take_announce(s, rx);
	else if (m->type == MSG_SIGNALING)
		port_receive(s->port, rx);
	else if (!s->source.number || !port_id_equal(m->source, s->source))
		return;
	else if (m->type == MSG_SYNC || m->type == MSG_FOLLOW_UP)
		take_sync(s, rx);
	else if (m->type == MSG_DELAY_RESP)
		e2e_receive(&s->e2e, m);
}

static bool is_complete(const struct exchange *x, uint32_t round)
{
	const struct standard_exchange *s = (const struct standard_exchange *)x;
	const struct attempt *a = &s->attempts[round % OPEN_ROUNDS];

	return !a->awaits_sync && (!a->up.expected || a->up.measured);
}

static void collect(struct exchange *x, uint32_t round, struct crossings *out)
{
	struct standard_exchange *s = (struct standard_exchange *)x;
	struct attempt *a = &s->attempts[round % OPEN_ROUNDS];

	a->awaits_sync = false;
	out->up = a->up;
	out->down = s->down;
	out->down.measured &= s->down_jumps == s->channel->timebase->jumps;
	out->down.expected = out->down.measured ||
			     sync_lateness(s).ns >= sync_interval(s).ns / 2;
	s->down.measured = false;
}

static const struct exchange_ops ops = { reset, request, receive, is_complete,
					 collect };
static const struct e2e_ops e2e_ops = { delay_measured, delay_timed_out };

struct exchange *standard_exchange_create(struct port *port,
					  struct followed_master *master)
{
	struct channel *ch = port_channel(port);
	struct standard_exchange *s = calloc(1, sizeof(*s));

	if (!s)
		return NULL;
	s->exchange.ops = &ops;
	s->port = port;
	s->channel = s->sync.channel = ch;
	s->master = master;
	e2e_init(&s->e2e, ch, &e2e_ops, s);
	return &s->exchange;
}
