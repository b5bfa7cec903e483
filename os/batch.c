#include "os/batch.h"

#include <errno.h>
#include <stdalign.h>
#include <stdlib.h>

#include "msg.h"
#include "os/socket_address.h"
#include "os/timespec.h"
#include "os/transport.h"

/* A sent frame comes back with all its headers. */
#define FRAME_SIZE (MSG_MAX_LENGTH + 100)
#define CONTROL_SIZE 256
#define STAMP_SLOTS 3

struct entry {
	struct iovec part;
	union socket_address source;
	alignas(struct cmsghdr) uint8_t control[CONTROL_SIZE];
	uint8_t bytes[FRAME_SIZE];
};

struct batch {
	int used; /* The headers that the last read changed. */
	struct mmsghdr headers[BATCH_SIZE];
	struct entry entries[BATCH_SIZE];
};

struct batch *batch_create(void)
{
	struct batch *b = calloc(1, sizeof(*b));

	if (b)
		b->used = BATCH_SIZE;
	return b;
}

void batch_destroy(struct batch *b)
{
	free(b);
}

static int fill(struct batch *b, int fd, int flags)
{
	int count;

	for (int i = 0; i < b->used; i++) {
		struct entry *e = &b->entries[i];

		e->part = (struct iovec){ e->bytes, sizeof(e->bytes) };
		b->headers[i].msg_hdr = (struct msghdr){
			.msg_name = &e->source,
			.msg_namelen = sizeof(e->source),
			.msg_iov = &e->part,
			.msg_iovlen = 1,
			.msg_control = e->control,
			.msg_controllen = sizeof(e->control),
		};
	}
	count = recvmmsg(fd, b->headers, BATCH_SIZE, flags | MSG_DONTWAIT,
			 NULL);
	b->used = MAX(count, 0);
	return count < 0 ? -errno : count;
}

/* Zero if there is none. */
static struct instant find_stamp(struct msghdr *header, int slot)
{
	struct timespec times[STAMP_SLOTS];

	for (struct cmsghdr *c = CMSG_FIRSTHDR(header); c;
	     c = CMSG_NXTHDR(header, c)) {
		if (c->cmsg_level != SOL_SOCKET ||
		    c->cmsg_type != SO_TIMESTAMPING ||
		    c->cmsg_len < CMSG_LEN(sizeof(times)))
			continue;
		memcpy(times, CMSG_DATA(c), sizeof(times));
		return instant_of(times[slot].tv_sec, times[slot].tv_nsec);
	}
	return (struct instant){ 0 };
}

static struct incoming entry_at(struct batch *b, int i, const struct sockets *s)
{
	struct instant stamp =
		find_stamp(&b->headers[i].msg_hdr, s->stamps.slot);

	return (struct incoming){
		.bytes = b->entries[i].bytes,
		.length = b->headers[i].msg_len,
		.stamped = stamp.ns != 0,
		.timestamp = stamp,
	};
}

int batch_read_packets(struct batch *b, const struct sockets *s,
		       enum socket_role role, struct incoming out[BATCH_SIZE])
{
	int count = fill(b, s->fd[role], 0);
	int kept = 0;

	for (int i = 0; i < count; i++) {
		out[kept] = entry_at(b, i, s);
		if (s->transport == TRANSPORT_L2)
			kept += ethernet_unwrap(s, &out[kept]);
		else
			out[kept++].source =
				address_of_ip(&b->entries[i].source.any);
	}
	return count < 0 ? count : kept;
}

int batch_read_stamps(struct batch *b, const struct sockets *s,
		      enum socket_role role, struct incoming out[BATCH_SIZE])
{
	int count = fill(b, s->fd[role], MSG_ERRQUEUE);

	for (int i = 0; i < count; i++)
		out[i] = entry_at(b, i, s);
	return count;
}
