#include "ptp/p2p.h"

#include <math.h>

/* No oscillator is this far from its neighbour: one of the clocks stepped. */
#define WILDEST_RATE 0.2
#define LONGEST_RATE_LOG2 30
#define UNANSWERED_BEFORE_WARNING 8
/* A protected peer delay may grow by this fraction of `ptpsec_threshold`. */
#define THRESHOLD_OVER_GROWTH 8

struct response_note {
	struct port_id requester;
	int64_t correction;
	uint16_t sequence;
	uint8_t transport_specific;
};

static void set_capable(struct p2p *p, bool capable)
{
	struct channel *ch = p->channel;
	enum as_capable next = capable ? AS_CAPABLE : NOT_AS_CAPABLE;

	if (!channel_is_802_1as(ch) || ch->ds->as_capable == next)
		return;
	channel_log(ch, LEVEL_DEBUG, "%s asCapable",
		    capable ? "setting" : "resetting");
	ch->ds->as_capable = next;
	if (!capable) {
		p->has_rate = false;
		p->rate_exchanges = 0;
	}
	p->ops->capability_changed(p->owner);
}

static void judge_capability(struct p2p *p)
{
	struct channel *ch = p->channel;
	int64_t delay = ch->ds->peer_delay.ns;
	bool in_range =
		delay >= channel_option(ch, OPT_MIN_NEIGHBOR_PROP_DELAY) &&
		delay <= ch->ds->neighbor_delay_threshold;

	if (!in_range && channel_is_802_1as(ch))
		channel_complain(
			ch, &p->log_limit, LEVEL_WARNING,
			"not asCapable: a peer delay of %lld ns is outside "
			"min_neighbor_prop_delay to neighborPropDelayThresh",
			(long long)delay);
	set_capable(p, in_range && p->has_rate);
}

static void measure_rate(struct p2p *p, struct instant t3, struct instant t4)
{
	struct port_ds *ds = p->channel->ds;
	int64_t shift = channel_option(p->channel, OPT_FREQ_EST_INTERVAL) -
			ds->log_pdelay_req_interval;

	if (p->rate_exchanges >> CLAMP(shift, 0, LONGEST_RATE_LOG2)) {
		double ratio = (double)instant_diff(t3, p->rate_t3).ns /
			       (double)instant_diff(t4, p->rate_t4).ns;

		if (fabs(ratio - 1.0) < WILDEST_RATE) {
			ds->neighbor_rate_ratio = ratio;
			p->has_rate = true;
		}
		p->rate_exchanges = 0;
	}
	if (p->rate_exchanges++ == 0) {
		p->rate_t3 = t3;
		p->rate_t4 = t4;
	}
}

static void meet_peer(struct p2p *p, struct port_id responder)
{
	if (port_id_equal(responder, p->peer))
		return;
	p->peer = responder;
	p->has_rate = false;
	p->rate_exchanges = p->exchanges = 0;
	p->least_delay = span_ns(INT64_MAX);
	p->channel->ds->neighbor_rate_ratio = 1.0;
	filter_reset(p->filter);
	set_capable(p, false);
}

/*
 * A transparent clock writes its peer delay into Sync, so whoever inflates that
 * makes Sync look early. But a cable does not grow while its link is up.
 */
static void refuse_inflation(struct p2p *p, struct span filtered)
{
	struct channel *ch = p->channel;
	struct span most;

	if (ch->instance->type != CLOCK_P2P_TC ||
	    channel_option(ch, OPT_PTPSEC_MODE) != PTPSEC_MITIGATE)
		return;
	if (++p->exchanges >=
	    (uint64_t)channel_option(ch, OPT_DELAY_FILTER_LENGTH))
		p->least_delay.ns = MIN(p->least_delay.ns, filtered.ns);
	most = span_add(p->least_delay,
			span_ns(channel_option(ch, OPT_PTPSEC_THRESHOLD) /
				THRESHOLD_OVER_GROWTH));
	if (ch->ds->peer_delay.ns <= most.ns)
		return;
	channel_complain(ch, &p->log_limit, LEVEL_WARNING,
			 "the peer delay has grown from %lld to %lld ns and is "
			 "not believed; "
			 "if the link did change, take it down and up",
			 (long long)p->least_delay.ns,
			 (long long)ch->ds->peer_delay.ns);
	ch->ds->peer_delay = most;
}

