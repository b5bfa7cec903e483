#include "ptp/management/subscribers.h"

#include <errno.h>
#include <stdlib.h>

#include "ptp/management/envelope.h"
#include "ptp/management/local.h"

#define PUSH_HOPS 1

struct subscriber {
	struct port_id identity;
	struct local_address address;
	struct subscription subscription;
	struct instant expiry;
	uint16_t sequence;
};

struct subscribers {
	struct instance *instance;
	struct timer expiry;
	struct log_limit complaints;
	size_t count;
	struct subscriber all[MAX_SUBSCRIBERS];
};

/* The last takes its place, so loops that remove run backwards. */
static void remove_one(struct subscribers *s, struct subscriber *one)
{
	*one = s->all[--s->count];
}

static void await_expiry(struct subscribers *s)
{
	struct instant first = INSTANT_NEVER;

	for (size_t i = 0; i < s->count; i++)
		first.ns = MIN(first.ns, s->all[i].expiry.ns);
	if (instant_before(first, INSTANT_NEVER))
		timer_start(&s->expiry, first);
	else
		timer_stop(&s->expiry);
}

static void expire(void *context)
{
	struct subscribers *s = context;

	for (size_t i = s->count; i--;) {
		struct subscriber *one = &s->all[i];

		if (instant_before(s->instance->now, one->expiry))
			continue;
		log_info(s->instance->log, "subscriber %s timed out",
			 port_id_format(one->identity).text);
		remove_one(s, one);
	}
	await_expiry(s);
}

struct subscribers *subscribers_create(struct instance *instance)
{
	struct subscribers *s = calloc(1, sizeof(*s));

	if (!s)
		return NULL;
	s->instance = instance;
	timer_init(&s->expiry, &instance->timers, expire, s);
	return s;
}

void subscribers_destroy(struct subscribers *s)
{
	if (!s)
		return;
	timer_stop(&s->expiry);
	free(s);
}

/* A slow subscriber loses this message; one that has gone is forgotten. */
static void push_to(struct subscribers *s, struct subscriber *one,
		    uint16_t source_port, const struct writer *tlv)
{
	const struct msg m = {
		.type = MSG_MANAGEMENT,
		.domain = s->instance->own.domain,
		.source = { s->instance->own.identity, source_port },
		.sequence = one->sequence++,
		.log_interval = NO_INTERVAL,
		.peer = one->identity,
		.management = { PUSH_HOPS, PUSH_HOPS, ACTION_RESPONSE },
		.tlvs = tlv->start,
		.tlvs_length = tlv->length,
	};
	int error =
		local_send(s->instance, LOCAL_READ_WRITE, &one->address, &m);

	if (error == -ENOENT || error == -ECONNREFUSED)
		remove_one(s, one);
}

/* Only a send tells whether a socket is still there. */
static void forget_the_departed(struct subscribers *s)
{
	uint8_t bytes[ENVELOPE_CAPACITY];
	struct writer probe = writer_of(bytes, sizeof(bytes));

	envelope_put(&probe, management_id_find(MID_NULL_MANAGEMENT), NULL);
	for (size_t i = s->count; i--;)
		push_to(s, &s->all[i], 0, &probe);
}

static struct subscriber *find(struct subscribers *s, struct port_id who)
{
	for (size_t i = 0; i < s->count; i++) {
		if (port_id_equal(s->all[i].identity, who))
			return &s->all[i];
	}
	return NULL;
}

static struct subscriber *admit(struct subscribers *s, struct port_id who)
{
	if (s->count == MAX_SUBSCRIBERS)
		forget_the_departed(s);
	if (s->count < MAX_SUBSCRIBERS) {
		s->all[s->count] = (struct subscriber){ .identity = who };
		return &s->all[s->count++];
	}
	if (log_limit_allows(&s->complaints, s->instance->now))
		log_warning(s->instance->log,
			    "subscriber %s refused: there are %d already",
			    port_id_format(who).text, MAX_SUBSCRIBERS);
	return NULL;
}

static bool has_events(const struct subscription *wanted)
{
	static const uint8_t none[EVENT_MASK_LENGTH];

	return memcmp(wanted->events, none, sizeof(none)) != 0;
}

bool subscribers_set(struct subscribers *s, struct port_id who,
		     const struct local_address *address,
		     const struct subscription *wanted)
{
	struct subscriber *one = find(s, who);

	/* A socket without a name could never be told anything. */
	if (!has_events(wanted) || !address->length) {
		if (one)
			remove_one(s, one);
		return true;
	}
	if (!one)
		one = admit(s, who);
	if (!one)
		return false;
	one->address = *address;
	one->subscription = *wanted;
	one->expiry = INSTANT_NEVER;
	if (wanted->seconds != SUBSCRIBE_FOR_EVER)
		one->expiry = instant_add(s->instance->now,
					  span_sec(wanted->seconds));
	await_expiry(s);
	return true;
}

struct subscription subscribers_get(struct subscribers *s, struct port_id who)
{
	const struct subscriber *one = find(s, who);
	struct subscription out = { 0 };
	struct span left;

	if (!one)
		return out;
	left = instant_diff(one->expiry, s->instance->now);
	out = one->subscription;
	if (out.seconds == SUBSCRIBE_FOR_EVER || left.ns <= 0)
		out.seconds = 0;
	else
		out.seconds = (left.ns + NS_PER_SEC - 1) / NS_PER_SEC;
	return out;
}

bool subscribers_want(const struct subscribers *s, unsigned int event)
{
	for (size_t i = 0; i < s->count; i++) {
		if (subscription_has(&s->all[i].subscription, event))
			return true;
	}
	return false;
}

void subscribers_push(struct subscribers *s, unsigned int event,
		      uint16_t source_port, const struct writer *tlv)
{
	for (size_t i = s->count; i--;) {
		if (subscription_has(&s->all[i].subscription, event))
			push_to(s, &s->all[i], source_port, tlv);
	}
}
