/* One run of a scenario, measured against the truth. */
#ifndef TOOLS_SIM_TRIAL_H
#define TOOLS_SIM_TRIAL_H

#include "tools/sim/testbed.h"
#include "tools/sim/world/memory.h"

/*
 * Errors are in ns, and count once the slave has locked and `settle` has
 * passed. In every figure, more is worse; NAN means that it does not apply, and
 * INFINITY "never".
 */
struct outcome {
	double peak;
	double rms;
	/*
	 * The round of the alarm, 1 being the first with an asymmetry above the
	 * threshold after the lock. 0 if the alarm came earlier still.
	 */
	double alarm_round;
	double false_alarms; /* Raised while no attack was on or just over. */
	double recovery;     /* Seconds from the last attack's end to SECURE. */
	double bound_use;    /* The largest true error over the bound. */
	unsigned int states; /* Bit n: state n was seen after settling. */
	uint64_t attacks_felt; /* Bit n: attack n hit a packet. */
};

struct trace_row {
	double time;
	double error;
	struct ptpsec_status status;
};

/* A row per Sync interval. Starts out zeroed; free() its rows.items. */
struct trace {
	VECTOR(struct trace_row) rows;
	struct outcome outcome;
};

struct trial {
	const struct scenario *scenario;
	enum method method;
	uint64_t seed;
	bool echo_log;
	struct trace *trace; /* May be NULL. */
};

/* False after the daemons have said on stderr why they cannot start. */
bool trial_run(const struct trial *trial, struct outcome *out);

bool is_alarm(enum ptpsec_state state);

/* The paper's formula needs a redundant path. */
bool method_applies(enum method method, const struct scenario *s);
const char *method_name(enum method method);

#endif
