/* What a transparent clock remembers. Each table overwrites its oldest. */
#ifndef PTP_TC_TABLES_H
#define PTP_TC_TABLES_H

#include "ptp/channel.h"

#ifndef TC_PASSAGES_MAX
#define TC_PASSAGES_MAX 2048
#endif
#ifndef TC_ROUTES_MAX
#define TC_ROUTES_MAX 4096
#endif
#define TC_LONGEST_HELD 256

/* An event message on its way through, and the message that will correct it. */
struct passage {
	uint64_t key;
	struct instant expiry;
	struct channel *ingress; /* NULL until the event message has come. */
	uint64_t stamped;	 /* Bit n: it has left port n. */
	bool is_one_step;	 /* The held Follow_Up is of our making. */
	struct channel *held_from;
	uint16_t held_length; /* 0 until the general message has come. */
	uint8_t held[TC_LONGEST_HELD];
	struct span residence[]; /* By egress port. */
};

/* Where a clock's Meas of one path come from. */
struct route {
	uint64_t key;
	struct instant expiry;
	struct channel *channel;
	struct address address;
};

struct tc_tables;

/* NULL if out of memory. */
struct tc_tables *tc_tables_create(const struct instance *instance);
void tc_tables_destroy(struct tc_tables *t); /* Accepts NULL. */

/* The same for an event message and for the message that carries its time. */
uint64_t tc_passage_key(const struct tc_tables *t, const struct msg *m);
/* NULL if there is none; the other makes an empty one then. */
struct passage *tc_passage_find(struct tc_tables *t, uint64_t key);
struct passage *tc_passage_get(struct tc_tables *t, uint64_t key);

/* Whether these very bytes have just been here. Remembers them if not. */
bool tc_is_echo(struct tc_tables *t, const struct msg *m);

/* Learns the way back from a Meas or Meas_Fup, and finds its way on or NULL. */
void tc_route_learn(struct tc_tables *t, struct channel *ingress,
		    const struct received *rx);
const struct route *tc_route_find(struct tc_tables *t, const struct msg *m);

#endif
