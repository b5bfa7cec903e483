/* The slaves that a master answers Meas for: one entry per slave and path. */
#ifndef PTP_SLAVE_TABLE_H
#define PTP_SLAVE_TABLE_H

#include "ptp/channel.h"

/* When it is full, newcomers wait until an entry has expired. */
#ifndef SLAVE_PATHS_MAX /* A fuzzer sets one that it can fill. */
#define SLAVE_PATHS_MAX 32768
#endif

/* A delayed Meas may come after the Meas_Fups of later rounds. */
#define PENDING_ROUNDS 4

struct pending_meas {
	struct instant receipt;
	int64_t correction;
	uint32_t round;
	uint32_t uncertainty;
	uint16_t sequence;
	uint16_t delay_req_sequence;
	uint8_t flags; /* enum meas_flag */
	bool is_used;
	bool has_meas;
	bool has_follow_up;
	bool is_answered;
};

struct slave_path {
	struct port_id slave;
	struct channel *channel; /* Where its Meas arrive; NULL if unused. */
	uint64_t nonce;
	struct instant expiry;
	struct address address;
	uint8_t path;
	uint8_t answers; /* Stops counting at its limit. */
	bool has_delay_req;
	uint16_t delay_req_sequence;
	uint16_t next; /* The table's own. */
	struct pending_meas pending[PENDING_ROUNDS];
};

struct slave_table;

/* @seed keeps peers from choosing their buckets. NULL if out of memory. */
struct slave_table *slave_table_create(uint64_t seed);
void slave_table_destroy(struct slave_table *t); /* Accepts NULL. */

/* The entry of @slave that follows @after, or its first; NULL at the end. */
struct slave_path *slave_table_next(struct slave_table *t, clock_id slave,
				    const struct slave_path *after);

/* Zeroed but for the two given. NULL if the table is full. */
struct slave_path *slave_table_add(struct slave_table *t, struct port_id slave,
				   struct channel *ch);

void slave_table_expire(struct slave_table *t, struct instant now);

/* Counts each slave once, however many paths it has. */
unsigned int slave_table_slaves(const struct slave_table *t);

#endif
