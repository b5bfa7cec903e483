#include "os/outlet.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/uio.h>
#include <unistd.h>

#include "os/unconst.h"

#define CLOSING_WAITS 100
#define CLOSING_WAIT_MS 10

struct outlet outlet_of_stream(int fd)
{
	struct stat status;
	char path[32];
	int own;

	/*
	 * If it is closed, its number will soon be that of one of our sockets.
	 */
	if (fstat(fd, &status))
		return OUTLET_CLOSED;
	if (S_ISREG(status.st_mode))
		return (struct outlet){ .fd = fd };
	/* Opened anew, a pipe or terminal has flags that are ours alone. */
	snprintf(path, sizeof(path), "/proc/self/fd/%d", fd);
	own = open(path, O_WRONLY | O_NONBLOCK | O_NOCTTY);
	if (own >= 0)
		return (struct outlet){ .fd = own, .owns_fd = true };
	return (struct outlet){ .fd = fd, .write_can_block = true };
}

struct outlet outlet_of_socket(int fd)
{
	return (struct outlet){ .fd = fd, .owns_fd = true };
}

static ssize_t write_now(const struct outlet *o, const char *text)
{
	const struct iovec part = { unconst(text), strlen(text) };

	if (o->write_can_block) {
		ssize_t count = pwritev2(o->fd, &part, 1, -1, RWF_NOWAIT);

		if (count >= 0 || errno != EOPNOTSUPP)
			return count;
	}
	return write(o->fd, text, part.iov_len);
}

/* Returns how many bytes of @text need not be offered again. */
static size_t offer(struct outlet *o, const char *text)
{
	ssize_t count = write_now(o, text);

	o->broken = count < 0 && errno != EAGAIN && errno != EINTR;
	if (o->broken)
		return strlen(text);
	return count < 0 ? 0 : count;
}

bool outlet_flush(struct outlet *o)
{
	while (o->start < o->end) {
		o->start += offer(o, o->backlog + o->start);
		if (o->backlog[o->start])
			return false;
		o->start++;
	}
	return true;
}

static bool keep(struct outlet *o, const char *text)
{
	size_t size = strlen(text) + 1;

	if (!o->backlog)
		o->backlog = malloc(OUTLET_BACKLOG);
	if (!o->backlog)
		return false;
	if (o->start == o->end || size > OUTLET_BACKLOG - o->end) {
		if (o->start)
			memmove(o->backlog, o->backlog + o->start,
				o->end - o->start);
		o->end -= o->start;
		o->start = 0;
	}
	if (size > OUTLET_BACKLOG - o->end)
		return false;
	memcpy(o->backlog + o->end, text, size);
	o->end += size;
	return true;
}

bool outlet_write(struct outlet *o, const char *line)
{
	if (outlet_flush(o))
		line += offer(o, line);
	return !*line || keep(o, line);
}

void outlet_close(struct outlet *o)
{
	for (int i = 0; i < CLOSING_WAITS && !outlet_flush(o); i++)
		poll(NULL, 0, CLOSING_WAIT_MS);
	if (o->owns_fd)
		close(o->fd);
	free(o->backlog);
	*o = OUTLET_CLOSED;
}
