/* Steers CLOCK_REALTIME. Units are those of base/host.h; 0 or -errno. */
#ifndef OS_SYSTEM_CLOCK_H
#define OS_SYSTEM_CLOCK_H

#include "base/host.h"
#include "base/log.h"

/* Logs why it cannot be steered. */
int system_clock_acquire(struct clock_abilities *out, const struct log *log);

int system_clock_get_frequency(double *ppb);
int system_clock_set_frequency(double ppb);
int system_clock_step(struct span amount);

/* ADJ_STATUS replaces all flags, so this needs the @leap that is armed. */
int system_clock_mark_synchronized(int leap);
int system_clock_arm_leap(int leap);
int system_clock_set_tai_offset(int seconds);

#endif
