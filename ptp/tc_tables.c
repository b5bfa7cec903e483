#include "ptp/tc_tables.h"

#include <stdlib.h>

#define PASSAGE_LIFETIME span_sec(1)
#define ROUTE_LIFETIME span_sec(300)
/* One run of pmc repeats the bytes of the last, but lasts at least 100 ms. */
#define MANAGEMENT_LIFETIME span_ms(80)

/* A key has so many neighbouring slots to choose from. */
#define WAYS 8

/* How every kind of entry begins. */
struct slot {
	uint64_t key;
	struct instant expiry;
};

struct table {
	uint8_t *slots;
	size_t size;
	size_t count;
};

struct tc_tables {
	const struct instance *instance;
	uint64_t seed;
	struct table passages;
	struct table routes;
	struct table echoes;
};

static struct table table_of(size_t count, size_t size)
{
	return (struct table){ calloc(count, size), size, count };
}

struct tc_tables *tc_tables_create(const struct instance *instance)
{
	struct tc_tables *t = malloc(sizeof(*t));

	if (!t)
		return NULL;
	t->instance = instance;
	t->seed = host_random(instance->host);
	t->passages =
		table_of(TC_PASSAGES_MAX,
			 sizeof(struct passage) +
				 instance->port_count * sizeof(struct span));
	t->routes = table_of(TC_ROUTES_MAX, sizeof(struct route));
	t->echoes = table_of(TC_PASSAGES_MAX, sizeof(struct slot));
	if (t->passages.slots && t->routes.slots && t->echoes.slots)
		return t;
	tc_tables_destroy(t);
	return NULL;
}

void tc_tables_destroy(struct tc_tables *t)
{
	if (!t)
		return;
	free(t->passages.slots);
	free(t->routes.slots);
	free(t->echoes.slots);
	free(t);
}

/* With @adds, empties the oldest slot for @key if none has it. */
static void *look_up(const struct table *table, uint64_t key,
		     struct instant now, bool adds)
{
	struct instant oldest = INSTANT_NEVER;
	uint8_t *victim = NULL;

	for (size_t way = 0; way < WAYS; way++) {
		uint8_t *bytes =
			table->slots + (key + way) % table->count * table->size;
		struct slot slot;

		memcpy(&slot, bytes, sizeof(slot));
		if (slot.key == key && instant_before(now, slot.expiry))
			return bytes;
		if (!victim || instant_before(slot.expiry, oldest)) {
			victim = bytes;
			oldest = slot.expiry;
		}
	}
	return adds ? memset(victim, 0, table->size) : NULL;
}

uint64_t tc_passage_key(const struct tc_tables *t, const struct msg *m)
{
	struct port_id sender = m->type == MSG_DELAY_RESP ? m->peer : m->source;
	/* A general message has its event's type plus 8; Meas_Fup has not. */
	uint64_t kind =
		msg_is_meas(m->type) ? MSG_MEAS : m->type % MSG_FOLLOW_UP;
	uint64_t key = rng_mix(t->seed ^ sender.clock);

	key = rng_mix(key ^
		      (kind << 48 | (uint64_t)m->transport_specific << 40 |
		       (uint64_t)m->domain << 32 |
		       (uint64_t)sender.number << 16 | m->sequence));
	if (msg_is_meas(m->type))
		key = rng_mix(rng_mix(key ^ m->peer.clock) ^ m->meas.path);
	return key;
}

struct passage *tc_passage_find(struct tc_tables *t, uint64_t key)
{
	return look_up(&t->passages, key, t->instance->now, false);
}

struct passage *tc_passage_get(struct tc_tables *t, uint64_t key)
{
	struct passage *p = look_up(&t->passages, key, t->instance->now, true);

	if (!p->expiry.ns) {
		p->key = key;
		p->expiry = instant_add(t->instance->now, PASSAGE_LIFETIME);
	}
	return p;
}

bool tc_is_echo(struct tc_tables *t, const struct msg *m)
{
	struct reader r = reader_of(m->wire, m->wire_length);
	struct instant now = t->instance->now;
	uint64_t key = t->seed;
	struct slot *slot;

	while (r.left)
		key = rng_mix(key ^ reader_take(&r, MIN(r.left, sizeof(key))));
	slot = look_up(&t->echoes, key, now, true);
	if (slot->expiry.ns)
		return true;
	slot->key = key;
	slot->expiry =
		instant_add(now, m->type == MSG_MANAGEMENT ? MANAGEMENT_LIFETIME
							   : PASSAGE_LIFETIME);
	return false;
}

static uint64_t route_key(const struct tc_tables *t, clock_id from, clock_id to,
			  const struct msg *m)
{
	return rng_mix(rng_mix(rng_mix(t->seed ^ from) ^ to) ^
		       (m->domain << 8 | m->meas.path));
}

void tc_route_learn(struct tc_tables *t, struct channel *ingress,
		    const struct received *rx)
{
	const struct msg *m = &rx->msg;
	uint64_t key = route_key(t, m->source.clock, m->peer.clock, m);
	struct route *route = look_up(&t->routes, key, t->instance->now, true);

	*route = (struct route){ key,
				 instant_add(t->instance->now, ROUTE_LIFETIME),
				 ingress, rx->source };
}

const struct route *tc_route_find(struct tc_tables *t, const struct msg *m)
{
	return look_up(&t->routes,
		       route_key(t, m->peer.clock, m->source.clock, m),
		       t->instance->now, false);
}
