/*
 * What is usual on one path: its round trip, the noise on that, and how its
 * two-way offset stands to the other paths'. Together they give each leg's
 * usual delay. All in ns.
 *
 * The round trip does not depend on the offset, so what an attacker does to
 * other paths cannot change what is learnt about it here.
 */
#ifndef DEFENCE_BASELINE_H
#define DEFENCE_BASELINE_H

#include <stdbool.h>

#define BASELINE_SAMPLES 24

/* A round trip this many sigmas from the usual is not noise. */
#define NOISE_SIGMAS 4.5

/* What an unsure rate may add to legs that were not simultaneous. */
struct blur {
	double size;
	double harmless; /* What the noise would hide. */
};

/* One round in which both legs were measured. */
struct baseline_sample {
	double round_trip;
	/* The path's two-way offset less the one that was decided on. */
	double difference;
	/* The greatest @difference that calibration and noise can explain. */
	double explicable;
	/* Another path, whose baseline never rose, was at that baseline. */
	bool witnessed;
	struct blur blur;
	double seconds; /* Since the last sample. */
};

struct usual {
	double round_trip;
	double standing; /* The usual difference from the other paths. */
};

/* Starts out zeroed. */
struct baseline {
	bool known; /* There is a figure, if only from one sample. */
	bool learnt;
	bool accept_difference; /* The operator vouches for it. */
	struct usual usual;
	/* As before any rise, which may have been an attacker's padding. */
	struct usual lowest;
	double learnt_noise;
	/* The asymmetry that the evidence has held against the path. */
	double outvoted_by;
	bool convicted;

	double jitter_variance; /* Of the round trip, from one to the next. */
	double wander_variance; /* Of the round trip, about the usual. */
	unsigned int noise_samples;
	double last_excess;

	/* Since learning began, or since the path left its usual. */
	double round_trips[BASELINE_SAMPLES];
	double differences[BASELINE_SAMPLES];
	unsigned int samples;
	unsigned int sharp_samples; /* While learning: since a blurred one. */
	double worst_blur;	    /* Among those. */
	double blurred_seconds;
	int side; /* Which way it left. */
	double witnessed_seconds;
};

enum baseline_change {
	BASELINE_KEPT,
	BASELINE_LEARNT,
	BASELINE_FELL,
	BASELINE_ROSE,
};

enum baseline_change baseline_update(struct baseline *b,
				     const struct baseline_sample *sample);

/* Learns anew. If @by_operator, any standing difference is accepted. */
void baseline_restart(struct baseline *b, bool by_operator);

/* The standard deviation of the round trip; generous while samples are few. */
double baseline_noise(const struct baseline *b);

/* How far below its usual delay either leg might be able to go. */
double baseline_padding(const struct baseline *b);

#endif
