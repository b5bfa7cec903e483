#include "ptp/meas_server.h"

#include <stdlib.h>

#include "ptp/announce.h"
#include "ptp/slave_table.h"

#define SWEEP_INTERVAL span_sec(2)

/* An entry outlives so many of its slave's rounds, of 1 s to 64 s each. */
#define SILENT_ROUNDS 6
#define LONGEST_ROUND_LOG2 6

/*
 * A slave has shown that it stays, and that its address resolves, once so many
 * answers have left for it. Until then it cannot hold up those who have.
 */
#define ANSWERS_TO_BE_KNOWN 2

/*
 * A Meas further behind than this is taken as new, or a single one from the
 * far future would shut its slave out for good.
 */
#define LATEST_ROUNDS 32

/* Each path number may arrive on several ports if their segments are joined. */
#define MOST_ENTRIES_PER_SLAVE 32

struct meas_server {
	struct instance *instance;
	struct slave_table *table;
	struct timer sweep;
	bool has_served;
	struct instant serving_until[MAX_PORTS];
	struct log_limit log_limit;
};

struct answer_note {
	struct meas_body body;
	struct port_id slave;
	uint16_t sequence;
};

static void sweep(void *server)
{
	struct meas_server *s = server;

	slave_table_expire(s->table, s->instance->now);
	if (slave_table_slaves(s->table))
		timer_repeat(&s->sweep, SWEEP_INTERVAL, s->instance->now);
}

struct meas_server *meas_server_create(struct instance *instance)
{
	struct meas_server *s = calloc(1, sizeof(*s));

	if (!s)
		return NULL;
	s->instance = instance;
	s->table = slave_table_create(host_random(instance->host));
	timer_init(&s->sweep, &instance->timers, sweep, s);
	if (s->table)
		return s;
	free(s);
	return NULL;
}

void meas_server_destroy(struct meas_server *s)
{
	if (s)
		slave_table_destroy(s->table);
	free(s);
}

static uint32_t on_wire(struct span uncertainty)
{
	return MIN(uncertainty.ns, UINT32_MAX);
}

static struct msg answer_of(const struct channel *ch, enum msg_type type,
			    const struct answer_note *note)
{
	struct msg m = channel_message(ch, type, note->sequence);

	m.peer = note->slave;
	m.meas = note->body;
	return m;
}

static void send_follow_up(struct channel *ch, const struct answer_note *note,
			   const struct stamp *sent, const struct address *to)
{
	struct msg m = answer_of(ch, MSG_MEAS_FUP, note);

	m.timestamp = sent->time;
	m.meas.uncertainty =
		MAX(m.meas.uncertainty, on_wire(sent->uncertainty));
	announce_describe(ch->instance, &m);
	channel_send(ch, &m, to, NULL);
}

static bool is_known(const struct slave_path *entry)
{
	return entry->answers >= ANSWERS_TO_BE_KNOWN;
}

static void meas_left(void *slave_path, const struct tx_request *tx,
		      const struct stamp *sent)
{
	struct slave_path *entry = slave_path;
	struct answer_note note;

	memcpy(&note, tx->note, sizeof(note));
	/* The entry may have moved to another address, or another slave. */
	if (!is_known(entry) && address_equal(&entry->address, &tx->address))
		entry->answers++;
	send_follow_up(tx->channel, &note, sent, &tx->address);
}

static void answer(struct meas_server *s, struct slave_path *entry,
		   struct pending_meas *p)
{
	struct answer_note note = {
		.slave = entry->slave,
		.sequence = p->sequence,
		.body = {
			.version = MEAS_VERSION,
			.flags = p->flags | MEAS_ANSWER,
			.path = entry->path,
			.delay_req_sequence = p->delay_req_sequence,
			.round = p->round,
			.nonce = entry->nonce,
			.receipt = p->receipt,
			.receipt_correction = p->correction,
			.uncertainty = p->uncertainty,
			.slaves = slave_table_slaves(s->table),
		},
	};
	struct msg m = answer_of(entry->channel, MSG_MEAS, &note);

	p->is_answered = s->has_served = true;
	s->serving_until[entry->channel->index] = entry->expiry;
	if (p->flags & MEAS_RECEIPT_ONLY) {
		send_follow_up(entry->channel, &note, &(struct stamp){ 0 },
			       &entry->address);
		return;
	}
	m.flags = FLAG_TWO_STEP;
	channel_send(entry->channel, &m, &entry->address,
		     ON_SENT(is_known(entry) ? TX_SERVICE : TX_SPARE, meas_left,
			     entry, note));
}

static void answer_if_ready(struct meas_server *s, struct slave_path *entry,
			    struct pending_meas *p)
{
	/* A later Delay_Req shows that the awaited one was lost. */
	bool has_delay_req = entry->has_delay_req &&
			     (uint16_t)(entry->delay_req_sequence -
					p->delay_req_sequence) < PENDING_ROUNDS;

