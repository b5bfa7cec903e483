/*
 * The record of what has been added to a clock, looked up by the clock's own
 * reading. A clock with frequency f runs at (1 + f) times its raw rate.
 */
#ifndef SERVO_STEERING_H
#define SERVO_STEERING_H

#include "base/time.h"

/* The latest 256 adjustments, and the stretch before them. */
#define STEERING_STRETCHES 257

/* A stretch of constant frequency. */
struct stretch {
	struct instant start;
	struct span added; /* By @start. */
	double fraction;   /* Of a ns, beyond @added. */
	double frequency;  /* ppb */
};

struct steering {
	struct stretch stretches[STEERING_STRETCHES];
	unsigned int newest;
	unsigned int count;
};

/* Nothing has been added at @reading. Frequencies are above -10^9 ppb. */
void steering_start(struct steering *s, struct instant reading, double ppb);

void steering_note_frequency(struct steering *s, struct instant reading,
			     double ppb);
/* The clock read @reading just before. Earlier readings stay valid. */
void steering_note_phase(struct steering *s, struct instant reading,
			 struct span amount);
/* Earlier readings become meaningless. */
void steering_note_step(struct steering *s, struct span amount);

double steering_frequency(const struct steering *s);
struct span steering_at(const struct steering *s, struct instant reading);

#endif
