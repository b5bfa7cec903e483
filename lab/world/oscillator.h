/*
 * An emulated clock: a piecewise linear function of true time, in memory that
 * several processes share. It takes no lock, since tests stop and kill them.
 */
#ifndef LAB_WORLD_OSCILLATOR_H
#define LAB_WORLD_OSCILLATOR_H

#include <stdatomic.h>
#include <stdint.h>

#define OSCILLATOR_HISTORY 256

/* One linear piece. Rates are in ppb, and positive is faster. */
struct stretch {
	int64_t since;
	int64_t offset;
	double drift;
	double steering;
	uint32_t previous;
};

/* All zeros is a clock that shows true time. */
struct oscillator {
	_Atomic uint32_t current;
	_Atomic uint32_t allocated;
	struct stretch history[OSCILLATOR_HISTORY];
};

/* The reading at the true @instant, which may lie before the last changes. */
int64_t oscillator_read(const struct oscillator *clock, int64_t instant);

void oscillator_step(struct oscillator *clock, int64_t ns);
void oscillator_set(struct oscillator *clock, int64_t reading);

/* The correction that software asks for, and the crystal's own error. */
void oscillator_steer(struct oscillator *clock, double ppb);
void oscillator_set_drift(struct oscillator *clock, double ppb);

#endif
