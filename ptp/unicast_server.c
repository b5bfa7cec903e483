#include "ptp/unicast_server.h"

#include <stdlib.h>

#include "ptp/unicast_tlv.h"

/* Faster service than 128 a second is granted only if the port is set to it. */
#define SHORTEST_PERIOD (-7)
#define MOST_TLVS_ANSWERED 8

/* For the interface rate TLV: a Sync's bits on either side of its timestamp. */
#define BITS_BEFORE_TIMESTAMP 64
#define BITS_AFTER_TIMESTAMP 720

enum stream_kind {
	ANNOUNCES,
	SYNCS,
	STREAMS
};

struct stream {
	struct instant until;
	struct instant next;
	uint16_t sequence;
	int8_t log_period;
};

struct client {
	struct sync_client peer;
	struct stream streams[STREAMS];
};

struct unicast_server {
	struct master *master;
	struct channel *channel;
	struct timer timer;
	size_t count;
	struct client *clients; /* NULL without `unicast_listen`. */
	struct log_limit log_limit;
};

/* All clients of one period share their beats, so the timer expires rarely. */
static struct instant next_beat(struct instant now, int log_period)
{
	int64_t period = span_log2(log_period).ns;

	return (struct instant){ (now.ns / period + 1) * period };
}

/* Returns when @c is next due, or INSTANT_NEVER if its grants have run out. */
static struct instant serve(struct unicast_server *s, struct client *c)
{
	struct instant now = s->channel->instance->now;
	struct instant due = INSTANT_NEVER;

	for (int kind = 0; kind < STREAMS; kind++) {
		struct stream *stream = &c->streams[kind];

		if (!instant_before(now, stream->until))
			continue;
		if (!instant_before(now, stream->next)) {
			if (kind == SYNCS)
				master_send_sync(s->master, stream->sequence++,
						 stream->log_period, &c->peer);
			else
				master_send_announce(
					s->master, stream->sequence++,
					stream->log_period, &c->peer.address);
			stream->next = next_beat(now, stream->log_period);
		}
		due.ns = MIN(due.ns, MIN(stream->next.ns, stream->until.ns));
	}
	return due;
}

static void serve_all(void *server)
{
	struct unicast_server *s = server;
	struct instant earliest = INSTANT_NEVER;

	s->channel->ds->service[SERVICE_UNICAST_SERVICE_TIMEOUT]++;
	for (size_t i = 0; i < s->count;) {
		struct instant due = serve(s, &s->clients[i]);

		if (due.ns == INSTANT_NEVER.ns)
			s->clients[i] = s->clients[--s->count];
		else
			i++;
		earliest.ns = MIN(earliest.ns, due.ns);
	}
	if (s->count)
		timer_start(&s->timer, earliest);
}

struct unicast_server *unicast_server_create(struct master *master)
{
	struct unicast_server *s = calloc(1, sizeof(*s));

	if (!s)
		return NULL;
	s->master = master;
	s->channel = master->channel;
	timer_init(&s->timer, &s->channel->instance->timers, serve_all, s);
	if (!channel_option(s->channel, OPT_UNICAST_LISTEN))
		return s;
	s->clients = malloc(UNICAST_CLIENTS_MAX * sizeof(*s->clients));
	if (s->clients)
		return s;
	free(s);
	return NULL;
}

void unicast_server_destroy(struct unicast_server *s)
{
	if (s)
		free(s->clients);
	free(s);
}

static struct client *find(struct unicast_server *s,
			   const struct address *address)
{
	for (size_t i = 0; i < s->count; i++) {
		if (address_equal(&s->clients[i].peer.address, address))
			return &s->clients[i];
	}
	return NULL;
}

static struct client *admit(struct unicast_server *s,
			    const struct address *address)
{
	struct channel *ch = s->channel;
	struct client *c;

	if (s->count == UNICAST_CLIENTS_MAX) {
		ch->ds->dropped[DROP_OVERLOAD]++;
		channel_complain(ch, &s->log_limit, LEVEL_WARNING,
				 "denied unicast service to %s: %d clients are "
				 "served already",
				 address_format(address).text,
				 UNICAST_CLIENTS_MAX);
		return NULL;
	}
	c = &s->clients[s->count++];
	*c = (struct client){ .peer.address = *address };
	/* Syncs that are alike could be given each other's late timestamps. */
	c->streams[SYNCS].sequence = rng_next(&ch->instance->rng);
	return c;
}

