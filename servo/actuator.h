/*
 * Makes every change to the steered clock, and keeps the record of them.
 * Frequencies are the clock's own, in ppb: positive is faster. Calls that
 * return int give 0 or -errno.
 */
#ifndef SERVO_ACTUATOR_H
#define SERVO_ACTUATOR_H

#include "ptp/instance.h"

struct actuator;

/* Acquires @clock. Logs why it cannot. */
int actuator_create(const struct instance *instance, int clock,
		    struct actuator **out);
void actuator_destroy(struct actuator *a); /* Accepts NULL. */

double actuator_frequency(const struct actuator *a);
/* The smaller of the clock's limit and `max_frequency`. */
double actuator_max_frequency(const struct actuator *a);

int actuator_read(const struct actuator *a, struct instant *reading);
/* All that had been added to the clock when it read @reading. */
struct span actuator_steering(const struct actuator *a, struct instant reading);

int actuator_set_frequency(struct actuator *a, double ppb);
int actuator_step(struct actuator *a, struct span amount);
int actuator_shift_phase(struct actuator *a, struct span amount);

/* A card that was reset reports its old frequency, but no longer applies it. */
int actuator_rewrite_frequency(struct actuator *a);
/* True if another program has set the frequency. The record then follows it. */
bool actuator_was_overruled(struct actuator *a);

/* Has the kernel leap at the system clock's @midnight. A @leap of 0 disarms. */
void actuator_arm_leap(struct actuator *a, int leap, struct instant midnight);

#endif
