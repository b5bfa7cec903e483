#include "tools/status/replace.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

/* The collector is another user, and there is nothing secret in a report. */
#define READABLE_BY_ALL 0644

/* Closes @fd. */
static int write_all(int fd, const char *bytes, size_t length)
{
	int error = 0;

	while (length) {
		ssize_t count = write(fd, bytes, length);

		if (count < 0) {
			error = -errno;
			break;
		}
		bytes += count;
		length -= count;
	}
	if (close(fd) && !error)
		error = -errno;
	return error;
}

static int write_through(const char *path, const char *bytes, size_t length)
{
	int fd = open(path, O_WRONLY | O_NOCTTY | O_TRUNC);

	return fd < 0 ? -errno : write_all(fd, bytes, length);
}

static int swap_in(const char *path, mode_t mode, const char *bytes,
		   size_t length)
{
	char draft[PATH_MAX];
	int error;
	int fd;

	/* The textfile collector reads only names that end in ".prom". */
	if (snprintf(draft, sizeof(draft), "%s.XXXXXX", path) >= PATH_MAX)
		return -ENAMETOOLONG;
	fd = mkstemp(draft);
	if (fd < 0)
		return -errno;
	error = write_all(fd, bytes, length);
	if (!error && (chmod(draft, mode) || rename(draft, path)))
		error = -errno;
	if (error)
		unlink(draft);
	return error;
}

int replace_file(const char *path, const char *bytes, size_t length)
{
	char target[PATH_MAX];
	struct stat old;

	if (stat(path, &old))
		return swap_in(path, READABLE_BY_ALL, bytes, length);
	/* A symbolic link stays one. */
	if (!S_ISREG(old.st_mode) || !realpath(path, target))
		return write_through(path, bytes, length);
	return swap_in(target, old.st_mode & ACCESSPERMS, bytes, length);
}
