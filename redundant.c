#include "redundant.h"

#include <stdlib.h>

/* After so many silent rounds: ask by multicast again; accept another port. */
#define ROUNDS_TO_FORGET_ADDRESS 3
#define ROUNDS_TO_FORGET_PORT 16

/* A master that has never answered logs each Meas as bad, so ask it rarely. */
#define EAGER_ROUNDS 8
#define PROBE_EVERY 8

struct attempt {
	uint32_t round;
	bool is_requested;
	bool is_closed;
	bool has_left;
	bool has_meas;
	bool has_follow_up;
	struct transit down;
	struct transit up;
	struct span far_uncertainty;
};

struct redundant {
	struct exchange exchange;
	struct channel *channel;
	struct followed_master *master;
	unsigned int path;
	struct address configured_peer;
	struct address peer;
	bool has_ever_answered;
	unsigned int silent_rounds;
	struct attempt attempts[OPEN_ROUNDS];
	struct log_limit log_limit;
};

static void reset(struct exchange *x)
{
	struct redundant *r = (struct redundant *)x;

	r->peer = r->configured_peer;
	r->has_ever_answered = false;
	r->silent_rounds = 0;
	memset(r->attempts, 0, sizeof(r->attempts));
}

static struct attempt *find(struct redundant *r, uint32_t round)
{
	struct attempt *a = &r->attempts[round % OPEN_ROUNDS];

	return a->is_requested && a->round == round ? a : NULL;
}

static struct msg request_of(const struct redundant *r, enum msg_type type,
			     const struct meas_body *body)
{
	struct msg m = channel_message(r->channel, type, (uint16_t)body->round);

	m.peer = (struct port_id){ r->master->offer.sender.clock,
				   ANY_PORT_NUMBER };
	m.meas = *body;
	return m;
}

static void meas_left(void *redundant, const struct tx_request *tx,
		      const struct stamp *sent)
{
	struct redundant *r = redundant;
	struct meas_body body;
	struct attempt *a;
	struct msg m;

	memcpy(&body, tx->note, sizeof(body));
	a = find(r, body.round);
	if (!a)
		return;
	a->has_left = true;
	a->up.local = sent->time;
	a->up.uncertainty = sent->uncertainty;
	m = request_of(r, MSG_MEAS_FUP, &body);
	m.timestamp = sent->time;
	channel_send(r->channel, &m, tx_request_address(tx), NULL);
}

/* NULL for multicast. */
static const struct address *destination(const struct redundant *r)
{
	const struct address *announcer = &r->master->offer.address;

	if (r->peer.length)
		return &r->peer;
	/* On path 0, Meas goes where a Delay_Req would. */
	if (r->path == 0 && announcer->length &&
	    channel_option(r->channel, OPT_HYBRID_E2E))
		return announcer;
	return NULL;
}

static uint8_t flags_for(const struct redundant *r,
			 const struct exchange_request *request)
{
	if (r->path == 0)
		return MEAS_AT_ONCE | MEAS_RECEIPT_ONLY;
	/* A master that has not answered may not be noting our Delay_Reqs. */
	if (!request->follows_delay_req || !r->has_ever_answered ||
	    r->silent_rounds)
		return MEAS_AT_ONCE;
	return 0;
}

static void request(struct exchange *x, const struct exchange_request *request)
{
	struct redundant *r = (struct redundant *)x;
	struct attempt *a = &r->attempts[request->round % OPEN_ROUNDS];
	struct meas_body body = {
		.version = MEAS_VERSION,
		.flags = flags_for(r, request),
		.path = r->path,
		.delay_req_sequence = request->delay_req_sequence,
		.round = request->round,
		.nonce = r->master->nonce,
	};
	struct msg m = request_of(r, MSG_MEAS, &body);

	*a = (struct attempt){ .round = request->round,
			       .down.correction = r->channel->asymmetry };
	if (!r->has_ever_answered && r->silent_rounds >= EAGER_ROUNDS &&
	    request->round % PROBE_EVERY)
		return;
	m.flags = FLAG_TWO_STEP;
	m.log_interval = request->log_interval;
	m.correction = span_to_scaled(span_neg(r->channel->asymmetry));
	a->is_requested = channel_send(r->channel, &m, destination(r),
				       ON_SENT(TX_OWN, meas_left, r, body));
}

/* Whether the request and the answer both used this path's ports. */
static bool kept_to_path(const struct redundant *r, const struct msg *m)
{
	const struct followed_master *master = r->master;
	uint16_t port = m->source.number;

	if (m->meas.path != r->path ||
	    (port == master->offer.sender.number) != (r->path == 0))
		return false;
	if (r->path == 0 || master->far_ports[r->path] == port)
		return true;
	for (unsigned int path = 1; path < MAX_PATHS; path++) {
		if (master->far_ports[path] == port)
			return false;
	}
	return !master->far_ports[r->path];
}

