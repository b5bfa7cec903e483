#include "ptp/unicast_client.h"

#include <stdlib.h>

#include "ptp/unicast_tlv.h"

#define ATTOSECONDS_PER_NS 1e9

enum service {
	ANNOUNCES,
	SYNCS,
	DELAY_RESPS,
	PDELAY_RESPS,
	SERVICES
};

static const enum msg_type messages[SERVICES] = { MSG_ANNOUNCE, MSG_SYNC,
						  MSG_DELAY_RESP,
						  MSG_PDELAY_RESP };

struct grant {
	struct instant renew_at;
	struct instant until;
};

struct server {
	struct unicast_master row;
	/* The table's peer_address is asked for Pdelay_Resp alone. */
	bool is_peer;
	struct instant silent_at;
	struct grant grants[SERVICES];
};

struct unicast_client {
	struct channel *channel;
	struct sync_receiver *sync;
	const struct unicast_table *table;
	struct timer timer;
	struct log_limit log_limit;
	size_t count;
	struct server servers[];
};

static bool holds(const struct unicast_client *c, const struct server *s,
		  enum service service)
{
	return instant_before(c->channel->instance->now,
			      s->grants[service].until);
}

static bool wants(const struct unicast_client *c, const struct server *s,
		  enum service service)
{
	enum delay_mechanism mechanism = c->channel->ds->delay_mechanism;

	if (s->is_peer || service == PDELAY_RESPS)
		return s->is_peer && service == PDELAY_RESPS &&
		       mechanism == DELAY_P2P;
	if (service == ANNOUNCES)
		return true;
	return s->row.selected && holds(c, s, ANNOUNCES) &&
	       (service == SYNCS || mechanism == DELAY_E2E);
}

static void update_state(const struct unicast_client *c, struct server *s)
{
	bool has_all = holds(c, s, SYNCS) &&
		       (holds(c, s, DELAY_RESPS) || !wants(c, s, DELAY_RESPS));

	if (!holds(c, s, ANNOUNCES))
		s->row.state = UNICAST_WAIT;
	else if (!s->row.selected)
		s->row.state = UNICAST_HAVE_ANNOUNCE;
	else
		s->row.state = has_all ? UNICAST_HAVE_SYNC : UNICAST_NEED_SYNC;
}

static int wanted_period(const struct channel *ch, enum service service)
{
	static const enum option_id options[SERVICES] = {
		OPT_LOG_ANNOUNCE_INTERVAL,
		OPT_LOG_SYNC_INTERVAL,
		OPT_LOG_MIN_DELAY_REQ_INTERVAL,
		OPT_LOG_MIN_PDELAY_REQ_INTERVAL,
	};

	return channel_option(ch, options[service]);
}

/* Requests what is wanted and due, and cancels what is held and unwanted. */
static void negotiate(struct unicast_client *c, struct server *s, bool leaving)
{
	struct channel *ch = c->channel;
	uint8_t tlvs[UNICAST_TLVS_SIZE];
	struct writer w = writer_of(tlvs, sizeof(tlvs));

	for (int service = 0; service < SERVICES; service++) {
		struct unicast_tlv tlv = {
			.type = TLV_REQUEST_UNICAST,
			.message = messages[service],
			.log_period = wanted_period(ch, service),
			.seconds = channel_option(ch, OPT_UNICAST_REQ_DURATION),
		};

		if (!leaving && wants(c, s, service)) {
			if (!instant_before(ch->instance->now,
					    s->grants[service].renew_at))
				unicast_tlv_put(&w, &tlv);
		} else if (holds(c, s, service)) {
			tlv.type = TLV_CANCEL_UNICAST;
			unicast_tlv_put(&w, &tlv);
			s->grants[service] = (struct grant){ 0 };
		}
	}
	unicast_signal(ch, &w, s->row.identity, &s->row.address);
	update_state(c, s);
}

