/* One run: read the map, plan, write, and tell the user of any trouble. */
#ifndef PATHS_JOB_H
#define PATHS_JOB_H

#include "tools/paths/history.h"
#include "tools/paths/options.h"

/*
 * @history is NULL, or the plan to stay close to. It becomes the new plan once
 * that has been written.
 */
enum status job_run(const struct options *options, struct history *history);

#endif
