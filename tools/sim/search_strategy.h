/* A network, and what an attacker does on it. Delays are in ns, times in s. */
#ifndef TOOLS_SIM_SEARCH_STRATEGY_H
#define TOOLS_SIM_SEARCH_STRATEGY_H

#include <stdio.h>

#include "base/log.h"
#include "base/rng.h"

#define MOST_MOVES 6
#define MOST_SEARCHED_PATHS 4
#define NO_PATH (-1)

/* By then the slave has locked and learnt its baselines. */
#define LEARNT_AT 60.0
#define RUN_LENGTH 400.0

enum tactic {
	TACTIC_STEP,
	TACTIC_RAMP,   /* By @size each @pace. */
	TACTIC_CURVE,  /* Starts without a kink, and reaches @size at @pace. */
	TACTIC_WAVE,   /* With a period of @pace. */
	TACTIC_NOISE,  /* Exponential; its mean grows to @size at @pace. */
	TACTIC_BURSTS, /* For @share of each @pace. */
	TACTIC_DROP,   /* @share of the packets. */
	TACTIC_SEESAW, /* Pads both ways for @pace, then tilts to its legs. */
	/* These watch the victim. */
	TACTIC_CREEP,  /* Ramps while unsuspected, and else backs off. */
	TACTIC_DODGE,  /* Rests for @pace whenever it is suspected. */
	TACTIC_CLIMB,  /* Keeps each change that makes the true error grow. */
	TACTIC_PUMP,   /* Pushes the way in which the clock is already off. */
	TACTIC_AMBUSH, /* Strikes for @pace after the victim was not SECURE. */
	TACTICS
};

enum feature {
	FEATURE_PEER_DELAY, /* The standard exchange rules it out. */
	FEATURE_STANDARD_EXCHANGE,
	FEATURE_SEPARATE_CARDS,
	FEATURE_MAY_BE_MASTER,
	FEATURE_MIN_DELAY, /* Set to the true delay, for the tightest bound. */
	FEATURE_FAST_SYNC, /* Four to each Delay_Req. */
	FEATURE_WARMING,   /* By 800 ppb over the run. */
	FEATURE_LOSSY,	   /* Every path loses 2 % of its packets by itself. */
	FEATURE_BUSY, /* 2 us of jitter, and 1 % of packets queue for 200 us. */
	FEATURES
};

struct move {
	enum tactic tactic;
	unsigned int legs;     /* Bit 2p is path p down, and the next is up. */
	unsigned int messages; /* See SIM_TYPE(). */
	double from;
	double until;
	double size;
	double pace;
	double share;
};

struct strategy {
	unsigned int seed;
	unsigned int paths;
	/* If there is such a path, no move starts before LEARNT_AT. */
	int untouched;
	unsigned int features; /* As bits. */
	unsigned int move_count;
	struct move moves[MOST_MOVES];
};

static inline bool strategy_has(const struct strategy *s, enum feature feature)
{
	return s->features >> feature & 1;
}

struct strategy strategy_invent(struct rng *rng, bool spare_a_path);
void strategy_mutate(struct strategy *s, struct rng *rng);
void strategy_remove_move(struct strategy *s, unsigned int index);

/* The text form, which strategy_parse() reads back exactly. */
void strategy_print(const struct strategy *s, FILE *out);

/* Cuts up @text. False after logging @name, the line and the cause. */
bool strategy_parse(char *text, const char *name, const struct log *log,
		    struct strategy *out);

#endif
