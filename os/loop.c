#include "os/loop.h"

#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include "msg.h"
#include "os/batch.h"
#include "os/link_watch.h"
#include "os/signals.h"
#include "os/timespec.h"

#define MAX_WATCHED (2 + LOCAL_CMLDS + MAX_PORTS * (SOCKET_ROLES + 1))
#define STAMP_EVENTS (POLLERR | POLLPRI)

/* The descriptors stand in this order, and are served from the last back. */
enum source_kind {
	SOURCE_TIMER,
	SOURCE_LOCAL,
	SOURCE_PORT,
	SOURCE_NETLINK,
};

struct source {
	enum source_kind kind;
	int number; /* Of the port or the local socket. */
	enum socket_role role;
	unsigned int generation;
};

struct loop {
	struct linux_host *host;
	struct clock *clock;
	struct batch *batch;
	struct outbox outbox;
	/* poll() only counts milliseconds, and sets a timer at each call. */
	int timer;
	struct instant timer_due;
	int count;
	struct pollfd fds[MAX_WATCHED];
	struct source sources[MAX_WATCHED];
};

static void watch(struct loop *l, int fd, struct source source)
{
	if (fd < 0)
		return;
	l->fds[l->count] = (struct pollfd){ fd, POLLIN | POLLPRI, 0 };
	l->sources[l->count++] = source;
}

/*
 * A general socket is polled before its event socket and read after it, so a
 * Follow_Up that poll() sees does not overtake its Sync.
 */
static void watch_all(struct loop *l)
{
	struct linux_host *h = l->host;

	l->count = 0;
	watch(l, l->timer, (struct source){ .kind = SOURCE_TIMER });
	for (int i = 0; i < h->local.count; i++)
		watch(l, h->local.at[i].fd,
		      (struct source){ .kind = SOURCE_LOCAL, .number = i });
	for (int role = 0; role < SOCKET_ROLES; role++)
		for (int i = h->port_count - 1; i >= 0; i--)
			watch(l, h->ports[i].sockets.fd[role],
			      (struct source){ SOURCE_PORT, i, role,
					       h->ports[i].generation });
	watch(l, h->netlink, (struct source){ .kind = SOURCE_NETLINK });
	h->sockets_changed = false;
}

struct loop *loop_create(struct linux_host *host, struct clock *clock)
{
	struct loop *l = calloc(1, sizeof(*l));

	if (l) {
		l->host = host;
		l->clock = clock;
		l->batch = batch_create();
		l->timer = timerfd_create(CLOCK_MONOTONIC, 0);
		l->timer_due = INSTANT_NEVER;
	}
	if (!l || !l->batch || l->timer < 0) {
		log_error(host->log, "cannot set up the main loop: %s",
			  strerror(errno));
		loop_destroy(l);
		return NULL;
	}
	watch_all(l);
	return l;
}

void loop_destroy(struct loop *l)
{
	if (!l)
		return;
	if (l->timer >= 0)
		close(l->timer);
	batch_destroy(l->batch);
	free(l);
}

/* Any call into the clock may close a port and open it again. */
static bool is_current(const struct loop *l, const struct source *s)
{
	return l->host->ports[s->number].generation == s->generation;
}

static void handle_error(struct loop *l, const struct source *s, int error)
{
	if (!error || error == EAGAIN || error == EINTR)
		return;
	if (error == ENETDOWN) {
		clock_link_changed(l->clock, s->number);
		return;
	}
	log_error(l->host->log, "port %d (%s): recv message failed: %s",
		  s->number + 1, l->host->ports[s->number].name,
		  strerror(error));
	clock_socket_failed(l->clock, s->number);
}

/* Reading it also clears it, or poll() would report it for ever. */
static int pending_error(int fd)
{
	int error = 0;

	getsockopt(fd, SOL_SOCKET, SO_ERROR, &error,
		   &(socklen_t){ sizeof(error) });
	return error;
}

static void read_stamps(struct loop *l, const struct source *s)
{
	const struct sockets *sockets = &l->host->ports[s->number].sockets;
	struct incoming frames[BATCH_SIZE];
	int count = batch_read_stamps(l->batch, sockets, s->role, frames);

	if (count < 0)
		handle_error(l, s,
			     count == -EAGAIN
				     ? pending_error(sockets->fd[s->role])
				     : -count);
	for (int i = 0; i < count && is_current(l, s); i++)
		clock_sent(l->clock, s->number, &frames[i]);
}

