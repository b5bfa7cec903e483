#include "ptp/transparent.h"

#include <stdlib.h>

#include "ptp/auth.h"
#include "ptp/tc_tables.h"

struct transparent {
	struct instance *instance;
	struct port *const *ports;
	struct tc_tables *tables;
};

struct passage_note {
	uint64_t key;
	struct instant ingress;
};

struct transparent *transparent_create(struct instance *instance,
				       struct port *const *ports)
{
	struct transparent *t = malloc(sizeof(*t));

	if (!t)
		return NULL;
	*t = (struct transparent){ instance, ports,
				   tc_tables_create(instance) };
	if (t->tables)
		return t;
	free(t);
	return NULL;
}

void transparent_destroy(struct transparent *t)
{
	if (t)
		tc_tables_destroy(t->tables);
	free(t);
}

static bool goes_up(const struct msg *m)
{
	return m->type == MSG_DELAY_REQ ||
	       (msg_is_meas(m->type) && !(m->meas.flags & MEAS_ANSWER));
}

static bool may_pass(const struct transparent *t, const struct channel *in,
		     const struct channel *out, const struct msg *m)
{
	const struct channel *towards_master = goes_up(m) ? out : in;
	const struct channel *towards_slave = goes_up(m) ? in : out;

	if (in == out || !channel_is_open(out))
		return false;
	/* A redundant path has no Announces to build a tree from. */
	if (!channel_option(in, OPT_TC_SPANNING_TREE) ||
	    m->domain != t->instance->own.domain || msg_is_meas(m->type))
		return true;
	if (m->type == MSG_MANAGEMENT || m->type == MSG_SIGNALING)
		return in->ds->state != PORT_PASSIVE &&
		       out->ds->state != PORT_PASSIVE;
	return port_state_is_slave(towards_master->ds->state) &&
	       port_state_is_master(towards_slave->ds->state);
}

/* The one port and address that a Meas goes to, or NULL if it is flooded. */
static const struct route *route_of(struct transparent *t, const struct msg *m)
{
	if (!msg_is_meas(m->type) || !(m->flags & FLAG_UNICAST))
		return NULL;
	return tc_route_find(t->tables, m);
}

/* Overwrites a field of an encoded message. */
static void patch(uint8_t *bytes, size_t offset, size_t width, uint64_t value)
{
	struct writer w = writer_of(bytes + offset, width);

	writer_put(&w, width, value);
}

static void sign_again(const struct transparent *t, uint8_t *bytes,
		       size_t length)
{
	if (t->instance->keys)
		auth_resign(t->instance->keys, bytes, length);
}

/*
 * Sync must gain the peer delay of the link towards the master. Meas on path 0
 * gains the same, so that what is left of the path is one link each way. Other
 * paths do without, since an attacker can inflate it.
 */
static struct span link_correction(const struct transparent *t,
				   const struct channel *in,
				   const struct channel *out,
				   const struct msg *m)
{
	bool is_up = m->type == MSG_DELAY_RESP || goes_up(m);
	const struct channel *link = is_up ? out : in;
	struct span asymmetry =
		is_up ? span_neg(link->asymmetry) : link->asymmetry;

	if (t->instance->type != CLOCK_P2P_TC ||
	    (msg_is_meas(m->type) && m->meas.path != 0))
		return asymmetry;
	return span_add(link->ds->peer_delay, asymmetry);
}

/* Sends the held message, if it and the residence time for @out are there. */
static void release(struct transparent *t, struct passage *p,
		    struct channel *out)
{
	const struct route *route;
	uint8_t bytes[TC_LONGEST_HELD];
	struct span correction;
	struct msg m;
	bool is_response;

	if (!p->held_length || !(p->stamped >> out->index & 1) ||
	    msg_decode(p->held, p->held_length, &m) != MSG_VALID)
		return;
	is_response = m.type == MSG_DELAY_RESP;
	if (p->held_from != (is_response ? out : p->ingress))
		return;
	p->stamped &= ~(UINT64_C(1) << out->index);
	correction = span_add(p->residence[out->index],
			      link_correction(t, p->ingress, out, &m));
	m.correction = saturating_add(m.correction, span_to_scaled(correction));
	if (p->is_one_step) {
		channel_send(out, &m, NULL, NULL);
		return;
	}
	memcpy(bytes, p->held, p->held_length);
	patch(bytes, MSG_CORRECTION_OFFSET, sizeof(m.correction), m.correction);
	sign_again(t, bytes, p->held_length);
	route = route_of(t, &m);
	channel_send_bytes(
		is_response ? p->ingress : out, bytes, p->held_length,
		route && route->channel == out ? &route->address : NULL, NULL);
}

static void event_left(void *transparent, const struct tx_request *tx,
		       const struct stamp *sent)
{
	struct transparent *t = transparent;
	struct passage_note note;
	struct passage *p;

	memcpy(&note, tx->note, sizeof(note));
	p = tc_passage_find(t->tables, note.key);
	if (!p || !p->ingress)
		return;
	p->stamped |= UINT64_C(1) << tx->channel->index;
	p->residence[tx->channel->index] =
		span_scale(instant_diff(sent->time, note.ingress),
			   t->instance->rate_ratio);
	release(t, p, tx->channel);
}

static void pass_on(struct transparent *t, struct channel *in,
		    const struct msg *m, const uint8_t *bytes,
		    const struct on_sent *on_sent)
{
	const struct route *route = route_of(t, m);

	for (int i = 0; i < t->instance->port_count; i++) {
		struct channel *out = port_channel(t->ports[i]);

		if (may_pass(t, in, out, m) &&
		    (!route || route->channel == out))
			channel_send_bytes(out, bytes, m->wire_length,
					   route ? &route->address : NULL,
					   on_sent);
	}
}

