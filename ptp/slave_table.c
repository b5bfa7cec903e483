#include "ptp/slave_table.h"

#include <stdlib.h>

#define BUCKETS 16384

/* Entries are linked by their index. Index 0 is no entry. */
#define NONE 0

struct slave_table {
	uint64_t seed;
	unsigned int slaves;
	/* Entries past this one have never been used, and cost no memory. */
	unsigned int highest;
	uint16_t first_free;
	uint16_t buckets[BUCKETS];
	struct slave_path entries[1 + SLAVE_PATHS_MAX];
};

struct slave_table *slave_table_create(uint64_t seed)
{
	struct slave_table *t = malloc(sizeof(*t));

	if (!t)
		return NULL;
	memset(t, 0, offsetof(struct slave_table, entries));
	t->seed = seed;
	return t;
}

void slave_table_destroy(struct slave_table *t)
{
	free(t);
}

static uint16_t *bucket_of(struct slave_table *t, clock_id slave)
{
	return &t->buckets[rng_mix(slave ^ t->seed) % BUCKETS];
}

struct slave_path *slave_table_next(struct slave_table *t, clock_id slave,
				    const struct slave_path *after)
{
	uint16_t i = after ? after->next : *bucket_of(t, slave);

	while (i != NONE && t->entries[i].slave.clock != slave)
		i = t->entries[i].next;
	return i == NONE ? NULL : &t->entries[i];
}

struct slave_path *slave_table_add(struct slave_table *t, struct port_id slave,
				   struct channel *ch)
{
	uint16_t *bucket = bucket_of(t, slave.clock);
	uint16_t i = t->first_free;

	if (i != NONE)
		t->first_free = t->entries[i].next;
	else if (t->highest < SLAVE_PATHS_MAX)
		i = ++t->highest;
	else
		return NULL;
	t->slaves += !slave_table_next(t, slave.clock, NULL);
	t->entries[i] = (struct slave_path){ .slave = slave,
					     .channel = ch,
					     .next = *bucket };
	*bucket = i;
	return &t->entries[i];
}

static void remove_entry(struct slave_table *t, uint16_t i)
{
	struct slave_path *entry = &t->entries[i];
	uint16_t *link = bucket_of(t, entry->slave.clock);

	while (*link != i)
		link = &t->entries[*link].next;
	*link = entry->next;
	t->slaves -= !slave_table_next(t, entry->slave.clock, NULL);
	entry->channel = NULL;
	entry->next = t->first_free;
	t->first_free = i;
}

void slave_table_expire(struct slave_table *t, struct instant now)
{
	for (unsigned int i = 1; i <= t->highest; i++) {
		if (t->entries[i].channel &&
		    instant_before(t->entries[i].expiry, now))
			remove_entry(t, i);
	}
}

unsigned int slave_table_slaves(const struct slave_table *t)
{
	return t->slaves;
}