	if (p->has_meas && p->has_follow_up && !p->is_answered &&
	    (has_delay_req || (p->flags & MEAS_AT_ONCE)))
		answer(s, entry, p);
}

static struct slave_path *entry_for(struct meas_server *s, struct channel *ch,
				    const struct msg *m)
{
	struct slave_path *entry = NULL;
	unsigned int others = 0;

	while ((entry = slave_table_next(s->table, m->source.clock, entry))) {
		if (entry->channel == ch && entry->path == m->meas.path)
			return entry;
		others++;
	}
	if (others < MOST_ENTRIES_PER_SLAVE)
		entry = slave_table_add(s->table, m->source, ch);
	if (!entry) {
		ch->ds->dropped[DROP_OVERLOAD]++;
		channel_complain(ch, &s->log_limit, LEVEL_WARNING,
				 "cannot answer Meas from %s: the table of "
				 "slaves is full",
				 port_id_format(m->source).text);
		return NULL;
	}
	entry->path = m->meas.path;
	if (!s->sweep.running)
		timer_start(&s->sweep,
			    instant_add(s->instance->now, SWEEP_INTERVAL));
	return entry;
}

/* NULL if @m repeats a message, or belongs to a round that is over. */
static struct pending_meas *pending_for(struct slave_path *entry,
					const struct msg *m)
{
	struct pending_meas *p =
		&entry->pending[m->meas.round % PENDING_ROUNDS];

	if (entry->nonce != m->meas.nonce) {
		entry->nonce = m->meas.nonce;
		entry->has_delay_req = false;
		memset(entry->pending, 0, sizeof(entry->pending));
	}
	if (!p->is_used || p->round - m->meas.round > LATEST_ROUNDS)
		*p = (struct pending_meas){ .is_used = true,
					    .round = m->meas.round };
	if (p->round != m->meas.round ||
	    (m->type == MSG_MEAS ? p->has_meas : p->has_follow_up))
		return NULL;
	return p;
}

static void take_meas(struct slave_path *entry, struct pending_meas *p,
		      const struct received *rx)
{
	const struct msg *m = &rx->msg;

	p->has_meas = true;
	p->receipt = rx->stamp.time;
	p->uncertainty = on_wire(rx->stamp.uncertainty);
	p->sequence = m->sequence;
	p->delay_req_sequence = m->meas.delay_req_sequence;
	p->flags = m->meas.flags & (MEAS_AT_ONCE | MEAS_RECEIPT_ONLY);
	entry->slave = m->source;
	if (!address_equal(&entry->address, &rx->source))
		entry->answers = 0;
	entry->address = rx->source;
}

void meas_server_receive(struct meas_server *s, struct channel *ch,
			 const struct received *rx)
{
	const struct msg *m = &rx->msg;
	int log_interval = m->type == MSG_MEAS ? CLAMP(m->log_interval, 0,
						       LONGEST_ROUND_LOG2)
					       : 0;
	struct instant expiry =
		instant_add(s->instance->now,
			    span_mul(span_log2(log_interval), SILENT_ROUNDS));
	struct slave_path *entry;
	struct pending_meas *p;

	/* Answering our own master would let the two keep each other alive. */
	if (m->peer.clock != s->instance->own.identity ||
	    m->source.clock == s->instance->parent.port.clock) {
		ch->ds->dropped[DROP_FOREIGN]++;
		return;
	}
	entry = entry_for(s, ch, m);
	if (!entry)
		return;
	p = pending_for(entry, m);
	if (!p) {
		ch->ds->dropped[DROP_STALE]++;
		return;
	}
	entry->expiry.ns = MAX(entry->expiry.ns, expiry.ns);
	p->correction = saturating_add(p->correction, m->correction);
	if (m->type == MSG_MEAS)
		take_meas(entry, p, rx);
	else
		p->has_follow_up = true;
	answer_if_ready(s, entry, p);
}

void meas_server_note_delay_req(struct meas_server *s,
				const struct msg *request)
{
	struct slave_path *entry = NULL;

	while ((entry = slave_table_next(s->table, request->source.clock,
					 entry))) {
		entry->has_delay_req = true;
		entry->delay_req_sequence = request->sequence;
		for (int i = 0; i < PENDING_ROUNDS; i++)
			answer_if_ready(s, entry, &entry->pending[i]);
	}
}

unsigned int meas_server_slaves(const struct meas_server *s)
{
	return slave_table_slaves(s->table);
}

bool meas_server_has_served(const struct meas_server *s)
{
	return s->has_served;
}

bool meas_server_is_serving(const struct meas_server *s, int port)
{
	return instant_before(s->instance->now, s->serving_until[port]);
}
