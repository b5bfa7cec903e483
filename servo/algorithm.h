/* What servo.c and the algorithms behind it know of one another. */
#ifndef SERVO_ALGORITHM_H
#define SERVO_ALGORITHM_H

#include "servo/servo.h"

struct servo {
	const struct servo_algorithm *algorithm;
	void *memory; /* The algorithm's own. Zeroed at each restart. */
	const struct config *config;
	const struct host *host;
	double interval; /* Seconds between samples. */
	double max_frequency;
	/* In ns; 0 is off. */
	double step_threshold;
	double first_step_threshold; /* Off once the servo has acted. */
	double stable_threshold;
	int64_t calm_samples; /* In a row, below @stable_threshold. */
};

struct servo_algorithm {
	size_t memory_size;
	/* @out arrives unlocked, at the frequency in force and ratio 1. */
	void (*sample)(struct servo *s, const struct servo_input *in,
		       struct servo_output *out);
	/* May be NULL. */
	void (*shift_master)(struct servo *s, struct span amount);
};

extern const struct servo_algorithm pi_algorithm;
extern const struct servo_algorithm linreg_algorithm;
extern const struct servo_algorithm nullf_algorithm;
extern const struct servo_algorithm exporter_algorithm;

/* The step rule, for an offset in ns. */
bool servo_should_step(const struct servo *s, double offset);

double servo_limit(const struct servo *s, double frequency);

/* Of a clock that needs a correction of @drift, and gets @frequency. */
double servo_rate_ratio(double drift, double frequency);

/*
 * How much the offset has grown since it was measured, if the oscillator needs
 * a correction of @drift. A Follow_Up or a round may end long after its Sync,
 * and to act on the old offset would add that dead time to the loop.
 */
struct span servo_growth(const struct servo_input *in, double drift);

#endif
