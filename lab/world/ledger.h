/*
 * Takes the machine's scheduling noise out of timestamps.
 *
 * Both ends of a veth pair stamp a frame, some varying microseconds apart. The
 * ledger keeps the first of these kernel stamps to be read and hands it to
 * everybody else on that segment. A delay box enters the frame on the next
 * segment at the instant when it was due, however late the box really ran.
 */
#ifndef LAB_WORLD_LEDGER_H
#define LAB_WORLD_LEDGER_H

#include <stdatomic.h>
#include <stdint.h>

#include "lab/world/frame.h"

#define LEDGER_ENTRIES 65536
#define LEDGER_NOT_YET_KNOWN 0

struct ledger_entry {
	_Atomic uint64_t key;
	_Atomic int64_t instant;
};

struct ledger {
	struct ledger_entry entries[LEDGER_ENTRIES];
};

/* Names @message on a segment: a cable, or the cables that bridges join. */
uint64_t ledger_key(const struct message *message, int64_t segment);

/* To be called before the message is sent. @instant is in true time. */
void ledger_enter(struct ledger *ledger, uint64_t key, int64_t instant);

/* When the message entered the segment; @kernel_stamp if nobody knew. */
int64_t ledger_settle(struct ledger *ledger, uint64_t key,
		      int64_t kernel_stamp);

#endif
