#include "bench/load/wire.h"

#include <err.h>
#include <errno.h>
#include <stdalign.h>
#include <stdlib.h>

#include "os/socket_option.h"
#include "os/timespec.h"

#define EVENT_PORT 319
#define GENERAL_PORT 320
#define BUFFER_BYTES (4 * 1024 * 1024)

struct datagram {
	struct iovec part;
	uint8_t bytes[WIRE_LONGEST];
	alignas(struct cmsghdr) char control[CMSG_SPACE(
		sizeof(struct timespec))];
};

static int open_socket(uint16_t port)
{
	const struct sockaddr_in any = { AF_INET, htons(port), { 0 }, { 0 } };
	int fd = socket(AF_INET, SOCK_DGRAM, 0);

	if (fd < 0 || set_int_option(fd, SOL_SOCKET, SO_TIMESTAMPNS, 1) ||
	    set_int_option(fd, SOL_SOCKET, SO_RCVBUF, BUFFER_BYTES) ||
	    bind(fd, (const struct sockaddr *)&any, sizeof(any)))
		err(EXIT_FAILURE, "cannot open UDP port %u", port);
	return fd;
}

struct wire wire_open(void)
{
	return (struct wire){ open_socket(EVENT_PORT),
			      open_socket(GENERAL_PORT) };
}

void wire_send(const struct wire *w, const struct msg *messages, int count,
	       struct in_addr to)
{
	bool is_event = msg_is_event(messages[0].type);
	struct sockaddr_in address = {
		.sin_family = AF_INET,
		.sin_port = htons(is_event ? EVENT_PORT : GENERAL_PORT),
		.sin_addr = to,
	};
	struct datagram datagrams[WIRE_BATCH];
	struct mmsghdr headers[WIRE_BATCH];

	for (int i = 0; i < count; i++) {
		struct datagram *d = &datagrams[i];

		d->part.iov_base = d->bytes;
		d->part.iov_len =
			msg_encode(&messages[i], d->bytes, sizeof(d->bytes));
		headers[i].msg_hdr = (struct msghdr){
			.msg_name = &address,
			.msg_namelen = sizeof(address),
			.msg_iov = &d->part,
			.msg_iovlen = 1,
		};
	}
	if (sendmmsg(is_event ? w->event : w->general, headers, count, 0) < 0)
		err(EXIT_FAILURE, "cannot send");
}

static struct instant arrival_of(const struct msghdr *header)
{
	const struct cmsghdr *stamp = CMSG_FIRSTHDR(header);
	struct timespec time;

	if (!stamp)
		return realtime_now();
	memcpy(&time, CMSG_DATA(stamp), sizeof(time));
	return instant_of(time.tv_sec, time.tv_nsec);
}

/* Returns whether more may be waiting. */
static bool read_batch(int fd, wire_handler *handler, void *context)
{
	struct datagram datagrams[WIRE_BATCH];
	struct mmsghdr headers[WIRE_BATCH];
	struct msg m;
	int count;

	for (int i = 0; i < WIRE_BATCH; i++) {
		struct datagram *d = &datagrams[i];

		d->part = (struct iovec){ d->bytes, sizeof(d->bytes) };
		headers[i].msg_hdr = (struct msghdr){
			.msg_iov = &d->part,
			.msg_iovlen = 1,
			.msg_control = d->control,
			.msg_controllen = sizeof(d->control),
		};
	}
	count = recvmmsg(fd, headers, WIRE_BATCH, MSG_DONTWAIT, NULL);
	if (count < 0 && errno != EAGAIN)
		err(EXIT_FAILURE, "cannot receive");
	for (int i = 0; i < count; i++) {
		if (msg_decode(datagrams[i].bytes, headers[i].msg_len, &m) ==
		    MSG_VALID)
			handler(context, &m, arrival_of(&headers[i].msg_hdr));
	}
	return count == WIRE_BATCH;
}

void wire_drain(const struct wire *w, wire_handler *handler, void *context)
{
	while (read_batch(w->event, handler, context))
		;
	while (read_batch(w->general, handler, context))
		;
}
