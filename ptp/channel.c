#include "ptp/channel.h"

#include <errno.h>
#include <stdio.h>

#include "ptp/auth.h"

#define LOST_STAMPS_BEFORE_FAULT 4

void channel_init(struct channel *ch, int index, struct timebase *timebase,
		  struct tx_queues *queues)
{
	struct instance *instance = timebase->instance;
	bool transparent = instance->type == CLOCK_E2E_TC ||
			   instance->type == CLOCK_P2P_TC;

	*ch = (struct channel){
		.instance = instance,
		.ds = &instance->ports[index],
		.index = index,
		.timebase = timebase,
		.queues = queues,
	};
	snprintf(ch->label, sizeof(ch->label), "port %d (%s)", index + 1,
		 config_port_name(instance->config, index));
	ch->converts =
		(transparent || channel_option(ch, OPT_PTPSEC_REDUNDANT)) &&
		channel_option(ch, OPT_PTPSEC_PHC_SYNC) == PHC_SYNC_AUTO;
	ch->transport_specific = channel_option(ch, OPT_TRANSPORT_SPECIFIC);
	ch->minor_version = channel_option(ch, OPT_PTP_MINOR_VERSION);
	ch->any_transport_specific =
		channel_option(ch, OPT_IGNORE_TRANSPORT_SPECIFIC);
	ch->spp = channel_option(ch, OPT_SPP);
	ch->asymmetry = span_ns(channel_option(ch, OPT_DELAY_ASYMMETRY));
	ch->ingress_latency = span_ns(channel_option(ch, OPT_INGRESS_LATENCY));
	ch->egress_latency = span_ns(channel_option(ch, OPT_EGRESS_LATENCY));
}

bool channel_open(struct channel *ch)
{
	if (host_call(ch->instance->host, open, ch->index))
		return false;
	ch->queue = tx_queue_join(ch->queues, ch->ds->interface.card);
	ch->card_clock = (struct other_clock){ 0 };
	ch->stamps_lost_in_a_row = 0;
	return true;
}

void channel_close(struct channel *ch)
{
	struct tx_queue *queue = ch->queue;

	timer_stop(&ch->failure);
	if (!queue)
		return;
	ch->queue = NULL;
	tx_queue_leave(queue, ch);
	host_call(ch->instance->host, close, ch->index);
}

void channel_fail(struct channel *ch, enum fault fault)
{
	if (ch->failure.running || !channel_is_open(ch))
		return;
	ch->fault = fault;
	timer_start(&ch->failure, ch->instance->now);
}

struct msg channel_message(const struct channel *ch, enum msg_type type,
			   uint16_t sequence)
{
	return (struct msg){
		.type = type,
		.transport_specific = ch->transport_specific,
		.minor_version = ch->minor_version,
		.domain = ch->instance->own.domain,
		.source = ch->ds->identity,
		.sequence = sequence,
		.log_interval = NO_INTERVAL,
	};
}

static enum msg_type type_of(const uint8_t *bytes)
{
	return bytes[0] % MSG_TYPE_COUNT;
}

/* As "send %s failed" spells it. */
static const char *spoken_name(enum msg_type type)
{
	static const char *const names[MSG_TYPE_COUNT] = {
		[MSG_SYNC] = "sync",
		[MSG_DELAY_REQ] = "delay request",
		[MSG_PDELAY_REQ] = "peer delay request",
		[MSG_PDELAY_RESP] = "peer delay response",
		[MSG_MEAS] = "meas",
		[MSG_FOLLOW_UP] = "follow up",
		[MSG_DELAY_RESP] = "delay response",
		[MSG_PDELAY_RESP_FOLLOW_UP] = "pdelay_resp_fup",
		[MSG_ANNOUNCE] = "announce",
		[MSG_SIGNALING] = "signaling",
		[MSG_MANAGEMENT] = "management",
		[MSG_MEAS_FUP] = "meas follow up",
	};

	return names[type];
}

static bool loses_only_the_packet(const struct outgoing *packet, int error)
{
	/* A peer chose that address, and must not be able to fault the port. */
	return packet->destination == TO_ADDRESS || error == -EAGAIN ||
	       error == -ENOBUFS || error == -ENOMEM || error == -EINTR ||
	       error == -EMSGSIZE || error == -EADDRNOTAVAIL;
}

static void report_unsent(struct channel *ch, const struct outgoing *packet,
			  int error)
{
	enum msg_type type = type_of(packet->bytes);

	if (loses_only_the_packet(packet, error)) {
		ch->ds->dropped[DROP_OVERLOAD]++;
		channel_complain(ch, &ch->output_limit, LEVEL_WARNING,
				 "could not send %s: %s", spoken_name(type),
				 strerror(-error));
		return;
	}
	channel_log(ch, LEVEL_ERROR, "%s", strerror(-error));
	channel_log(ch, LEVEL_ERROR, "send %s failed", spoken_name(type));
	channel_fail(ch, FAULT_UNSPECIFIED);
}