static void query_due(void *client)
{
	struct unicast_client *c = client;
	struct instant now = c->channel->instance->now;

	c->channel->ds->service[SERVICE_UNICAST_REQUEST_TIMEOUT]++;
	timer_repeat(&c->timer, span_log2(c->table->log_query_interval), now);
	for (size_t i = 0; i < c->count; i++) {
		struct server *s = &c->servers[i];

		/* It may have restarted, or been replaced, and forgotten us. */
		if (!instant_before(now, s->silent_at)) {
			s->row.identity = ANY_PORT;
			for (int service = 0; service < SERVICES; service++)
				s->grants[service].renew_at = now;
		}
		negotiate(c, s, false);
	}
}

struct unicast_client *unicast_client_create(struct channel *ch,
					     struct sync_receiver *sync)
{
	bool needs_sync =
		!ch->ds->redundant ||
		channel_option(ch, OPT_PTPSEC_EXCHANGE) == EXCHANGE_STANDARD;
	const struct unicast_table *table =
		needs_sync
			? config_unicast_table(ch->instance->config, ch->index)
			: NULL;
	size_t masters = table ? table->count : 0;
	struct unicast_client *c =
		calloc(1, sizeof(*c) + (masters + 1) * sizeof(c->servers[0]));
	struct server *peer;

	if (!c)
		return NULL;
	*c = (struct unicast_client){
		.channel = ch, .sync = sync, .table = table, .count = masters
	};
	timer_init(&c->timer, &ch->instance->timers, query_due, c);
	for (size_t i = 0; i < masters; i++)
		c->servers[i].row.address = table->masters[i];
	peer = &c->servers[masters];
	peer->is_peer = table && table->peer_address &&
			address_parse(channel_option(ch, OPT_NETWORK_TRANSPORT),
				      table->peer_address, &peer->row.address);
	c->count += peer->is_peer;
	unicast_client_stop(c);
	return c;
}

void unicast_client_destroy(struct unicast_client *c)
{
	free(c);
}

void unicast_client_start(struct unicast_client *c)
{
	if (c->count)
		timer_start(&c->timer, c->channel->instance->now);
}

void unicast_client_stop(struct unicast_client *c)
{
	timer_stop(&c->timer);
	for (size_t i = 0; i < c->count; i++) {
		struct server *s = &c->servers[i];

		memset(s->grants, 0, sizeof(s->grants));
		s->row.identity = ANY_PORT;
		s->silent_at = INSTANT_NEVER;
		update_state(c, s);
	}
}

void unicast_client_cancel(struct unicast_client *c)
{
	for (size_t i = 0; i < c->count; i++)
		negotiate(c, &c->servers[i], true);
}

void unicast_client_select(struct unicast_client *c,
			   const struct candidate *master)
{
	for (size_t i = 0; i < c->count; i++) {
		struct server *s = &c->servers[i];
		bool selected =
			!s->is_peer && master &&
			address_equal(&master->address, &s->row.address);

		if (selected == s->row.selected)
			continue;
		s->row.selected = selected;
		negotiate(c, s, false);
	}
}

static struct server *find(struct unicast_client *c,
			   const struct address *address, bool peer)
{
	for (size_t i = 0; i < c->count; i++) {
		struct server *s = &c->servers[i];

		if (s->is_peer == peer &&
		    address_equal(&s->row.address, address))
			return s;
	}
	return NULL;
}

static void expect_announce(const struct unicast_client *c, struct server *s)
{
	const struct channel *ch = c->channel;

	s->silent_at =
		instant_add(ch->instance->now,
			    span_mul(span_log2(ch->ds->log_announce_interval),
				     ch->ds->announce_receipt_timeout));
}

bool unicast_client_admits(struct unicast_client *c,
			   const struct received *announce)
{
	struct server *s = find(c, &announce->source, false);
	const struct msg *m = &announce->msg;

	if (!s)
		return !c->table;
	s->row.identity = m->source;
	s->row.quality = m->announce.quality;
	s->row.priority1 = m->announce.priority1;
	s->row.priority2 = m->announce.priority2;
	if (m->flags & FLAG_UNICAST)
		expect_announce(c, s);
	return true;
}

