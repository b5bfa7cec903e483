/* Hands each message that a port receives to its mechanism. */
#include "ptp/port_private.h"
#include "ptp/tlv.h"

static bool is_from_master(const struct port *p, const struct msg *m)
{
	const struct channel *ch = &p->channel;

	return port_state_is_slave(p->ds->state) &&
	       (port_id_equal(m->source, ch->instance->parent.port) ||
		channel_option(ch, OPT_IGNORE_SOURCE_ID));
}

static void receive_announce(struct port *p, const struct received *rx)
{
	if (p->ds->as_capable != NOT_AS_CAPABLE &&
	    unicast_client_admits(p->unicast_client, rx))
		port_take_effect(p, foreign_announce(&p->foreign, rx));
}

static void receive_sync(struct port *p, const struct received *rx)
{
	struct transit sync;

	if (p->ds->as_capable == NOT_AS_CAPABLE ||
	    !is_from_master(p, &rx->msg) || !sync_receive(&p->sync, rx, &sync))
		return;
	port_await_sync(p);
	p->ops->sync_received(p->clock, p, &sync);
}

static void apply_intervals(struct port *p)
{
	if (port_state_is_master(p->ds->state))
		master_start(&p->master);
	p2p_start(&p->p2p);
}

static void receive_signaling(struct port *p, const struct received *rx)
{
	const struct msg *m = &rx->msg;

	if (!port_id_equal(m->peer, p->ds->identity) &&
	    !port_id_equal(m->peer, ANY_PORT))
		return;
	unicast_server_receive(p->unicast_server, rx);
	unicast_client_receive(p->unicast_client, rx);
	if (intervals_obey(&p->channel, m))
		apply_intervals(p);
}

void port_receive(struct port *p, const struct received *rx)
{
	switch (rx->msg.type) {
	case MSG_ANNOUNCE:
		receive_announce(p, rx);
		break;
	case MSG_SYNC:
	case MSG_FOLLOW_UP:
		receive_sync(p, rx);
		break;
	case MSG_DELAY_REQ:
		master_answer_delay_req(&p->master, rx);
		break;
	case MSG_DELAY_RESP:
		if (is_from_master(p, &rx->msg))
			e2e_receive(&p->e2e, &rx->msg);
		break;
	case MSG_PDELAY_REQ:
	case MSG_PDELAY_RESP:
	case MSG_PDELAY_RESP_FOLLOW_UP:
		p2p_receive(&p->p2p, rx);
		break;
	case MSG_SIGNALING:
		receive_signaling(p, rx);
		break;
	default:
		break;
	}
}

void port_receive_cmlds(struct port *p, const uint8_t *bytes, size_t length)
{
	cmlds_receive(&p->cmlds, bytes, length);
}

void port_servo_changed(struct port *p, enum servo_state state)
{
	bool locked = state == SERVO_LOCKED || state == SERVO_STABLE;

	port_raise(p, locked ? EVENT_MASTER_CLOCK_SELECTED
			     : EVENT_SYNCHRONIZATION_FAULT);
	if (intervals_follow_servo(&p->intervals, state,
				   sync_log_interval(&p->sync))) {
		apply_intervals(p);
		port_await_sync(p);
	}
}
