/* The defence's log lines, rationed since an attacker can provoke them. */
#ifndef DEFENCE_JOURNAL_H
#define DEFENCE_JOURNAL_H

#include "defence/verdict.h"

/* Starts out zeroed, but for @log. */
struct journal {
	const struct log *log;
	const char *interfaces[MAX_PATHS];
	struct instant now; /* Any time that never jumps. */
	struct log_limit state_limit;
	struct log_limit baseline_limit;
	/* What the reader of the log believes. */
	enum ptpsec_state state;
	enum path_verdict verdicts[MAX_PATHS];
};

/*
 * Call after every round: a change that the ration held back is logged as soon
 * as it allows, so the last line is never wrong for long.
 */
void journal_state(struct journal *j, enum ptpsec_state state,
		   const struct verdict *verdicts, unsigned int count);

void journal_baseline(struct journal *j, unsigned int path,
		      enum baseline_change change, double round_trip_before,
		      const struct baseline *b);

#endif
