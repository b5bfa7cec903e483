/*
 * The clock operations of base/host.h, on the system clock and on PHCs, which
 * are opened at their first use and then kept. Calls give 0 or -errno.
 */
#ifndef OS_CLOCKS_H
#define OS_CLOCKS_H

#include "base/host.h"
#include "base/log.h"

struct clocks;

struct clocks *clocks_create(const struct log *log); /* NULL: no memory. */
void clocks_destroy(struct clocks *c);		     /* Accepts NULL. */

/* Opens @clock now, while we still have the right to. */
int clocks_prepare(struct clocks *c, int clock);

int clocks_read(struct clocks *c, int clock, struct instant *out);
int clocks_compare(struct clocks *c, int a, int b, struct cross_timestamp *out);
int clocks_acquire(struct clocks *c, int clock, struct clock_abilities *out);
int clocks_get_frequency(struct clocks *c, int clock, double *ppb);
int clocks_set_frequency(struct clocks *c, int clock, double ppb);
int clocks_step(struct clocks *c, int clock, struct span amount);
int clocks_shift_phase(struct clocks *c, int clock, struct span amount);

#endif
