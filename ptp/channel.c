#include "ptp/channel.h"

#include <stdio.h>

#include "ptp/auth.h"

void channel_init(struct channel *ch, int index, struct timebase *timebase,
		  struct tx_queues *queues)
{
	struct instance *instance = timebase->instance;
	bool transparent = clock_type_is_transparent(instance->type);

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

bool channel_stamp(struct channel *ch, struct instant reading,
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

static void explain_missing_stamp(struct channel *ch, enum msg_type type)
{
	channel_log(ch, LEVEL_ERROR, "received %s without timestamp",
		    msg_type_name(type));
	if (host_call(ch->instance->host, is_stamping, ch->index))
		return;
	log_error(ch->instance->log,
		  "another program has switched timestamping off on %s; it is "
		  "set again when the port recovers",
		  ch->ds->interface.name);
	channel_fail(ch, FAULT_UNSPECIFIED);
}

static bool take_stamp(struct channel *ch, const struct incoming *packet,
		       struct received *out)
{
	if (!packet->stamped) {
		if (log_limit_allows(&ch->input_limit, ch->instance->now))
			explain_missing_stamp(ch, out->msg.type);
		return drop(ch, DROP_NO_RX_TIMESTAMP);
	}
	return channel_stamp(ch, packet->timestamp,
			     span_neg(ch->ingress_latency), &out->stamp) ||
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
