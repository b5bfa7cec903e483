/* Finds the delayAsymmetry settings under which all paths agree. */
#ifndef TOOLS_STATUS_CALIBRATE_H
#define TOOLS_STATUS_CALIBRATE_H

#include <stdio.h>

#include "tools/status/report.h"

#define CALIBRATION_SAMPLES 41

/* Starts out zeroed, but for the first three members. */
struct calibration {
	const struct log *log;
	/*
	 * Only differences can be measured, so the path on this interface is
	 * taken as right. NULL leaves the choice to @trust.
	 */
	const char *reference_name;
	enum ptpsec_trust trust;

	struct report first;
	size_t reference;
	bool alarmed;
	size_t count;
	/* For each port: down less up, against the reference's. */
	int64_t asymmetry[MAX_PORTS][CALIBRATION_SAMPLES];
	/* And how much longer than usual its round trip was. */
	int64_t padding[MAX_PORTS][CALIBRATION_SAMPLES];
};

/* Up to CALIBRATION_SAMPLES times. False after logging why @r will not do. */
bool calibration_add(struct calibration *c, const struct report *r);

/*
 * After at least one sample. HEALTH_WARNING if the lines come with one;
 * HEALTH_UNKNOWN, after logging why, if there are none.
 */
enum health calibration_print(FILE *out, const struct calibration *c);

#endif
