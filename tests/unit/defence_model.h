/*
 * A master, a slave with a PI servo, and the paths between them, a round at a
 * time. It knows the true error, which the defence never sees. Times are in
 * seconds and delays in ns.
 */
#ifndef TESTS_UNIT_DEFENCE_MODEL_H
#define TESTS_UNIT_DEFENCE_MODEL_H

#include "ptpsec.h"

#define US 1e3
#define MS 1e6
#define SECOND 1e9

/* Sets of legs. */
#define DOWN_OF(path) (1U << 2 * (path))
#define UP_OF(path) (2U << 2 * (path))
#define BOTH_OF(path) (3U << 2 * (path))
#define EVERY_DOWN 0x5555U
#define EVERY_UP 0xaaaaU
#define EVERY_LEG 0xffffU

#define ATTACK_BEGINS 100
#define ATTACK_ENDS 500
#define FROM_THE_START (-1)
#define FOR_EVER 1e18

struct meddling {
	unsigned int legs;
	double delay;
	double ramp;   /* In ns per second. */
	double jitter; /* The mean of a further, exponential delay. */
	bool drop;
	unsigned int every; /* Only one round in so many. */
	double from;	    /* 0: ATTACK_BEGINS. */
	double until;	    /* 0: ATTACK_ENDS. */
};

enum happening {
	NOTHING,
	MASTER_STEPS,
	MASTER_STEPS_AFTER_SYNC,
	MASTER_CHANGES, /* To one whose paths are @size longer. */
	CARD_RESETS,
	FREQUENCY_STEPS, /* By @size ppb. */
	WARMING_BEGINS,	 /* @size ppb a second. */
	STAMP_IS_LATE,	 /* That of path 0's up leg. */
	PROCESS_STALLS,
	OPERATOR_RELEARNS,
};

struct incident {
	enum happening what;
	double when;
	double size;
};

/* A zero stands for the value in brackets. */
struct scene {
	unsigned int paths;  /* [2] */
	double interval;     /* [1] */
	double duration;     /* [600] */
	double jitter;	     /* Exponential. [20] */
	double queued_share; /* These wait a further 200 us on average. */
	double lost_share;
	double start_offset;   /* [0.1 s] */
	double start_ppb;      /* [20000] */
	double master_jitter;  /* Its servo moves it by this much a round. */
	double sync_lead;      /* Of Sync over the other legs, in intervals. */
	unsigned int up_every; /* Rounds to one Delay_Req. [1] */
	bool no_up_leg;	       /* Path 0 has only an assumed delay. */
	double miscalibration; /* Of path 1's timestamps. */
	double uncertainty;    /* What path 1 admits to. */
	double min_delay;
	bool plain; /* The servo is fed plain PTP. */
	const char *option, *value;
	struct meddling meddlings[4];
	struct incident incidents[3];
	double judged_from; /* [60] */
	double probe_at;    /* [499] */
};

struct outcome {
	double peak_error; /* Of the clock. */
	double rms_error;
	double peak_misjudgement; /* Of the rectified offset. */
	double first_alarm;	  /* FOR_EVER if none. */
	double last_alarm;
	double first_secure;
	unsigned int states; /* As bits. */
	unsigned int bound_breaches;
	struct ptpsec_status probe, last;
	struct ptpsec_path_status probe_paths[MAX_PATHS];
	double probe_error;
	unsigned int log_lines;
	char log[4096]; /* The first of them. */
};

#define PATH_DELAY (10 * US)

/* Set DEFENCE_TRACE in the environment to see every round. */
struct outcome play(const struct scene *scene, uint64_t seed);

#endif
