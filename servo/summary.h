/* Statistics for log lines that condense a number of samples. */
#ifndef SERVO_SUMMARY_H
#define SERVO_SUMMARY_H

#include <stdint.h>

/* Starts out zeroed. Every statistic of no samples is 0. */
struct summary {
	uint64_t count;
	double mean;
	double peak;	/* The largest absolute value. */
	double scatter; /* The sum of squared distances from the mean. */
};

void summary_add(struct summary *s, double value);
double summary_rms(const struct summary *s);
double summary_deviation(const struct summary *s); /* Of the population. */

/*
 * How many samples, one every 2^@log_interval s, make up a period of
 * 2^@log_period s. At least 1.
 */
uint64_t samples_per_period(int64_t log_period, int64_t log_interval);

#endif