/* G.8275.2: links of unequal speed make a store-and-forward path asymmetric. */
static void apply_interface_rate(struct channel *ch, const struct msg *m)
{
	double own = (double)unicast_bit_period(ch), theirs, before, after;
	struct reader r;

	/* What a former master's link made of it no longer holds. */
	ch->asymmetry = span_ns(channel_option(ch, OPT_DELAY_ASYMMETRY));
	if (!channel_option(ch, OPT_INTERFACE_RATE_TLV) || own == 0 ||
	    !tlv_find_extension(m->tlvs, m->tlvs_length,
				EXTENSION_INTERFACE_RATE, &r))
		return;
	theirs = (double)reader_take(&r, 8);
	before = (double)reader_take(&r, 2);
	after = (double)reader_take(&r, 2);
	ch->asymmetry = span_add(ch->asymmetry,
				 span_round((after - before) * (theirs - own) /
					    (2 * ATTOSECONDS_PER_NS)));
}

static void take_grant(struct unicast_client *c, struct server *s,
		       enum service service, const struct unicast_tlv *tlv,
		       const struct msg *m)
{
	struct channel *ch = c->channel;
	/* Or one forged grant would put off the next request for years. */
	struct span duration = span_sec(MIN(
		tlv->seconds, channel_option(ch, OPT_UNICAST_REQ_DURATION)));

	s->row.identity = m->source;
	s->grants[service] = (struct grant){
		.renew_at = instant_add(ch->instance->now,
					span_scale(duration, 0.75)),
		.until = instant_add(ch->instance->now, duration),
	};
	if (!tlv->seconds) {
		channel_complain(ch, &c->log_limit, LEVEL_WARNING,
				 "unicast grant of %s rejected",
				 msg_type_name(tlv->message));
	} else if (service == ANNOUNCES) {
		expect_announce(c, s);
	} else if (service == SYNCS && s->row.selected) {
		sync_set_log_interval(c->sync, tlv->log_period);
		apply_interface_rate(ch, m);
	} else if (service == DELAY_RESPS && s->row.selected &&
		   msg_interval_is_sane(tlv->log_period)) {
		ch->ds->log_delay_req_interval = tlv->log_period;
	}
}

void unicast_client_receive(struct unicast_client *c,
			    const struct received *signaling)
{
	struct reader chain =
		reader_of(signaling->msg.tlvs, signaling->msg.tlvs_length);
	uint8_t tlvs[UNICAST_TLVS_SIZE];
	struct writer w = writer_of(tlvs, sizeof(tlvs));
	struct unicast_tlv tlv;

	while (unicast_tlv_next(&chain, &tlv)) {
		struct server *s = find(c, &signaling->source,
					tlv.message == MSG_PDELAY_RESP);
		int service = 0;

		while (service < SERVICES && messages[service] != tlv.message)
			service++;
		if (!s || service == SERVICES)
			continue;
		if (tlv.type == TLV_GRANT_UNICAST) {
			take_grant(c, s, service, &tlv, &signaling->msg);
		} else if (tlv.type == TLV_CANCEL_UNICAST &&
			   holds(c, s, service) &&
			   !(tlv.cancel_flags & CANCEL_MAINTAIN_GRANT)) {
			channel_complain(
				c->channel, &c->log_limit, LEVEL_WARNING,
				"server unilaterally canceled unicast %s grant",
				msg_type_name(tlv.message));
			s->grants[service] = (struct grant){ 0 };
			tlv.type = TLV_ACKNOWLEDGE_CANCEL_UNICAST;
			unicast_tlv_put(&w, &tlv);
		}
		update_state(c, s);
	}
	if (!w.overrun)
		unicast_signal(c->channel, &w, signaling->msg.source,
			       &signaling->source);
}

const struct unicast_master *unicast_client_row(const struct unicast_client *c,
						size_t index)
{
	return c->table && index < c->table->count ? &c->servers[index].row
						   : NULL;
}
