/* A line on standard error, if that is a terminal and the work is slow. */
#ifndef PATHS_PROGRESS_H
#define PATHS_PROGRESS_H

#include <stdbool.h>

struct progress {
	bool enabled;
	bool visible;
	double next_update; /* Monotonic seconds. */
};

struct progress progress_start(void);
void progress_show(struct progress *progress, const char *task, int done,
		   int total);
void progress_erase(struct progress *progress);

#endif