static void measure_if_complete(struct p2p *p)
{
	struct p2p_exchange *x = &p->exchange;
	struct channel *ch = p->channel;
	enum tsproc_mode mode = channel_option(ch, OPT_TSPROC_MODE);
	struct instant t3 = instant_add(x->t3, x->correction);
	double ratio = ch->instance->rate_ratio;
	struct span raw, filtered;

	if (!x->has_left || !x->has_response || !x->has_follow_up)
		return;
	x->is_open = false;
	p->lost_in_a_row = 0;
	meet_peer(p, x->responder);
	if (channel_option(ch, OPT_FOLLOW_UP_INFO)) {
		/* A one-step response carries no times to take a rate from. */
		if (x->t3.ns)
			measure_rate(p, t3, x->t4);
		else
			p->has_rate = true;
		if (x->t3.ns && p->has_rate)
			ratio = ch->ds->neighbor_rate_ratio;
	}
	raw = span_div(span_sub(span_scale(instant_diff(x->t4, x->t1), ratio),
				instant_diff(t3, x->t2)),
		       2);
	filtered = filter_add(p->filter, raw);
	log_debug(ch->instance->log, "delay   filtered %10lld   raw %10lld",
		  (long long)filtered.ns, (long long)raw.ns);
	ch->ds->peer_delay = mode == TSPROC_RAW || mode == TSPROC_RAW_WEIGHT
				     ? raw
				     : filtered;
	refuse_inflation(p, filtered);
	judge_capability(p);
	p->ops->measured(p->owner, raw);
}

static void request_left(void *p2p, const struct tx_request *tx,
			 const struct stamp *sent)
{
	struct p2p_exchange *x = &((struct p2p *)p2p)->exchange;

	if (!x->is_open ||
	    memcmp(tx->note, &x->sequence, sizeof(x->sequence)) != 0)
		return;
	x->has_left = true;
	x->t1 = sent->time;
	measure_if_complete(p2p);
}

static void review_last_exchange(struct p2p *p)
{
	struct channel *ch = p->channel;
	unsigned int allowed = channel_option(ch, OPT_ALLOWED_LOST_RESPONSES);

	if (p->exchange.is_open && ++p->lost_in_a_row > allowed)
		set_capable(p, false);
	if (p->exchange.is_open &&
	    p->lost_in_a_row == UNANSWERED_BEFORE_WARNING)
		channel_complain(
			ch, &p->log_limit, LEVEL_WARNING,
			"peer delay requests go unanswered; the neighbour "
			"may be down, or use another delay_mechanism");
	if (!p->exchange.has_other_responder) {
		p->crowded_in_a_row = 0;
	} else if (++p->crowded_in_a_row > allowed) {
		channel_log(ch, LEVEL_ERROR, "multiple peer responses");
		channel_log(ch, LEVEL_ERROR,
			    "P2P needs a single peer on the link; use E2E "
			    "behind a plain switch");
		channel_fail(ch, FAULT_BAD_PEER_NETWORK);
	}
}

static void request_due(void *p2p)
{
	struct p2p *p = p2p;
	struct channel *ch = p->channel;
	struct msg m =
		channel_message(ch, MSG_PDELAY_REQ, p->exchange.sequence + 1);

	ch->ds->service[SERVICE_DELAY_TIMEOUT]++;
	timer_repeat(&p->timer, span_log2(ch->ds->log_pdelay_req_interval),
		     ch->instance->now);
	review_last_exchange(p);
	p->exchange = (struct p2p_exchange){ .is_open = true,
					     .sequence = m.sequence };
	m.correction = span_to_scaled(span_neg(ch->asymmetry));
	if (channel_is_802_1as(ch))
		m.log_interval = ch->ds->log_pdelay_req_interval;
	channel_send(ch, &m, p->peer_address.length ? &p->peer_address : NULL,
		     ON_SENT(TX_OWN, request_left, p, m.sequence));
}

bool p2p_init(struct p2p *p, struct channel *ch, const struct p2p_ops *ops,
	      void *owner)
{
	const struct unicast_table *table =
		config_unicast_table(ch->instance->config, ch->index);

	*p = (struct p2p){
		.channel = ch,
		.ops = ops,
		.owner = owner,
		.exchange.sequence = UINT16_MAX,
		.least_delay.ns = INT64_MAX,
		.filter = filter_create(
			channel_option(ch, OPT_DELAY_FILTER),
			channel_option(ch, OPT_DELAY_FILTER_LENGTH)),
	};
	timer_init(&p->timer, &ch->instance->timers, request_due, p);
	if (table && table->peer_address)
		address_parse(channel_option(ch, OPT_NETWORK_TRANSPORT),
			      table->peer_address, &p->peer_address);
	return p->filter;
}

void p2p_release(struct p2p *p)
{
	filter_destroy(p->filter);
}

void p2p_start(struct p2p *p)
{
	const struct channel *ch = p->channel;

	/* A redundant port has no use for it, and may share its segment. */
	if (ch->ds->delay_mechanism == DELAY_P2P && !ch->ds->redundant &&
	    !channel_option(ch, OPT_INHIBIT_DELAY_REQ))
		timer_start(
			&p->timer,
			instant_add(
				ch->instance->now,
				span_log2(ch->ds->log_pdelay_req_interval)));
}