static enum stream_kind kind_of(enum msg_type message)
{
	return message == MSG_SYNC	 ? SYNCS
	       : message == MSG_ANNOUNCE ? ANNOUNCES
					 : STREAMS;
}

static bool grant(struct unicast_server *s, const struct unicast_tlv *request,
		  const struct address *address)
{
	struct channel *ch = s->channel;
	struct instant now = ch->instance->now;
	enum stream_kind kind = kind_of(request->message);
	struct stream *stream;
	struct client *c;

	/* Delay requests are answered anyway, so this needs no record. */
	if (kind == STREAMS)
		return request->message == MSG_DELAY_RESP ||
		       request->message == MSG_PDELAY_RESP;
	if (!msg_interval_is_sane(request->log_period) ||
	    request->log_period <
		    MIN(SHORTEST_PERIOD, ch->ds->log_sync_interval))
		return false;
	c = find(s, address);
	if (!c)
		c = admit(s, address);
	if (!c)
		return false;
	/* It has just spoken, so it is worth trying again. */
	c->peer.next_try = now;
	stream = &c->streams[kind];
	/* A renewal must not skip a beat that is due already. */
	if (!instant_before(now, stream->until) ||
	    stream->log_period != request->log_period)
		stream->next = next_beat(now, request->log_period);
	stream->until = instant_add(now, span_sec(request->seconds));
	stream->log_period = request->log_period;
	if (!s->timer.running ||
	    instant_before(stream->next, s->timer.deadline))
		timer_start(&s->timer, stream->next);
	return true;
}

static void cancel(struct unicast_server *s, const struct unicast_tlv *tlv,
		   const struct address *address)
{
	struct client *c = find(s, address);
	enum stream_kind kind = kind_of(tlv->message);

	if (c && kind != STREAMS)
		c->streams[kind].until = s->channel->instance->now;
}

static void put_interface_rate(struct writer *w, const struct channel *ch)
{
	size_t tlv;

	if (!channel_option(ch, OPT_INTERFACE_RATE_TLV) ||
	    !unicast_bit_period(ch))
		return;
	tlv = tlv_begin_extension(w, EXTENSION_INTERFACE_RATE);
	writer_put(w, 8, unicast_bit_period(ch));
	writer_put(w, 2, BITS_BEFORE_TIMESTAMP);
	writer_put(w, 2, BITS_AFTER_TIMESTAMP);
	tlv_end(w, tlv);
}

static void answer(struct unicast_server *s, struct unicast_tlv tlv,
		   const struct received *rx)
{
	uint8_t tlvs[UNICAST_TLVS_SIZE];
	struct writer w = writer_of(tlvs, sizeof(tlvs));

	if (tlv.type == TLV_REQUEST_UNICAST) {
		if (!grant(s, &tlv, &rx->source))
			tlv.seconds = 0;
		tlv.type = TLV_GRANT_UNICAST;
		unicast_tlv_put(&w, &tlv);
		put_interface_rate(&w, s->channel);
	} else if (tlv.type == TLV_CANCEL_UNICAST &&
		   !(tlv.cancel_flags & CANCEL_MAINTAIN_REQUEST)) {
		cancel(s, &tlv, &rx->source);
		tlv.type = TLV_ACKNOWLEDGE_CANCEL_UNICAST;
		unicast_tlv_put(&w, &tlv);
	}
	unicast_signal(s->channel, &w, rx->msg.source, &rx->source);
}

void unicast_server_receive(struct unicast_server *s,
			    const struct received *signaling)
{
	struct reader chain =
		reader_of(signaling->msg.tlvs, signaling->msg.tlvs_length);
	struct unicast_tlv tlv;

	for (int i = 0; s->clients && i < MOST_TLVS_ANSWERED &&
			unicast_tlv_next(&chain, &tlv);
	     i++)
		answer(s, tlv, signaling);
}
