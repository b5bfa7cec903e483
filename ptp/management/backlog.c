#include "ptp/management/backlog.h"

#include <errno.h>
#include <stdlib.h>

#include "ptp/management/local.h"

#define RETRY_MS 5

struct waiting_reply {
	struct local_address to;
	struct instant expiry;
	size_t length;
	uint8_t bytes[MSG_MAX_LENGTH];
};

struct backlog {
	struct instance *instance;
	enum local_socket socket;
	struct timer retry;
	size_t count;
	struct waiting_reply replies[BACKLOG_SIZE];
};

/* Sends @reply unless one of the first @ahead is for the same client. */
static bool must_wait(const struct backlog *b, size_t ahead,
		      const struct waiting_reply *reply)
{
	const struct local_address *to = &reply->to;

	for (size_t i = 0; i < ahead; i++) {
		const struct local_address *other = &b->replies[i].to;

		if (other->length == to->length &&
		    memcmp(other->path, to->path, to->length) == 0)
			return true;
	}
	return host_call(b->instance->host, send_local, b->socket, to,
			 reply->bytes, reply->length) == -EAGAIN;
}

static void retry_later(struct backlog *b)
{
	if (b->count && !b->retry.running)
		timer_start(&b->retry,
			    instant_add(b->instance->now, span_ms(RETRY_MS)));
}

static void retry(void *context)
{
	struct backlog *b = context;
	size_t kept = 0;

	for (size_t i = 0; i < b->count; i++) {
		const struct waiting_reply *reply = &b->replies[i];

		if (!must_wait(b, kept, reply) ||
		    !instant_before(b->instance->now, reply->expiry))
			continue;
		if (kept != i)
			b->replies[kept] = *reply;
		kept++;
	}
	b->count = kept;
	retry_later(b);
}

struct backlog *backlog_create(struct instance *instance,
			       enum local_socket socket)
{
	/* Not cleared, so that replies cost no memory until they wait. */
	struct backlog *b = malloc(sizeof(*b));

	if (!b)
		return NULL;
	b->instance = instance;
	b->socket = socket;
	b->count = 0;
	timer_init(&b->retry, &instance->timers, retry, b);
	return b;
}

void backlog_destroy(struct backlog *b)
{
	if (!b)
		return;
	timer_stop(&b->retry);
	free(b);
}

void backlog_send(struct backlog *b, const struct local_address *to,
		  const struct msg *m)
{
	struct waiting_reply reply = {
		.to = *to,
		.expiry = instant_add(b->instance->now,
				      span_ms(BACKLOG_PATIENCE_MS)),
	};

	reply.length = local_encode(b->instance, m, reply.bytes);
	if (!reply.length || !must_wait(b, b->count, &reply) ||
	    b->count == BACKLOG_SIZE)
		return;
	b->replies[b->count++] = reply;
	retry_later(b);
}
