/*
 * The recent past, for looking back. A delay that creeps in is followed by the
 * oscillator model, so no prediction denies it. But it leaves a bend in the
 * history of the readings that it touched, and none in the others'.
 */
#ifndef DEFENCE_HINDSIGHT_H
#define DEFENCE_HINDSIGHT_H

#include "defence/edges.h"

#define HINDSIGHT_MOMENTS 64

struct moment {
	struct instant at;
	struct oscillator oscillator; /* Before it heard of this moment. */
	struct edges edges;
	struct point paths[MAX_PATHS];
	double excess[DIRECTIONS]; /* What the edges were found to carry. */
};

/* Starts out zeroed. */
struct hindsight {
	struct moment moments[HINDSIGHT_MOMENTS];
	unsigned int first;
	unsigned int count;
};

struct bend {
	/* The sharpest change of slope, in sigmas squared. */
	double size;
	const struct moment *before; /* NULL if @size is 0. */
};

/* Keeps the round if one is due, for the caller to add its excess; or NULL. */
struct moment *hindsight_keep(struct hindsight *h, const struct readings *r,
			      const struct oscillator *o);

void hindsight_forget(struct hindsight *h);

/* Has most of the gap opened too lately to show as a bend? */
bool hindsight_gap_is_new(const struct hindsight *h);

/* The gap opened at one stroke, and has kept its width since. */
bool hindsight_gap_only_jumped(const struct hindsight *h);

/* In the history of the point at @place between the edges. */
struct bend hindsight_bend_between(const struct hindsight *h, double place);
struct bend hindsight_bend_of_width(const struct hindsight *h);
struct bend hindsight_bend_of_path(const struct hindsight *h,
				   unsigned int path);

#endif
