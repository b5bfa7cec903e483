#include "lab/world/ledger.h"

#include "lab/world/truetime.h"

#define FNV_BASIS UINT64_C(0xcbf29ce484222325)
#define FNV_PRIME UINT64_C(0x100000001b3)

/* An older entry belongs to an earlier message with the same bytes. */
#define LIFETIME (2 * SECOND)

uint64_t ledger_key(const struct message *message, int64_t segment)
{
	uint64_t hash = (FNV_BASIS ^ segment) * FNV_PRIME;

	for (size_t i = 0; i < message->length; i++)
		hash = (hash ^ message->bytes[i]) * FNV_PRIME;
	return hash ^ hash >> 32;
}

void ledger_enter(struct ledger *ledger, uint64_t key, int64_t instant)
{
	struct ledger_entry *entry = &ledger->entries[key % LEDGER_ENTRIES];

	entry->key = 0;
	entry->instant = instant;
	entry->key = key;
}

int64_t ledger_settle(struct ledger *ledger, uint64_t key, int64_t kernel_stamp)
{
	struct ledger_entry *entry = &ledger->entries[key % LEDGER_ENTRIES];
	int64_t known = LEDGER_NOT_YET_KNOWN;

	if (entry->key != key || atomic_compare_exchange_strong(
					 &entry->instant, &known, kernel_stamp))
		return kernel_stamp;
	if (entry->key != key || kernel_stamp - known > LIFETIME)
		return kernel_stamp;
	return known;
}
