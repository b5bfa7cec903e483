/* The way out of a channel, and what becomes of a packet or its timestamp. */
#include <errno.h>

#include "ptp/auth.h"
#include "ptp/channel.h"

#define LOST_STAMPS_BEFORE_FAULT 4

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

/*
 * Nothing leaves for an address that does not resolve, and peers choose all
 * but that of Pdelay_Req.
 */
static bool loss_blames_the_card(const struct tx_request *request)
{
	return request->destination != TO_ADDRESS ||
	       type_of(request->bytes) == MSG_PDELAY_REQ;
}

static void stamp_lost(const struct tx_request *request)
{
	struct channel *ch = request->channel;
	const struct log *log = ch->instance->log;
	const char *name = spoken_name(type_of(request->bytes));
	bool switched_off =
		!host_call(ch->instance->host, is_stamping, ch->index);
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
	if (channel_stamp(ch, *timestamp, ch->egress_latency, &sent) &&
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