/* Returns why @m is of no use, or DROP_COUNTERS. */
static enum drop_counter judge(struct redundant *r, const struct msg *m,
			       const struct attempt *a)
{
	struct channel *ch = r->channel;

	if (m->source.clock != r->master->offer.sender.clock ||
	    m->peer.clock != ch->ds->identity.clock)
		return DROP_FOREIGN;
	if (m->meas.nonce != r->master->nonce)
		return DROP_STALE;
	if (!kept_to_path(r, m)) {
		channel_complain(ch, &r->log_limit, LEVEL_WARNING,
				 "ignoring a Meas of path %u that came by "
				 "another path, from the master's port %u; "
				 "give each path its own segment and subnet, "
				 "or set arp_ignore to 1 and rp_filter to 2",
				 m->meas.path, m->source.number);
		return DROP_WRONG_PATH;
	}
	if (!a || (m->type == MSG_MEAS ? a->has_meas : a->has_follow_up))
		return DROP_STALE;
	return DROP_COUNTERS;
}

static void take_follow_up(struct redundant *r, struct attempt *a,
			   const struct msg *m)
{
	a->has_follow_up = true;
	a->down.remote = m->timestamp;
	a->up.remote = m->meas.receipt;
	a->up.correction =
		span_neg(span_from_scaled(m->meas.receipt_correction));
	a->far_uncertainty = span_ns(m->meas.uncertainty);
	r->master->slaves = m->meas.slaves;
	r->master->heard(r->master->rounds, m->source.clock, m);
}

static void receive(struct exchange *x, const struct received *rx)
{
	struct redundant *r = (struct redundant *)x;
	const struct msg *m = &rx->msg;
	struct attempt *a = find(r, m->meas.round);
	enum drop_counter reason;

	if (!msg_is_meas(m->type))
		return;
	reason = judge(r, m, a);
	if (reason != DROP_COUNTERS) {
		r->channel->ds->dropped[reason]++;
		return;
	}
	r->channel->ds->dropped[DROP_STALE] += a->is_closed;
	r->has_ever_answered = true;
	r->master->far_ports[r->path] = m->source.number;
	if (!r->configured_peer.length)
		r->peer = rx->source;

	a->down.correction =
		span_add(a->down.correction, span_from_scaled(m->correction));
	if (m->type == MSG_MEAS) {
		a->has_meas = true;
		a->down.local = rx->stamp.time;
		a->down.uncertainty = rx->stamp.uncertainty;
	} else {
		take_follow_up(r, a, m);
	}
	r->master->progress(r->master->rounds, m->meas.round);
}

static bool is_complete(const struct exchange *x, uint32_t round)
{
	const struct redundant *r = (const struct redundant *)x;
	const struct attempt *a = &r->attempts[round % OPEN_ROUNDS];

	return !a->is_requested ||
	       (a->has_follow_up && (a->has_meas || r->path == 0));
}

static struct crossing crossing_of(const struct attempt *a, struct transit t,
				   bool stamped)
{
	t.uncertainty = span_add(t.uncertainty, a->far_uncertainty);
	return (struct crossing){ true, stamped && a->has_follow_up, t };
}

static void collect(struct exchange *x, uint32_t round, struct crossings *out)
{
	struct redundant *r = (struct redundant *)x;
	struct attempt *a = &r->attempts[round % OPEN_ROUNDS];

	a->is_closed = true;
	if (r->path != 0)
		out->down = crossing_of(a, a->down, a->has_meas);
	if (r->path != 0 || r->has_ever_answered)
		out->up = crossing_of(a, a->up, a->has_left);

	r->silent_rounds = a->has_follow_up ? 0 : r->silent_rounds + 1;
	if (r->silent_rounds >= ROUNDS_TO_FORGET_ADDRESS)
		r->peer = r->configured_peer;
	if (r->silent_rounds >= ROUNDS_TO_FORGET_PORT)
		r->master->far_ports[r->path] = 0;
	if (r->silent_rounds == EAGER_ROUNDS && r->path != 0 &&
	    !r->has_ever_answered && channel_is_open(r->channel))
		channel_complain(r->channel, &r->log_limit, LEVEL_WARNING,
				 "the master does not answer Meas; it needs "
				 "ptpsec_redundant on its end of this path, or "
				 "set ptpsec_exchange standard");
}

static const struct exchange_ops ops = { reset, request, receive, is_complete,
					 collect };

struct exchange *redundant_create(struct channel *ch, unsigned int path,
				  struct followed_master *master)
{
	struct redundant *r = calloc(1, sizeof(*r));

	if (!r)
		return NULL;
	r->exchange.ops = &ops;
	r->channel = ch;
	r->master = master;
	r->path = path;
	address_parse(
		channel_option(ch, OPT_NETWORK_TRANSPORT),
		config_string(ch->instance->config, ch->index, OPT_PTPSEC_PEER),
		&r->configured_peer);
	reset(&r->exchange);
	return &r->exchange;
}
