#include "defence/journal.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#define CAUSE_SIZE 128

static const char *name_in(const char *const *names, size_t count,
			   unsigned int value)
{
	return value < count ? names[value] : "unknown";
}

const char *ptpsec_state_name(enum ptpsec_state state)
{
	static const char *const names[] = { "STARTING",   "SECURE",
					     "DEGRADED",   "ATTACK",
					     "UNRESOLVED", "HOLDOVER" };

	return name_in(names, ARRAY_SIZE(names), state);
}

const char *ptpsec_mode_name(enum ptpsec_mode mode)
{
	static const char *const names[] = { "off", "detect", "mitigate" };

	return name_in(names, ARRAY_SIZE(names), mode);
}

const char *path_verdict_name(enum path_verdict verdict)
{
	static const char *const names[] = { "LEARNING",     "GOOD",
					     "SILENT",	     "SUSPECT",
					     "DELAYED_DOWN", "DELAYED_UP",
					     "DELAYED_BOTH" };

	return name_in(names, ARRAY_SIZE(names), verdict);
}

static int64_t whole(double ns)
{
	return span_round(ns).ns;
}

/* The verdict, less what comes and goes with a single reading. */
static enum path_verdict lasting(const struct verdict *v)
{
	enum path_verdict verdict = verdict_of(v, true);

	return v->alarm.raised || verdict == PATH_SILENT ? verdict : PATH_GOOD;
}

static void describe(const struct verdict *v, char *text, size_t size)
{
	int64_t down = whole(v->delayed_by[DOWN]),
		up = whole(v->delayed_by[UP]);

	switch (lasting(v)) {
	case PATH_DELAYED_DOWN:
		snprintf(text, size,
			 "master to slave delayed by %" PRId64 " ns", down);
		break;
	case PATH_DELAYED_UP:
		snprintf(text, size,
			 "slave to master delayed by %" PRId64 " ns", up);
		break;
	case PATH_DELAYED_BOTH:
		snprintf(text, size,
			 "master to slave delayed by %" PRId64
			 " ns, slave to master by %" PRId64 " ns",
			 down, up);
		break;
	case PATH_SILENT:
		snprintf(text, size, "no answer%s",
			 verdict_leg_answers(v, DOWN) ? " from slave to master"
			 : verdict_leg_answers(v, UP) ? " from master to slave"
						      : "");
		break;
	default:
		snprintf(text, size, "the path is in order");
	}
}

/* What best explains a new state: attacked, else changed, else silent. */
static unsigned int culprit(const struct journal *j,
			    const struct verdict *verdicts, unsigned int count)
{
	unsigned int best = 0;
	int best_rank = 0;

	for (unsigned int i = 0; i < count; i++) {
		enum path_verdict verdict = lasting(&verdicts[i]);
		int rank = 4 * verdicts[i].alarm.raised +
			   2 * (verdict != j->verdicts[i] &&
				j->verdicts[i] != PATH_LEARNING) +
			   (verdict == PATH_SILENT);

		if (rank > best_rank) {
			best = i;
			best_rank = rank;
		}
	}
	return best;
}

static void log_transition(struct journal *j, enum ptpsec_state state,
			   const struct verdict *verdicts, unsigned int count)
{
	unsigned int path = culprit(j, verdicts, count);
	bool routine = j->state == PTPSEC_STARTING && state == PTPSEC_SECURE;
	char cause[CAUSE_SIZE];

	describe(&verdicts[path], cause, sizeof(cause));
	if (state == PTPSEC_STARTING)
		snprintf(cause, sizeof(cause), "learning the baselines");
	else if (state == PTPSEC_DEGRADED && count == 1 &&
		 lasting(verdicts) == PATH_GOOD)
		snprintf(cause, sizeof(cause), "there is no redundant path");
	log_line(j->log, routine ? LEVEL_NOTICE : LEVEL_WARNING,
		 "ptpsec: %s to %s on %s: %s", ptpsec_state_name(j->state),
		 ptpsec_state_name(state), j->interfaces[path], cause);
	j->state = state;
	j->verdicts[path] = lasting(&verdicts[path]);
}

static void log_path(struct journal *j, unsigned int path,
		     const struct verdict *v)
{
	char cause[CAUSE_SIZE];

	if (j->verdicts[path] != PATH_LEARNING || lasting(v) != PATH_GOOD) {
		if (!log_limit_allows(&j->state_limit, j->now))
			return;
		describe(v, cause, sizeof(cause));
		log_warning(j->log, "ptpsec: %s on %s: %s",
			    ptpsec_state_name(j->state), j->interfaces[path],
			    cause);
	}
	j->verdicts[path] = lasting(v);
}

void journal_state(struct journal *j, enum ptpsec_state state,
		   const struct verdict *verdicts, unsigned int count)
{
	if (state != j->state) {
		if (!log_limit_allows(&j->state_limit, j->now))
			return;
		log_transition(j, state, verdicts, count);
	}
	for (unsigned int i = 0; i < count; i++)
		if (lasting(&verdicts[i]) != j->verdicts[i] &&
		    state != PTPSEC_STARTING)
			log_path(j, i, &verdicts[i]);
}

void journal_baseline(struct journal *j, unsigned int path,
		      enum baseline_change change, double round_trip_before,
		      const struct baseline *b)
{
	if (change == BASELINE_LEARNT)
		log_line(j->log,
			 baseline_padding(b) > 0 ? LEVEL_WARNING : LEVEL_INFO,
			 "ptpsec: baseline of %s learnt: round trip %" PRId64
			 " ns, noise %" PRId64
			 " ns, standing asymmetry %" PRId64 " ns",
			 j->interfaces[path], whole(b->usual.round_trip),
			 whole(baseline_noise(b)),
			 whole(2 * b->usual.standing));
	else if (change != BASELINE_KEPT &&
		 log_limit_allows(&j->baseline_limit, j->now))
		log_warning(
			j->log,
			"ptpsec: baseline of %s %s: round trip from %" PRId64
			" to %" PRId64 " ns",
			j->interfaces[path],
			change == BASELINE_ROSE ? "rose" : "fell",
			whole(round_trip_before), whole(b->usual.round_trip));
}
