/*
 * Finds the offset when no path is at its baseline. It still lies between the
 * highest up reading and the lowest down reading; where those leave a gap, the
 * oscillator says which of them, if either, is true.
 */
#ifndef DEFENCE_GAP_H
#define DEFENCE_GAP_H

#include "defence/finding.h"

/* Starts out zeroed. */
struct gap {
	bool open;
	double width;
	double place;		  /* Of the last offset in it, from 0 to 1. */
	unsigned int refutals;	  /* Of the prediction, in a row. */
	unsigned int unconfirmed; /* Rounds in a row. */
};

/* The legs of the paths in @ignored, as bits, are left out. */
struct finding gap_resolve(struct gap *g, const struct readings *r,
			   unsigned int ignored,
			   const struct prediction *expected);

/* The width of the gap in sigmas; infinite if a direction is missing. */
double gap_sigmas(const struct readings *r);

#endif
