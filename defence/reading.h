/*
 * A round, turned into readings of the raw offset at one instant. Added delay
 * can only raise a down leg's reading and lower an up leg's.
 *
 * Values are in ns. Offsets count from an anchor, so that they fit a double.
 */
#ifndef DEFENCE_READING_H
#define DEFENCE_READING_H

#include <math.h>

#include "defence/baseline.h"
#include "defence/oscillator.h"
#include "ptpsec.h"

enum direction {
	DOWN,
	UP,
	DIRECTIONS
};

/* The way in which delay moves a reading. */
static inline int direction_sign(enum direction direction)
{
	return direction == DOWN ? 1 : -1;
}

/* Sets of paths are bits. */
static inline bool has_path(unsigned int set, unsigned int path)
{
	return set >> path & 1;
}

struct leg_reading {
	bool measured;
	bool usable; /* Measured, on a path with a baseline. */
	struct instant at;
	double age;	     /* Seconds before the readings' instant. */
	double causal_limit; /* At the leg's own time. */
	double transit;	     /* These two, as if at the readings' instant. */
	double offset;
	double sigma;
};

/* How a round trip compares with the path's baseline. */
enum trip {
	TRIP_UNKNOWN, /* A leg is missing. */
	TRIP_USUAL,
	TRIP_LONG,
	TRIP_SHORT,
};

struct path_reading {
	struct leg_reading legs[DIRECTIONS];
	bool assumed;	/* The up leg is made up from plain PTP's delay. */
	bool answers;	/* So a leg that this round lacks will soon be back. */
	bool was_clean; /* When both its legs last came. */
	bool outvoted;	/* In earlier rounds. */
	bool noise_known;
	bool learnt;
	double noise;	/* Of the round trip. */
	double padding; /* See baseline_padding(). */
	/* Of cross-timestamps; it moves both readings alike. */
	double uncertainty;

	enum trip trip;
	/* The rest holds only if @trip is known. */
	double round_trip;
	double excess;
	double excess_sigma;
	double offset; /* The mean of the two legs'. */
	double sigma;
	double age;
};

/*
 * Cross-timestamps are rarely off by as much as their hard limit, and a
 * baseline takes out the steady part of their error.
 */
static inline double with_uncertainty(double sigma,
				      const struct path_reading *path)
{
	return hypot(sigma, path->uncertainty / (path->learnt ? 32 : 4));
}

struct readings {
	struct instant at; /* That of the last leg. */
	bool any;
	/* So a direction that this round lacks will soon be back. */
	bool both_directions_answer;
	struct blur blur;
	double rate; /* What carried the legs to @at. */
	unsigned int count;
	struct path_reading paths[MAX_PATHS];
};

/* What the caller knows beforehand. */
struct reading_context {
	struct span anchor;
	unsigned int count;
	const struct baseline *baselines;
	const struct span *min_delays;
	const struct oscillator *oscillator;
};

/* Every leg of @round that is marked as measured is taken. */
void readings_take(struct readings *r, const struct round *round,
		   const struct reading_context *context, bool assumed);

#endif
