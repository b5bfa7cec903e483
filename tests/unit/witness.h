/* For tests on the simulator: what a node sends, is and answers. */
#ifndef TESTS_UNIT_WITNESS_H
#define TESTS_UNIT_WITNESS_H

#include "tests/unit/management_rig.h"
#include "tests/unit/transcript.h"
#include "tools/sim/sim.h"

/* The identity of the simulator's node @n. */
#define NODE_ID(n) (UINT64_C(0x020000fffe000000) + (n))

struct departures {
	unsigned int count;
	/* Of the latest. */
	double time;
	size_t length;
	uint8_t bytes[MSG_MAX_LENGTH];
};

/* The messages that have left one port, by type. */
struct witness {
	struct sim_node *node;
	int port;
	struct departures of[MSG_TYPE_COUNT];
};

/* @w must last as long as @s. */
void witness_start(struct witness *w, struct sim *s, struct sim_node *n,
		   int port);
void witness_forget(struct witness *w);

/* The latest of that type has @hex at @offset; the latter, up to its end. */
void assert_sent_bytes(const struct witness *w, enum msg_type type,
		       size_t offset, const char *hex);
void assert_sent_tail(const struct witness *w, enum msg_type type,
		      size_t offset, const char *hex);

/* @options are global lines, or NULL. The ports are a, b and so on. */
struct sim_node *add_clock(struct sim *s, int ports, const char *options);

/* @expected is like "SLAVE MASTER". GRAND_MASTER counts as MASTER. */
void assert_states(const struct sim_node *n, const char *expected);

/* Sends to every clock and port, by the read-write socket. @data is in hex. */
void send_management(struct sim_node *n, enum management_action action,
		     uint16_t id, const char *data, uint8_t hops);

#endif
