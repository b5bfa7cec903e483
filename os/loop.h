/* Waits for the host's descriptors and the clock's timers, and serves them. */
#ifndef OS_LOOP_H
#define OS_LOOP_H

#include "clock.h"
#include "os/linux_host.h"

struct loop;

/* NULL after logging the cause. */
struct loop *loop_create(struct linux_host *host, struct clock *clock);
void loop_destroy(struct loop *l); /* Accepts NULL. */

/*
 * Runs for @duration, or until a signal asks to stop. False after logging why
 * it cannot go on.
 */
bool loop_run(struct loop *l, struct span duration);

#endif