static bool can_send(const struct channel *ch)
{
	return channel_is_open(ch) && !ch->failure.running;
}

static bool transmit(struct channel *ch, const struct outgoing *packet)
{
	int error;

	if (!can_send(ch))
		return false;
	error = host_call(ch->instance->host, send, ch->index, packet);
	if (error)
		report_unsent(ch, packet, error);
	else
		ch->ds->sent[type_of(packet->bytes)]++;
	return !error;
}

void channel_send_failed(struct channel *ch, const struct outgoing *packet,
			 int error)
{
	ch->ds->sent[type_of(packet->bytes)]--;
	if (can_send(ch))
		report_unsent(ch, packet, error);
}

static bool transmit_queued(const struct tx_request *request)
{
	struct outgoing packet = {
		.bytes = request->bytes,
		.length = request->length,
		.destination = request->destination,
		.address = &request->address,
		.stamping = STAMP_TWO_STEP,
	};

	return transmit(request->channel, &packet);
}

/* A unicast answer has no timestamp while its address does not resolve. */
static bool loss_blames_the_card(const struct tx_request *request)
{
	enum msg_type type = type_of(request->bytes);

	return request->destination != TO_ADDRESS || type == MSG_DELAY_REQ ||
	       type == MSG_PDELAY_REQ;
}

static void stamp_lost(const struct tx_request *request)
{
	struct channel *ch = request->channel;
	const struct log *log = ch->instance->log;
	const char *name = spoken_name(type_of(request->bytes));
	bool switched_off =
		!host_call(ch->instance->host, stamps_sends, ch->index);
	const char *version_advice =
		ch->minor_version ? ", or ptp_minor_version 0 if the PHY "
				    "stamps only version 2.0"
				  : "";

	ch->ds->dropped[DROP_NO_TX_TIMESTAMP]++;
	ch->stamps_lost_in_a_row += loss_blames_the_card(request);
	if (!switched_off &&
	    ch->stamps_lost_in_a_row < LOST_STAMPS_BEFORE_FAULT) {
		channel_complain(ch, &ch->output_limit, LEVEL_WARNING,
				 "no tx timestamp for a %s, dropped it", name);
		return;
	}
	log_error(log, "timed out while polling for tx timestamp");
	if (switched_off)
		log_error(log,
			  "another program has switched tx timestamping off on "
			  "%s; it is set again when the port recovers",
			  ch->ds->interface.name);
	else if (type_of(request->bytes) == MSG_MEAS)
		log_error(log,
			  "increasing tx_timestamp_timeout may help, or "
			  "ptpsec_exchange standard if the card cannot stamp "
			  "Meas%s",
			  version_advice);
	else
		log_error(log,
			  "increasing tx_timestamp_timeout may help%s; "
			  "otherwise suspect the driver",
			  version_advice);
	channel_log(ch, LEVEL_ERROR, "send %s failed", name);
	channel_fail(ch, FAULT_UNSPECIFIED);
}

/* False if @reading cannot be placed on the clock's present time. */
static bool make_stamp(struct channel *ch, struct instant reading,
		       struct span latency, struct stamp *out)
{
	int clock = ch->ds->interface.clock;

	*out = (struct stamp){ .time = reading };
	if (clock == ch->timebase->clock) {
		if (!timebase_is_current(ch->timebase, reading))
			return false;
	} else if (ch->converts &&
		   !timebase_convert(ch->timebase, &ch->card_clock, clock,
				     reading, out)) {
		return false;
	}
	out->time = instant_add(out->time, latency);
	return true;
}

static void finish_queued(const struct tx_request *request,
			  const struct instant *timestamp)
{
	struct channel *ch = request->channel;
	struct stamp sent;

	if (!timestamp) {
		stamp_lost(request);
		return;
	}
	ch->stamps_lost_in_a_row = 0;
	if (make_stamp(ch, *timestamp, ch->egress_latency, &sent) &&
	    request->jumps == ch->timebase->jumps)
		request->done(request->context, request, &sent);
	else
		ch->ds->dropped[DROP_STALE]++;
}

static void report_backlog(const struct tx_request *request)
{
	struct channel *ch = request->channel;

	ch->ds->dropped[DROP_OVERLOAD]++;
	channel_complain(ch, &ch->output_limit, LEVEL_WARNING,
			 "dropped a %s: tx timestamps come too slowly for so "
			 "many requests",
			 spoken_name(type_of(request->bytes)));
}

const struct tx_ops channel_tx_ops = { transmit_queued, finish_queued,
				       report_backlog };

