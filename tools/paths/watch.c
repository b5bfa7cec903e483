/*
 * Polls rather than asks inotify, which misses a change made over NFS or by
 * swapping a symbolic link further up the path.
 */
#include "tools/paths/watch.h"

#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "tools/paths/job.h"

#define POLL_MICROSECONDS 100000

static struct stat look_at(const char *path)
{
	struct stat status;

	if (stat(path, &status))
		memset(&status, 0, sizeof(status));
	return status;
}

static bool is_unchanged(const struct stat *a, const struct stat *b)
{
	return a->st_dev == b->st_dev && a->st_ino == b->st_ino &&
	       a->st_size == b->st_size &&
	       a->st_ctim.tv_sec == b->st_ctim.tv_sec &&
	       a->st_ctim.tv_nsec == b->st_ctim.tv_nsec;
}

/* A file that is still being written would look like a smaller network. */
static struct stat wait_for_settled_change(const char *path,
					   const struct stat *planned)
{
	struct stat previous, current = *planned;

	do {
		previous = current;
		usleep(POLL_MICROSECONDS);
		current = look_at(path);
	} while (is_unchanged(&current, planned) ||
		 !is_unchanged(&current, &previous));
	return current;
}

enum status watch(const struct options *options)
{
	struct stat planned = look_at(options->map_path);
	struct history history = { 0 };
	enum status status = job_run(options, &history);

	if (status == STATUS_TROUBLE)
		return status;
	for (;;) {
		fprintf(stderr, PROGRAM ": %s %s\n",
			status == STATUS_TROUBLE ? "kept the last plan in"
						 : "wrote",
			options->output_path);
		planned = wait_for_settled_change(options->map_path, &planned);
		status = job_run(options, &history);
	}
}
