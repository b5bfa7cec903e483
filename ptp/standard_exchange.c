#include "ptp/standard_exchange.h"

#include <stdlib.h>

#include "ptp/e2e.h"
#include "ptp/sync.h"

/* Announce intervals of silence before another master on the path is taken. */
#define SOURCE_PATIENCE 4

struct attempt {
	uint32_t round;
	struct crossing up;
};

struct standard_exchange {
	struct exchange exchange;
	struct channel *channel;
	struct followed_master *master;
	struct port_id source; /* Number 0 while there is none. */
	struct instant source_until;
	struct msg announce; /* Its latest, as if from the primary path. */
	struct sync_receiver sync;
	struct e2e e2e;
	/* The latest Sync that no round has used, and when the next is late. */
	struct crossing down;
	unsigned int down_jumps;
	struct instant sync_overdue;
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
}

static void request(struct exchange *x, const struct exchange_request *request)
{
	struct standard_exchange *s = (struct standard_exchange *)x;
	struct attempt *a = &s->attempts[request->round % OPEN_ROUNDS];

	*a = (struct attempt){ .round = request->round };
	a->up.expected =
		s->source.number &&
		e2e_request_if_due(&s->e2e, span_log2(request->log_interval),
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

static void take_announce(struct standard_exchange *s,
			  const struct received *rx)
{
	const struct candidate *offer = &s->master->offer;
	const struct msg *m = &rx->msg;
	struct channel *ch = s->channel;
	bool is_source = port_id_equal(m->source, s->source);

	if (!offer->sender.number)
		return;
	if (port_id_equal(m->source, offer->sender)) {
		ch->ds->dropped[DROP_WRONG_PATH]++;
		channel_complain(ch, &s->log_limit, LEVEL_WARNING,
				 "hears the same master port as the primary "
				 "path; give each path its own segment");
		return;
	}
	/* A master that is farther away than we are may have its time from us.
	 */
	if (m->announce.grandmaster != offer->announce.grandmaster ||
	    m->announce.steps_removed > offer->announce.steps_removed + 1) {
		ch->ds->dropped[DROP_FOREIGN]++;
		if (is_source)
			reset(&s->exchange);
		return;
	}
	if (!is_source && s->source.number &&
	    instant_before(ch->instance->now, s->source_until))
		return;
	s->source = m->source;
	s->e2e.master = rx->source;
	s->source_until =
		instant_add(ch->instance->now,
			    span_mul(span_log2(ch->ds->log_announce_interval),
				     SOURCE_PATIENCE));
	s->announce = (struct msg){ .announce = m->announce,
				    .time_flags = m->time_flags };
	s->announce.announce.steps_removed = offer->announce.steps_removed;
}

static void take_sync(struct standard_exchange *s, const struct received *rx)
{
	if (!sync_receive(&s->sync, rx, &s->down.transit))
		return;
	s->down.measured = true;
	s->down_jumps = s->channel->timebase->jumps;
	s->sync_overdue = instant_add(
		s->channel->instance->now,
		span_scale(span_log2(sync_log_interval(&s->sync)), 1.5));
	s->master->heard(s->master->rounds, &s->announce);
}

static void receive(struct exchange *x, const struct received *rx)
{
	struct standard_exchange *s = (struct standard_exchange *)x;
	const struct msg *m = &rx->msg;

	if (m->type == MSG_ANNOUNCE)
		take_announce(s, rx);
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
	const struct crossing *up = &s->attempts[round % OPEN_ROUNDS].up;

	return !up->expected || up->measured;
}

static void collect(struct exchange *x, uint32_t round, struct crossings *out)
{
	struct standard_exchange *s = (struct standard_exchange *)x;

	out->up = s->attempts[round % OPEN_ROUNDS].up;
	out->down = s->down;
	out->down.measured &= s->down_jumps == s->channel->timebase->jumps;
	out->down.expected =
		out->down.measured ||
		!instant_before(s->channel->instance->now, s->sync_overdue);
	s->down.measured = false;
}

static const struct exchange_ops ops = { reset, request, receive, is_complete,
					 collect };
static const struct e2e_ops e2e_ops = { delay_measured, delay_timed_out };

struct exchange *standard_exchange_create(struct channel *ch,
					  struct followed_master *master)
{
	struct standard_exchange *s = calloc(1, sizeof(*s));

	if (!s)
		return NULL;
	s->exchange.ops = &ops;
	s->channel = s->sync.channel = ch;
	s->master = master;
	e2e_init(&s->e2e, ch, &e2e_ops, s);
	return &s->exchange;
}
