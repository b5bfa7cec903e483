/*
 * The defence: a round's timestamps in; asymmetry, verdict and rectified offset
 * out. It knows nothing of messages.
 *
 * Local times here are *raw*: the steered clock's reading with all our own
 * steering taken out, so they follow the free-running oscillator. Raw time may
 * be decades away from the master's. `steering` turns it back:
 *
 *	the clock's offset = (raw time - master's time) + steering
 *
 * Offsets are positive when the local clock is ahead.
 */
#ifndef PTPSEC_H
#define PTPSEC_H

#include "base/log.h"
#include "base/time.h"
#include "config.h"

/* Path 0 carries ordinary PTP; path i is the i-th redundant port. */
#define MAX_PATHS (1 + MAX_REDUNDANT_PORTS)

/* The bound while nothing limits the offset on one side. */
#define BOUND_UNKNOWN INT64_MAX

/* The values of both enums are those in management messages. */
enum ptpsec_state {
	PTPSEC_STARTING,
	PTPSEC_SECURE,
	PTPSEC_DEGRADED,
	PTPSEC_ATTACK,
	PTPSEC_UNRESOLVED,
	PTPSEC_HOLDOVER,
};

enum path_verdict {
	PATH_LEARNING,
	PATH_GOOD,
	PATH_SILENT,
	PATH_SUSPECT,
	PATH_DELAYED_DOWN, /* From master to slave. */
	PATH_DELAYED_UP,
	PATH_DELAYED_BOTH,
};

/* One direction of one path, as one packet travelled it. */
struct leg {
	/* False if none was due, as when Sync outpaces Delay_Req. */
	bool expected;
	bool measured;
	/* Raw: when it arrived here or left here. */
	struct instant at;
	/*
	 * Receive time minus send time, less correction fields, with
	 * delayAsymmetry applied: delay + raw offset going down, and
	 * delay - raw offset going up.
	 */
	struct span transit;
};

struct path_sample {
	struct leg down;
	struct leg up;
	/* The most that cross-timestamping at both ends added to a leg. */
	struct span uncertainty;
};

struct round {
	struct instant now;   /* Raw: when the round was closed. */
	struct span steering; /* At that moment. */
	struct span interval; /* The usual time between rounds. */
	/*
	 * What plain PTP takes for path 0's delay, if it has a figure. An
	 * attacker can inflate it, so it serves only a path 0 that has never
	 * had an up leg: peer delay, or none, with a master that knows no
	 * PTPsec.
	 */
	bool has_assumed_delay;
	struct span assumed_delay;
	struct path_sample paths[MAX_PATHS];
};

struct ptpsec_status {
	enum ptpsec_state state;
	enum ptpsec_mode mode;
	struct span asymmetry; /* Of path 0; positive if Sync is the slower. */
	struct span reported;
	struct span rectified;
	struct span bound;
	struct span threshold;
	unsigned int paths_answering;
	unsigned int paths_configured;
	uint64_t attacks_detected;
	/* The clock fills these in. */
	bool is_master;
	unsigned int slaves_served;
};

struct ptpsec_path_status {
	enum path_verdict verdict;
	/* Against the best other evidence; positive if down is the slower. */
	struct span asymmetry;
	/* Its usual difference from the other paths, which baselines hide. */
	struct span standing_asymmetry;
	/* Down path 0 and up this one; up path 0 and down this one. */
	struct span round_trip_sync;
	struct span round_trip_delay_req;
	struct span excess_down;
	struct span excess_up;
	struct span noise;
	uint64_t rounds_answered;
	uint64_t rounds_lost;
	uint64_t suspect_readings;
};

struct ptpsec;

/* For 1 to MAX_PATHS @paths. It logs each change of state. NULL: no memory. */
struct ptpsec *ptpsec_create(const struct config *config, const struct log *log,
			     unsigned int paths);
void ptpsec_destroy(struct ptpsec *p); /* Accepts NULL. */

/* @interface must outlive @p. Called for each path before the first round. */
void ptpsec_set_path(struct ptpsec *p, unsigned int path, const char *interface,
		     struct span min_delay);

/*
 * Judges one round; rounds keep coming when nothing answers. True if @offset is
 * fit for the servo: the clock's offset at round->now.
 */
bool ptpsec_judge(struct ptpsec *p, const struct round *round,
		  struct span *offset);

/*
 * Raw time has jumped by an unknown amount: we stepped the clock, which lands
 * microseconds off, or its card was reset. Baselines and the rate still hold.
 */
void ptpsec_time_jumped(struct ptpsec *p);

/* The master is now another clock, or path 0 another port. */
void ptpsec_master_changed(struct ptpsec *p);

/* The operator's command to learn the baselines again. */
void ptpsec_relearn(struct ptpsec *p);

/* As of the last round, with the bound grown to @now and @steering. */
void ptpsec_status(const struct ptpsec *p, struct instant now,
		   struct span steering, struct ptpsec_status *out);
void ptpsec_path_status(const struct ptpsec *p, unsigned int path,
			struct ptpsec_path_status *out);

/* "SECURE", "mitigate", "DELAYED_DOWN"; "unknown" for any other value. */
const char *ptpsec_state_name(enum ptpsec_state state);
const char *ptpsec_mode_name(enum ptpsec_mode mode);
const char *path_verdict_name(enum path_verdict verdict);

#endif
