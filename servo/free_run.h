/* The master's rate over that of a clock that is left alone. */
#ifndef SERVO_FREE_RUN_H
#define SERVO_FREE_RUN_H

#include "base/time.h"

/* Starts out zeroed. */
struct free_run {
	uint64_t samples; /* From the first on. */
	struct instant first_local;
	struct instant first_master;
};

/* True once in @intervals samples, with the @ratio measured over them. */
bool free_run_add(struct free_run *f, uint64_t intervals, struct instant local,
		  struct instant master, double *ratio);

#endif
