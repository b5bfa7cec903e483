#include "tools/paths/output.h"

#include <errno.h>
#include <limits.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "tools/paths/alloc.h"

#define NEW_FILE_MODE 0666

/* Static, for the signal handler. */
static char draft_path[PATH_MAX];
static volatile sig_atomic_t draft_exists;

void output_remove_draft(void)
{
	if (draft_exists)
		unlink(draft_path);
	draft_exists = false;
}

static int cannot_write(const struct output *output, struct problem *problem)
{
	return problem_set(problem, 0, "cannot write %s: %s", output->name,
			   strerror(errno));
}

static mode_t mode_for_new_file(void)
{
	mode_t mask = umask(0);

	umask(mask);
	return NEW_FILE_MODE & ~mask;
}

/* Beside the target, since rename() cannot cross file systems. */
static FILE *open_draft(const char *target, mode_t mode)
{
	int fd;

	if (snprintf(draft_path, sizeof(draft_path), "%s.XXXXXX", target) >=
	    (int)sizeof(draft_path)) {
		errno = ENAMETOOLONG;
		return NULL;
	}
	fd = mkstemp(draft_path);
	if (fd < 0)
		return NULL;
	draft_exists = true;
	fchmod(fd, mode);
	return must(fdopen(fd, "w"));
}

static int open_file(struct output *output, const char *path,
		     struct problem *problem)
{
	struct stat old;
	bool exists = !stat(path, &old);

	if (exists && !S_ISREG(old.st_mode)) {
		output->stream = fopen(path, "w");
	} else {
		output->target = exists ? realpath(path, NULL) : strdup(path);
		if (output->target)
			output->stream =
				open_draft(output->target,
					   exists ? old.st_mode & ACCESSPERMS
						  : mode_for_new_file());
	}
	if (output->stream)
		return 0;
	cannot_write(output, problem);
	free(output->target);
	return -1;
}

int output_open(struct output *output, const char *path,
		struct problem *problem)
{
	*output = (struct output){ .name = path ? path : "standard output" };
	if (path)
		return open_file(output, path, problem);
	if (isatty(STDOUT_FILENO) && isatty(STDERR_FILENO))
		output->stream = tmpfile();
	output->spooled = output->stream != NULL;
	if (!output->spooled)
		output->stream = stdout;
	return 0;
}

void output_abandon(struct output *output)
{
	if (output->stream != stdout)
		fclose(output->stream);
	output_remove_draft();
	free(output->target);
}

static bool flush(FILE *stream)
{
	return !fflush(stream) && !ferror(stream);
}

static bool unspool(FILE *spool)
{
	char block[BUFSIZ];
	size_t size;

	rewind(spool);
	while ((size = fread(block, 1, sizeof(block), spool)))
		fwrite(block, 1, size, stdout);
	return flush(stdout);
}

static bool deliver(const struct output *output)
{
	if (!flush(output->stream))
		return false;
	if (output->spooled)
		return unspool(output->stream);
	if (!output->target)
		return true;
	if (fsync(fileno(output->stream)) || rename(draft_path, output->target))
		return false;
	draft_exists = false;
	return true;
}

int output_commit(struct output *output, struct problem *problem)
{
	int result = deliver(output) ? 0 : cannot_write(output, problem);

	output_abandon(output);
	return result;
}