static bool enqueue(struct channel *ch, const struct outgoing *packet,
		    const struct on_sent *on_sent)
{
	struct tx_request request = {
		.channel = ch,
		.done = on_sent->done,
		.context = on_sent->context,
		.made = ch->instance->now,
		.jumps = ch->timebase->jumps,
		.destination = packet->destination,
		.length = packet->length,
	};

	if (packet->length <= sizeof(request.bytes) &&
	    on_sent->note_size <= sizeof(request.note)) {
		memcpy(request.bytes, packet->bytes, packet->length);
		memcpy(request.note, on_sent->note, on_sent->note_size);
		if (packet->address)
			request.address = *packet->address;
		if (tx_queue_add(ch->queue, &request, on_sent->priority))
			return true;
	}
	ch->ds->dropped[DROP_OVERLOAD]++;
	return false;
}

bool channel_send_bytes(struct channel *ch, const uint8_t *bytes, size_t length,
			const struct address *to, const struct on_sent *on_sent)
{
	enum msg_type type = type_of(bytes);
	struct outgoing packet = {
		.bytes = bytes,
		.length = length,
		.destination = msg_is_peer_delay(type) ? TO_PEER_GROUP
						       : TO_PRIMARY_GROUP,
		.address = to,
		.stamping = msg_is_event(type) ? STAMP_ONE_STEP : STAMP_NONE,
	};

	if (!channel_is_open(ch))
		return false;
	if (to)
		packet.destination = TO_ADDRESS;
	return on_sent ? enqueue(ch, &packet, on_sent) : transmit(ch, &packet);
}

bool channel_send(struct channel *ch, const struct msg *m,
		  const struct address *to, const struct on_sent *on_sent)
{
	uint8_t bytes[MSG_MAX_LENGTH];
	size_t length = msg_encode(m, bytes, sizeof(bytes));

	if (length && to)
		bytes[MSG_FLAGS_OFFSET] |= FLAG_UNICAST;
	if (length && ch->spp != NO_SPP)
		length = auth_sign(ch->instance->keys, ch->spp,
				   channel_option(ch, OPT_ACTIVE_KEY_ID), bytes,
				   length, sizeof(bytes));
	if (!length) {
		ch->ds->dropped[DROP_OVERLOAD]++;
		return false;
	}
	return channel_send_bytes(ch, bytes, length, to, on_sent);
}

void channel_relay(struct channel *ch, const struct msg *m)
{
	struct msg ours = *m;

	ours.transport_specific = ch->transport_specific;
	ours.minor_version = ch->minor_version;
	channel_send(ch, &ours, NULL, NULL);
}

void channel_sent(struct channel *ch, const struct incoming *frame)
{
	if (channel_is_open(ch))
		tx_queue_stamped(ch->queue, ch, frame);
}

static bool drop(struct channel *ch, enum drop_counter reason)
{
	ch->ds->dropped[reason]++;
	return false;
}

static bool ignore(struct channel *ch, const struct msg *m)
{
	ch->other_domain = m->domain;
	ch->other_transport_specific = m->transport_specific;
	ch->other_version = false;
	return drop(ch, DROP_OTHER_DOMAIN);
}

static bool take_stamp(struct channel *ch, const struct incoming *packet,
		       struct received *out)
{
	if (!packet->stamped) {
		channel_complain(ch, &ch->input_limit, LEVEL_ERROR,
				 "received %s without timestamp",
				 msg_type_name(out->msg.type));
		return drop(ch, DROP_NO_RX_TIMESTAMP);
	}
	return make_stamp(ch, packet->timestamp, span_neg(ch->ingress_latency),
			  &out->stamp) ||
	       drop(ch, DROP_STALE);
}

bool channel_receive(struct channel *ch, const struct incoming *packet,
		     struct received *out)
{
	const struct msg *m = &out->msg;

	if (!channel_is_open(ch))
		return false;
	switch (msg_decode(packet->bytes, packet->length, &out->msg)) {
	case MSG_VALID:
		break;
	case MSG_MALFORMED:
		channel_complain(ch, &ch->input_limit, LEVEL_ERROR,
				 "bad message");
		return drop(ch, DROP_MALFORMED);
	case MSG_OTHER_VERSION:
		ch->other_version = true;
		return drop(ch, DROP_OTHER_DOMAIN);
	}
	ch->ds->received[m->type]++;
	if (ch->spp != NO_SPP && !auth_verify(ch->instance->keys, ch->spp, m)) {
		if (m->domain != ch->instance->own.domain)
			return ignore(ch, m);
		channel_complain(ch, &ch->input_limit, LEVEL_ERROR,
				 "auth: bad message");
		return drop(ch, DROP_UNAUTHENTIC);
	}
	out->source = packet->source;
	out->stamp = (struct stamp){ 0 };
	return !msg_is_event(m->type) || take_stamp(ch, packet, out);
}

bool channel_is_addressed(struct channel *ch, const struct msg *m)
{
	const struct default_ds *own = &ch->instance->own;

	if (m->domain != own->domain ||
	    (m->transport_specific != ch->transport_specific &&
	     !ch->any_transport_specific))
		return ignore(ch, m);
	return m->source.clock != own->identity;
}
