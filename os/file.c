#include "os/file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* One buffer that never moves, so no stray copy of a key is left behind. */
static int read_all(int fd, size_t limit, struct file *out)
{
	struct stat status;

	if (fstat(fd, &status))
		return -errno;
	if (S_ISREG(status.st_mode) && (uintmax_t)status.st_size > limit)
		return -EFBIG;
	out->mode = status.st_mode;
	out->bytes = malloc(limit + 1);
	if (!out->bytes)
		return -ENOMEM;
	while (out->length <= limit) {
		ssize_t count = read(fd, out->bytes + out->length,
				     limit + 1 - out->length);

		if (count < 0)
			return -errno;
		if (!count) {
			out->bytes[out->length] = '\0';
			return 0;
		}
		out->length += count;
	}
	return -EFBIG;
}

bool file_read(const char *path, size_t limit, const struct log *log,
	       struct file *out)
{
	bool is_stdin = strcmp(path, "-") == 0;
	const char *name = is_stdin ? "standard input" : path;
	int fd = is_stdin ? STDIN_FILENO : open(path, O_RDONLY | O_NOCTTY);
	int error = fd < 0 ? -errno : 0;

	*out = (struct file){ 0 };
	if (fd >= 0)
		error = read_all(fd, limit, out);
	if (fd >= 0 && !is_stdin)
		close(fd);
	if (!error)
		return true;
	file_release(out);
	if (error == -EFBIG)
		log_error(log,
			  "%s is larger than the limit of %zu bytes: is it the "
			  "right file?",
			  name, limit);
	else
		log_error(log, "cannot read %s: %s", name, strerror(-error));
	return false;
}

void file_release(struct file *file)
{
	if (file->bytes)
		explicit_bzero(file->bytes, file->length);
	free(file->bytes);
	*file = (struct file){ 0 };
}
