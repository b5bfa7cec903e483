/* What is yet to happen, earliest first. */
#ifndef TOOLS_SIM_WORLD_EVENTS_H
#define TOOLS_SIM_WORLD_EVENTS_H

#include "base/time.h"
#include "tools/sim/world/memory.h"

/* Events of one moment happen in this order, then in that of scheduling. */
enum event_kind {
	EVENT_DEPARTURE,
	EVENT_ARRIVAL,
	/* The rest are a daemon's input, and wait while it is stalled. */
	EVENT_TX_STAMP,
	EVENT_LINK_CHANGE,
	EVENT_RECEIVE,
	EVENT_RECEIVE_LOCAL,
	EVENT_TIMER,
};

struct event {
	int64_t time;
	uint64_t serial;
	enum event_kind kind;
	int port; /* Or the enum local_socket. */
	struct sim_node *node;
	struct frame *frame; /* One reference, or NULL. */
	/* Input is void once the socket that it waited in has been closed. */
	unsigned int opening;
	bool stamped;
	struct instant stamp;
};

/* Starts out zeroed. */
struct events {
	VECTOR(struct event) heap;
	uint64_t scheduled;
};

void events_add(struct events *q, const struct event *e);

/* Takes the first. False if there is none up to and including @time. */
bool events_take(struct events *q, int64_t time, struct event *out);

#endif