static void send_answers(struct loop *l, struct host_port *p)
{
	struct outbox *o = p->outbox;

	p->outbox = NULL;
	outbox_flush(o, &p->sockets);
	for (int i = 0; i < o->count; i++) {
		if (o->errors[i])
			clock_send_failed(l->clock, p->number, &o->packets[i],
					  o->errors[i]);
	}
	outbox_empty(o);
}

static void read_packets(struct loop *l, const struct source *s)
{
	struct host_port *p = &l->host->ports[s->number];
	struct incoming packets[BATCH_SIZE];
	int count = batch_read_packets(l->batch, &p->sockets, s->role, packets);

	if (count < 0)
		handle_error(l, s, -count);
	if (count > 1)
		p->outbox = &l->outbox;
	for (int i = 0; i < count && is_current(l, s); i++)
		clock_receive(l->clock, s->number, &packets[i]);
	if (p->outbox)
		send_answers(l, p);
}

static void read_local(struct loop *l, int socket)
{
	uint8_t bytes[MSG_MAX_LENGTH];
	struct local_address from;
	ssize_t length = local_socket_receive(&l->host->local.at[socket], &from,
					      bytes, sizeof(bytes));

	if (length >= 0)
		clock_receive_local(l->clock, socket, &from, bytes, length);
}

static void serve_stamps(struct loop *l)
{
	for (int i = l->count - 1; i >= 0; i--) {
		const struct source *s = &l->sources[i];

		if (l->fds[i].revents & STAMP_EVENTS &&
		    s->kind == SOURCE_PORT && is_current(l, s))
			read_stamps(l, s);
	}
}

/* One bounded read each, so that no descriptor starves another. */
static void serve_input(struct loop *l)
{
	for (int i = l->count - 1; i >= 0; i--) {
		const struct source *s = &l->sources[i];

		if (!l->fds[i].revents)
			continue;
		if (s->kind == SOURCE_NETLINK)
			link_watch_read(l->host, l->clock);
		else if (s->kind == SOURCE_LOCAL)
			read_local(l, s->number);
		else if (s->kind == SOURCE_PORT && l->fds[i].revents & POLLIN &&
			 is_current(l, s))
			read_packets(l, s);
	}
}

static int wait_for_events(struct loop *l, int timeout_ms)
{
	if (l->host->sockets_changed)
		watch_all(l);
	return poll(l->fds, l->count, timeout_ms);
}

/* Waking too early once is cheaper than moving the timer at every packet. */
static void wake_by(struct loop *l, struct instant deadline)
{
	struct itimerspec setting = { 0 };
	struct span left;

	if (!instant_before(deadline, l->timer_due))
		return;
	left = instant_diff(deadline, monotonic_now());
	/* Zero would stop it. Setting it also clears its last expiry. */
	setting.it_value = timespec_of(MAX(left.ns, 1));
	timerfd_settime(l->timer, 0, &setting, NULL);
	l->timer_due = deadline;
}

/* Returns whether the timer has expired. */
static bool serve(struct loop *l, int ready)
{
	bool expired = l->fds[SOURCE_TIMER].revents;

	serve_stamps(l);
	serve_input(l);
	if (!expired)
		return false;
	/* After a stall just now, a waiting stamp would count as lost. */
	if (ready > 1 && wait_for_events(l, 0) > 0)
		serve_stamps(l);
	l->timer_due = INSTANT_NEVER;
	clock_run_timers(l->clock);
	return true;
}

bool loop_run(struct loop *l, struct span duration)
{
	struct instant end = instant_add(monotonic_now(), duration);

	while (!signals_ask_to_stop()) {
		struct instant next = clock_next_timer(l->clock);
		int ready;

		wake_by(l, instant_before(next, end) ? next : end);
		ready = wait_for_events(l, -1);
		if (ready < 0 && errno != EINTR) {
			log_error(l->host->log, "poll failed: %s",
				  strerror(errno));
			return false;
		}
		if (ready > 0 && serve(l, ready) &&
		    !instant_before(monotonic_now(), end))
			break;
	}
	return true;
}
