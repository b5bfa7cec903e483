/*
 * A protected slave's rounds: each Sync is measured again over every path, and
 * handed on, in order, once the answers are in or have been waited for.
 */
#ifndef PTP_ROUNDS_H
#define PTP_ROUNDS_H

#include "port.h"
#include "ptp/exchange.h"

struct measured_round {
	struct span interval;
	struct crossings paths[MAX_PATHS];
};

typedef void round_handler(void *owner, const struct measured_round *round);

struct rounds;

/* @ports are all the clock's, and outlive it. NULL if out of memory. */
struct rounds *rounds_create(struct timebase *timebase,
			     struct port *const *ports, round_handler *handler,
			     void *owner);
void rounds_destroy(struct rounds *r); /* Accepts NULL. */

/* The number of paths, and the path on @port, or -1 if it carries none. */
unsigned int rounds_path_count(const struct rounds *r);
int rounds_path_of(const struct rounds *r, int port);

/*
 * Measures against @master, behind @port, from now on; also while it is silent.
 * True if it is another clock or port than the last one.
 */
bool rounds_follow(struct rounds *r, struct port *port,
		   const struct candidate *master);
void rounds_stop(struct rounds *r);
bool rounds_are_running(const struct rounds *r);

/* The one last followed, even if it has been lost; 0 before the first. */
clock_id rounds_master(const struct rounds *r);

/* From the followed port. */
void rounds_take_sync(struct rounds *r, const struct transit *sync);
void rounds_take_delay_req(struct rounds *r, const struct transit *delay_req);

/*
 * A reading was suspect, and only whole rounds tell an attack from a new route.
 * So the next round borrows a Delay_Req from later, if it has none.
 */
void rounds_hurry(struct rounds *r);

/* A master's Meas or Meas_Fup, or whatever else came on a redundant port. */
void rounds_receive(struct rounds *r, int port, const struct received *rx);

#endif