void p2p_stop(struct p2p *p)
{
	timer_stop(&p->timer);
	p2p_clear(p);
	p->peer = (struct port_id){ 0 };
	p->has_rate = false;
	p->lost_in_a_row = 0;
	p->crowded_in_a_row = 0;
}

void p2p_clear(struct p2p *p)
{
	p->exchange = (struct p2p_exchange){ .sequence = p->exchange.sequence };
	p->rate_exchanges = 0;
}

static struct msg response_of(const struct channel *ch, enum msg_type type,
			      const struct response_note *note)
{
	struct msg m = channel_message(ch, type, note->sequence);

	m.transport_specific = note->transport_specific;
	m.peer = note->requester;
	return m;
}

static void send_response_follow_up(void *p2p, const struct tx_request *tx,
				    const struct stamp *sent)
{
	struct channel *ch = ((struct p2p *)p2p)->channel;
	struct response_note note;
	struct msg m;

	memcpy(&note, tx->note, sizeof(note));
	m = response_of(ch, MSG_PDELAY_RESP_FOLLOW_UP, &note);
	m.correction = note.correction;
	m.timestamp = sent->time;
	channel_send(ch, &m, tx_request_address(tx), NULL);
}

static void respond(struct p2p *p, const struct received *rx)
{
	struct channel *ch = p->channel;
	const struct msg *request = &rx->msg;
	const struct address *to =
		request->flags & FLAG_UNICAST ? &rx->source : NULL;
	struct response_note note = { request->source, request->correction,
				      request->sequence,
				      request->transport_specific };
	struct msg m = response_of(ch, MSG_PDELAY_RESP, &note);

	if (channel_option(ch, OPT_TIME_STAMPING) == STAMPING_P2P1STEP) {
		m.correction = saturating_add(
			request->correction,
			span_to_scaled(span_add(ch->ingress_latency,
						ch->egress_latency)));
		channel_send(ch, &m, to, NULL);
		return;
	}
	m.flags = FLAG_TWO_STEP;
	m.timestamp = rx->stamp.time;
	channel_send(ch, &m, to,
		     ON_SENT(TX_SPARE, send_response_follow_up, p, note));
}

/* Whether @m belongs to the latest request and its first responder. */
static bool is_awaited(struct p2p *p, const struct msg *m)
{
	struct p2p_exchange *x = &p->exchange;
	struct channel *ch = p->channel;
	bool is_response = m->type == MSG_PDELAY_RESP;

	if (!port_id_equal(m->peer, ch->ds->identity))
		return false;
	if (m->sequence == x->sequence &&
	    (x->has_response || x->has_follow_up) &&
	    !port_id_equal(m->source, x->responder)) {
		x->has_other_responder = true;
		return false;
	}
	if (m->sequence == x->sequence && x->is_open &&
	    !(is_response ? x->has_response : x->has_follow_up))
		return true;
	ch->ds->dropped[DROP_STALE]++;
	if (is_response && m->sequence != x->sequence)
		channel_complain(ch, &p->log_limit, LEVEL_ERROR,
				 "rogue peer delay response");
	return false;
}

static void take_response(struct p2p *p, const struct received *rx)
{
	struct p2p_exchange *x = &p->exchange;
	const struct channel *ch = p->channel;
	const struct msg *m = &rx->msg;

	x->responder = m->source;
	x->correction =
		span_add(x->correction, span_from_scaled(m->correction));
	if (m->type == MSG_PDELAY_RESP_FOLLOW_UP) {
		x->has_follow_up = true;
		x->t3 = m->timestamp;
		return;
	}
	x->has_response = true;
	x->t4 = rx->stamp.time;
	x->correction = span_add(x->correction, ch->asymmetry);
	if ((m->flags & FLAG_TWO_STEP) ||
	    channel_option(ch, OPT_ASSUME_TWO_STEP))
		x->t2 = m->timestamp;
	else
		x->has_follow_up = true;
}

void p2p_receive(struct p2p *p, const struct received *rx)
{
	struct channel *ch = p->channel;

	if (rx->msg.type != MSG_PDELAY_REQ) {
		if (ch->ds->delay_mechanism == DELAY_P2P &&
		    is_awaited(p, &rx->msg)) {
			take_response(p, rx);
			measure_if_complete(p);
		}
		return;
	}
	if (ch->ds->delay_mechanism == DELAY_E2E) {
		if (channel_option(ch, OPT_DELAY_MECHANISM) != DELAY_AUTO) {
			channel_complain(ch, &p->log_limit, LEVEL_WARNING,
					 "pdelay_req on E2E port");
			return;
		}
		channel_log(ch, LEVEL_INFO, "peer detected, switch to P2P");
		ch->ds->delay_mechanism = DELAY_P2P;
		p2p_start(p);
	}
	if (ch->ds->delay_mechanism == DELAY_P2P)
		respond(p, rx);
}
