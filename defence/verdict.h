/* What each round says of one path: is it answering, and is it attacked? */
#ifndef DEFENCE_VERDICT_H
#define DEFENCE_VERDICT_H

#include "defence/alarm.h"
#include "defence/finding.h"

/* Starts out zeroed. Times are in ns. */
struct verdict {
	struct alarm alarm;
	bool heard[DIRECTIONS];		 /* Ever. */
	unsigned int misses[DIRECTIONS]; /* In a row. */
	double excess[DIRECTIONS];	 /* Of the last packet each way. */
	double asymmetry;
	double threshold;
	bool suspect;
	bool was_clean;		     /* When both legs last came. */
	unsigned int suspect_rounds; /* In a row. */
	/* What the last round above the threshold showed. */
	enum path_verdict delayed;
	double delayed_by[DIRECTIONS];

	uint64_t rounds_answered;
	uint64_t rounds_lost;
	uint64_t suspect_readings;
};

/* Notes which legs came. */
void verdict_count(struct verdict *v, const struct path_sample *sample);

/* Holds path @index against @f. @threshold is the configured one. */
void verdict_judge(struct verdict *v, const struct readings *r,
		   unsigned int index, const struct finding *f,
		   double threshold, double seconds);

bool verdict_leg_answers(const struct verdict *v, enum direction direction);
bool verdict_answers(const struct verdict *v); /* Both legs do. */
enum path_verdict verdict_of(const struct verdict *v, bool learnt);

#endif
