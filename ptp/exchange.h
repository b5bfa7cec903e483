/* How a slave measures one path in one round: by Meas, or by ordinary PTP. */
#ifndef PTP_EXCHANGE_H
#define PTP_EXCHANGE_H

#include "ptp/bmc.h"
#include "ptp/channel.h"
#include "ptp/transit.h"
#include "ptpsec.h"

/* At high rates a delayed answer comes several rounds later. */
#define OPEN_ROUNDS 16

/* A leg as it was timestamped, before the steering is taken out. */
struct crossing {
	bool expected;
	bool measured;
	struct transit transit;
};

struct crossings {
	struct crossing down;
	struct crossing up;
};

/* What the exchanges of one slave share. The rounds own it. */
struct followed_master {
	/* Its `sender` is the port that Sync comes from. */
	struct candidate offer;
	uint64_t nonce;
	/* The master's port at the far end of each path; 0 while unknown. */
	uint16_t far_ports[MAX_PATHS];
	unsigned int slaves; /* How many it says that it serves. */

	void *rounds;
	/* Something came for @round, in time or not. */
	void (*progress)(void *rounds, uint32_t round);
	/*
	 * @speaker, the master or a stand-in, is alive. It now announces what
	 * @m has, unless NULL.
	 */
	void (*heard)(void *rounds, clock_id speaker, const struct msg *m);
};

struct exchange_request {
	uint32_t round;
	int log_interval;
	struct span delay_req_advance; /* How early a Delay_Req may leave. */
	/* Whether the master should answer only after this Delay_Req. */
	bool follows_delay_req;
	uint16_t delay_req_sequence;
	/* Path 0's Delay_Req interval if it skips this round, or else 0. */
	struct span delay_req_pause;
};

struct exchange {
	const struct exchange_ops *ops;
};

struct exchange_ops {
	/* Forgets the former master. */
	void (*reset)(struct exchange *x);
	void (*request)(struct exchange *x,
			const struct exchange_request *request);
	void (*receive)(struct exchange *x, const struct received *rx);
	bool (*is_complete)(const struct exchange *x, uint32_t round);
	/* Ends @round: whatever comes for it later is stale. */
	void (*collect)(struct exchange *x, uint32_t round,
			struct crossings *out);
};

#endif
