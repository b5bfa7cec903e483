#include "ptp/e2e.h"

#define REQUEST_LIFETIME span_sec(5)
#define UNANSWERED_BEFORE_WARNING 8
#define UNSTAMPED_BEFORE_MULTICAST 3

static void report_if_complete(struct e2e *e, struct e2e_request *request)
{
	struct transit complete = request->transit;

	if (!request->has_left || !request->is_answered)
		return;
	*request = (struct e2e_request){ 0 };
	e->ops->measured(e->owner, &complete);
}

static struct e2e_request *find(struct e2e *e, uint16_t sequence)
{
	struct e2e_request *request =
		&e->requests[sequence % E2E_OPEN_REQUESTS];

	if (request->transit.sequence != sequence ||
	    !instant_before(e->channel->instance->now, request->forget_at))
		return NULL;
	return request;
}

static void request_left(void *e2e, const struct tx_request *tx,
			 const struct stamp *sent)
{
	struct e2e *e = e2e;
	struct e2e_request *request;
	uint16_t sequence;

	e->unstamped = 0;
	memcpy(&sequence, tx->note, sizeof(sequence));
	request = find(e, sequence);
	if (!request)
		return;
	request->has_left = true;
	request->transit.local = sent->time;
	request->transit.uncertainty = sent->uncertainty;
	report_if_complete(e, request);
}

static void count_unanswered(struct e2e *e)
{
	struct channel *ch = e->channel;
	unsigned int limit = channel_option(ch, OPT_DELAY_RESPONSE_TIMEOUT);

	if (e->unanswered == UNANSWERED_BEFORE_WARNING)
		channel_complain(
			ch, &e->log_limit, LEVEL_WARNING,
			"delay requests go unanswered; a switch may drop them, "
			"or the master may use another delay_mechanism");
	if (limit && e->unanswered && e->unanswered % limit == 0)
		e->ops->timed_out(e->owner);
	e->unanswered++;
}

/*
 * Only a request to the group shows whether it is the card that loses
 * timestamps, or the master's address that does not resolve.
 */
static const struct address *next_destination(struct e2e *e)
{
	if (!e->master.length || !channel_option(e->channel, OPT_HYBRID_E2E) ||
	    e->unstamped == UNSTAMPED_BEFORE_MULTICAST)
		return NULL;
	e->unstamped++;
	return &e->master;
}

static bool send_request(struct e2e *e, uint16_t *sequence)
{
	struct channel *ch = e->channel;
	struct msg m = channel_message(ch, MSG_DELAY_REQ, e->sequence++);

	ch->ds->service[SERVICE_DELAY_TIMEOUT]++;
	count_unanswered(e);
	*sequence = m.sequence;
	e->requests[m.sequence % E2E_OPEN_REQUESTS] = (struct e2e_request){
		.forget_at = instant_add(ch->instance->now, REQUEST_LIFETIME),
		.transit.sequence = m.sequence,
	};
	m.correction = span_to_scaled(span_neg(ch->asymmetry));
	return channel_send(ch, &m, next_destination(e),
			    ON_SENT(TX_OWN, request_left, e, m.sequence));
}

bool e2e_is_used(const struct e2e *e)
{
	return e->channel->ds->delay_mechanism == DELAY_E2E &&
	       !channel_option(e->channel, OPT_INHIBIT_DELAY_REQ);
}

void e2e_start(struct e2e *e)
{
	struct instance *instance = e->channel->instance;
	struct span mean = span_log2(e->channel->ds->log_delay_req_interval);

	if (e2e_is_used(e))
		timer_start(
			&e->timer,
			instant_add(
				instance->now,
				span_scale(mean,
					   2 * rng_uniform(&instance->rng))));
}

static void request_due(void *e2e)
{
	uint16_t sequence;

	e2e_start(e2e);
	if (e2e_is_used(e2e))
		send_request(e2e, &sequence);
}

void e2e_init(struct e2e *e, struct channel *ch, const struct e2e_ops *ops,
	      void *owner)
{
	*e = (struct e2e){ .channel = ch, .ops = ops, .owner = owner };
	timer_init(&e->timer, &ch->instance->timers, request_due, e);
}

void e2e_stop(struct e2e *e)
{
	/* Or a long one would keep us from ever asking the next master. */
	if (e->has_masters_interval)
		e->channel->ds->log_delay_req_interval = channel_option(
			e->channel, OPT_LOG_MIN_DELAY_REQ_INTERVAL);
	e->has_masters_interval = false;
	e->next_allowed = (struct instant){ 0 };
	timer_stop(&e->timer);
	e->unanswered = 0;
	e->unstamped = 0;
	e2e_clear(e);
}

bool e2e_request_if_due(struct e2e *e, struct span slack, uint16_t *sequence)
{
	struct instant now = e->channel->instance->now;
	struct span interval =
		span_log2(e->channel->ds->log_delay_req_interval);

	if (instant_before(instant_add(now, slack), e->next_allowed))
		return false;
	if (instant_before(instant_add(e->next_allowed, slack), now))
		e->next_allowed = now;
	e->next_allowed = instant_add(e->next_allowed, interval);
	return send_request(e, sequence);
}

void e2e_clear(struct e2e *e)
{
	memset(e->requests, 0, sizeof(e->requests));
}

static void adopt_interval(struct e2e *e, const struct msg *response)
{
	struct channel *ch = e->channel;

	if ((response->flags & FLAG_UNICAST) ||
	    !msg_interval_is_sane(response->log_interval) ||
	    response->log_interval == ch->ds->log_delay_req_interval)
		return;
	ch->ds->log_delay_req_interval = response->log_interval;
	e->has_masters_interval = true;
	channel_complain(ch, &e->log_limit, LEVEL_NOTICE,
			 "minimum delay request interval 2^%d",
			 response->log_interval);
	e->next_allowed = ch->instance->now;
	if (e->timer.running)
		e2e_start(e);
}

void e2e_receive(struct e2e *e, const struct msg *response)
{
	struct e2e_request *request;

	if (!port_id_equal(response->peer, e->channel->ds->identity))
		return;
	request = find(e, response->sequence);
	if (!request || request->is_answered) {
		e->channel->ds->dropped[DROP_STALE]++;
		return;
	}
	e->unanswered = 0;
	adopt_interval(e, response);
	request->is_answered = true;
	request->transit.master = response->source;
	request->transit.remote = response->timestamp;
	request->transit.correction =
		span_neg(span_from_scaled(response->correction));
	report_if_complete(e, request);
}
