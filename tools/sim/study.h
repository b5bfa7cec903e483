/* A scenario over all its variants and many seeds: the worst of each figure. */
#ifndef TOOLS_SIM_STUDY_H
#define TOOLS_SIM_STUDY_H

#include "tools/sim/trial.h"

enum miss {
	MISS_LOCK = 1 << 0,
	MISS_ERROR = 1 << 1,
	MISS_ALARM = 1 << 2,
	MISS_FALSE_ALARM = 1 << 3,
	MISS_RECOVERY = 1 << 4,
	MISS_STATE = 1 << 5,
	MISS_BOUND = 1 << 6,
};

struct plan {
	uint64_t first_seed;
	uint64_t seeds;
	unsigned int methods; /* Bit n: method n is run. */
	double duration;      /* In place of the scenario's, unless 0. */
	bool keep_traces;
	bool echo_log; /* That of the worst run. */
};

struct study {
	const char *name;
	unsigned int methods; /* Those of the plan that apply. */
	struct outcome worst[METHODS];
	unsigned int misses; /* enum miss, by METHOD_PTPSEC in any run. */

	/*
	 * The worst run of METHOD_PTPSEC, or else of the last method: one that
	 * missed, and of those the one with the highest peak.
	 */
	struct scenario scenario;
	uint64_t seed;
	struct trace traces[METHODS];
};

/* Whether every variant of @source is valid. Logs why one is not. */
bool study_check(const struct scenario_source *source, const struct plan *plan,
		 const struct log *log);

/* False after logging the cause. Release @out either way. */
bool study_run(const struct scenario_source *source, const struct plan *plan,
	       const struct log *log, struct study *out);
void study_release(struct study *s);

static inline bool study_has(const struct study *s, enum method method)
{
	return s->methods & (1U << method);
}

/* The enum miss bits of one run. */
unsigned int outcome_misses(const struct outcome *o,
			    const struct expectation *expect);

#endif
