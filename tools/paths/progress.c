#include "tools/paths/progress.h"

#include <stdio.h>
#include <time.h>
#include <unistd.h>

#define QUIET_SECONDS 0.25
#define UPDATE_SECONDS 0.1
#define ERASE_LINE "\r\033[K"

static double now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec + time.tv_nsec * 1e-9;
}

struct progress progress_start(void)
{
	return (struct progress){ .enabled = isatty(STDERR_FILENO),
				  .next_update = now() + QUIET_SECONDS };
}

void progress_show(struct progress *progress, const char *task, int done,
		   int total)
{
	if (!progress->enabled || now() < progress->next_update)
		return;
	fprintf(stderr, ERASE_LINE "%s: %d of %d (%.0f%%)", task, done, total,
		100.0 * done / total);
	progress->visible = true;
	progress->next_update = now() + UPDATE_SECONDS;
}

void progress_erase(struct progress *progress)
{
	if (progress->visible)
		fputs(ERASE_LINE, stderr);
	progress->visible = false;
}
