/* What a judged round teaches the baselines. */
#ifndef DEFENCE_UPKEEP_H
#define DEFENCE_UPKEEP_H

#include "defence/evidence.h"
#include "defence/verdict.h"

struct lesson {
	const struct readings *readings;
	const struct finding *finding;
	const struct evidence *evidence;
	const struct verdict *verdict; /* On the path in question. */
	double seconds;		       /* Since its last lesson. */
};

/* For path @index, of which both legs came. @baselines are all the paths'. */
enum baseline_change upkeep_baseline(struct baseline *baselines,
				     unsigned int index,
				     const struct lesson *l);

#endif
