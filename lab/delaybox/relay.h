/* Holds each frame from its RX stamp until it is due on the other side. */
#ifndef LAB_DELAYBOX_RELAY_H
#define LAB_DELAYBOX_RELAY_H

#include "lab/delaybox/rules.h"
#include "lab/world/world.h"

#define RELAY_CAPACITY 1024
#define RELAY_IDLE INT64_MAX

struct held_frame {
	int64_t due;
	int exit_side;
	struct frame *frame;
};

struct relay {
	struct rules rules;
	int taps[SIDES];
	/* Added to every frame, so that the box's own time hides inside it. */
	int64_t latency;
	/* NULL outside a lab. */
	struct world *world;
	const struct card *cards[SIDES];
	/* Ordered by due time, the next to leave at the end. */
	struct held_frame held[RELAY_CAPACITY];
	int held_count;
	unsigned long forwarded, dropped, lost;
};

/* Takes in a frame, if one waits on @side. */
void relay_receive(struct relay *relay, int side);

/* When the next frame is due, in true time, or RELAY_IDLE. */
int64_t relay_next_due(const struct relay *relay);

/* Sends the next frame when it is due, waiting busily until then. */
void relay_release(struct relay *relay);

#endif
