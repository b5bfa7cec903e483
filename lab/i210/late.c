#include "lab/i210/late.h"

/* One per card is enough, since a late stamp keeps the card's TX slot. */
#define MAX_LATE 8

static struct late_stamp {
	/* 0 marks a free place. */
	int64_t due;
	int fd;
	struct packet packet;
} kept[MAX_LATE];

void late_keep(int fd, int64_t due)
{
	for (struct late_stamp *late = kept; late < kept + MAX_LATE; late++) {
		if (late->due)
			continue;
		if (packet_take_error(&late->packet, fd)) {
			late->fd = fd;
			late->due = due;
		}
		return;
	}
}

static struct late_stamp *kept_for(int fd)
{
	for (struct late_stamp *late = kept; late < kept + MAX_LATE; late++)
		if (late->due && late->fd == fd)
			return late;
	return NULL;
}

bool late_take(int fd, struct packet *stamp)
{
	struct late_stamp *late = kept_for(fd);

	if (!late || true_now() < late->due)
		return false;
	*stamp = late->packet;
	late->due = 0;
	return true;
}

void late_forget(int fd)
{
	struct late_stamp *late = kept_for(fd);

	if (late)
		late->due = 0;
}

static int shorten_timeout(const struct pollfd *fds, nfds_t count, int timeout)
{
	for (nfds_t i = 0; i < count; i++) {
		const struct late_stamp *late = kept_for(fds[i].fd);
		int64_t left;

		if (!late)
			continue;
		left = late->due - true_now();
		left = left < 0 ? 0 : left / MILLISECOND + 1;
		if (timeout < 0 || left < timeout)
			timeout = (int)left;
	}
	return timeout;
}

WRAP(int, poll, struct pollfd *fds, nfds_t count, int timeout)
{
	int ready = emulator()->libc.poll(fds, count,
					  shorten_timeout(fds, count, timeout));

	for (nfds_t i = 0; ready >= 0 && i < count; i++) {
		const struct late_stamp *late = kept_for(fds[i].fd);

		if (!late || true_now() < late->due)
			continue;
		ready += !fds[i].revents;
		fds[i].revents |= POLLERR;
		if (socket_descriptor(late->fd)->signals_pollpri)
			fds[i].revents |= fds[i].events & POLLPRI;
	}
	return ready;
}

WRAP(int, __poll_chk, struct pollfd *fds, nfds_t count, int timeout,
     size_t size)
{
	if (size / sizeof(*fds) < count)
		return fail(EFAULT);
	return wrap_poll(fds, count, timeout);
}
