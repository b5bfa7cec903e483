/* One strategy against the daemon, held to the defence's two promises. */
#ifndef TOOLS_SIM_SEARCH_BOUT_H
#define TOOLS_SIM_SEARCH_BOUT_H

#include "tools/sim/search_strategy.h"
#include "tools/sim/testbed.h"

struct bout {
	double peak; /* The true error from LEARNT_AT on, in ns. */
	double peak_at;
	double slack; /* The least by which the bound exceeded the true error.
		       */
	double slack_at;
};

/* With @trace, the log and a line a second go to stderr. */
struct bout bout_play(const struct strategy *s, enum method method, bool trace);

/* What the error stays within while a path is untouched, in ns. */
double bout_promised_error(const struct strategy *s);

bool bout_breaks_a_promise(const struct bout *b, const struct strategy *s);

#endif
