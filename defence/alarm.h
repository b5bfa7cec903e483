/*
 * Tells an attack on one path from its ordinary outliers. A round above the
 * threshold adds to a score, by more the rarer such rounds have been here; a
 * clean one takes a little off. So an intermittent attack adds up too.
 */
#ifndef DEFENCE_ALARM_H
#define DEFENCE_ALARM_H

#include <stdbool.h>

/* Starts out zeroed. */
struct alarm {
	bool raised;
	double score;
	double quiet_seconds;
	unsigned int pending; /* Outliers since the score was last zero. */
	/* Fading counts of the rounds, and of the outliers that led nowhere. */
	double rounds;
	double outliers;
};

/* @noisy: noise has widened the threshold, so outliers are to be expected. */
void alarm_update(struct alarm *a, bool above, bool noisy, double seconds);

#endif