/* A one-step Sync leaves as a two-step one, with a Follow_Up of our making. */
static void make_two_step(struct transparent *t, struct passage *p,
			  const struct msg *sync, uint8_t *bytes)
{
	struct msg follow_up = *sync;

	follow_up.type = MSG_FOLLOW_UP;
	follow_up.correction = 0;
	follow_up.tlvs_length = 0;
	p->is_one_step = true;
	p->held_from = p->ingress;
	p->held_length = msg_encode(&follow_up, p->held, sizeof(p->held));
	bytes[MSG_FLAGS_OFFSET] |= FLAG_TWO_STEP;
	sign_again(t, bytes, sync->wire_length);
}

static void forward_event(struct transparent *t, struct channel *in,
			  const struct received *rx)
{
	const struct msg *m = &rx->msg;
	struct passage_note note = { tc_passage_key(t->tables, m),
				     rx->stamp.time };
	struct passage *p = tc_passage_get(t->tables, note.key);
	uint8_t bytes[MSG_MAX_LENGTH];

	/* It has been here before, by a loop or a replay. */
	if (p->ingress) {
		in->ds->dropped[DROP_STALE]++;
		return;
	}
	p->ingress = in;
	if (m->type == MSG_MEAS)
		tc_route_learn(t->tables, in, rx);
	memcpy(bytes, m->wire, m->wire_length);
	if (m->type == MSG_SYNC && !(m->flags & FLAG_TWO_STEP) &&
	    !channel_option(in, OPT_ASSUME_TWO_STEP))
		make_two_step(t, p, m, bytes);
	pass_on(t, in, m, bytes,
		ON_SENT(m->type == MSG_SYNC ? TX_OWN : TX_SERVICE, event_left,
			t, note));
}

static void hold(struct transparent *t, struct channel *in, const struct msg *m)
{
	uint64_t key = tc_passage_key(t->tables, m);
	struct passage *p = m->type == MSG_DELAY_RESP
				    ? tc_passage_find(t->tables, key)
				    : tc_passage_get(t->tables, key);

	if (!p || (m->type != MSG_DELAY_RESP &&
		   (p->is_one_step || (p->ingress && p->ingress != in))))
		return;
	if (m->wire_length > sizeof(p->held)) {
		in->ds->dropped[DROP_OVERLOAD]++;
		return;
	}
	p->held_from = in;
	p->held_length = m->wire_length;
	memcpy(p->held, m->wire, m->wire_length);
	for (int i = 0; i < t->instance->port_count; i++)
		release(t, p, port_channel(t->ports[i]));
}

static void forward_general(struct transparent *t, struct channel *in,
			    const struct received *rx)
{
	const struct msg *m = &rx->msg;
	uint8_t bytes[MSG_MAX_LENGTH];

	/* Or a loop in the network would carry it round for ever. */
	if (tc_is_echo(t->tables, m)) {
		in->ds->dropped[DROP_STALE]++;
		return;
	}
	if (m->type == MSG_MEAS_FUP)
		tc_route_learn(t->tables, in, rx);
	memcpy(bytes, m->wire, m->wire_length);
	if (m->type == MSG_ANNOUNCE &&
	    channel_option(in, OPT_TC_SPANNING_TREE)) {
		patch(bytes, MSG_STEPS_REMOVED_OFFSET, 2,
		      MIN(m->announce.steps_removed + 1, UINT16_MAX));
		sign_again(t, bytes, m->wire_length);
	}
	pass_on(t, in, m, bytes, NULL);
}

static bool is_forwarded(const struct transparent *t, const struct msg *m)
{
	bool is_e2e = m->type == MSG_DELAY_REQ || m->type == MSG_DELAY_RESP;

	if (msg_is_peer_delay(m->type) ||
	    m->source.clock == t->instance->own.identity ||
	    (is_e2e && t->instance->type == CLOCK_P2P_TC))
		return false;
	if (msg_is_meas(m->type))
		return m->peer.clock != t->instance->own.identity;
	return !(m->flags & FLAG_UNICAST);
}

static bool has_way_out(const struct transparent *t, const struct channel *in,
			const struct msg *m)
{
	for (int i = 0; i < t->instance->port_count; i++) {
		if (may_pass(t, in, port_channel(t->ports[i]), m))
			return true;
	}
	return false;
}

static bool awaits_residence(const struct msg *m)
{
	const uint8_t lone_answer = MEAS_ANSWER | MEAS_RECEIPT_ONLY;

	if (m->type == MSG_MEAS_FUP)
		return (m->meas.flags & lone_answer) != lone_answer;
	return m->type == MSG_FOLLOW_UP || m->type == MSG_DELAY_RESP;
}

static void forward(struct transparent *t, struct channel *in,
		    const struct received *rx)
{
	const struct msg *m = &rx->msg;

	/* A copy on a blocked port must not count as the first to come. */
	if (!has_way_out(t, in, m))
		return;
	if (msg_is_event(m->type))
		forward_event(t, in, rx);
	else if (awaits_residence(m))
		hold(t, in, m);
	else
		forward_general(t, in, rx);
}

bool transparent_forward(struct transparent *t, struct channel *ingress,
			 const struct received *rx)
{
	const struct msg *m = &rx->msg;

	if (!is_forwarded(t, m))
		return m->type == MSG_MANAGEMENT ||
		       (msg_is_peer_delay(m->type) &&
			t->instance->type == CLOCK_E2E_TC);
	forward(t, ingress, rx);
	return m->type == MSG_MANAGEMENT || m->type == MSG_SIGNALING ||
	       msg_is_meas(m->type);
}
