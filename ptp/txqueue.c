#include "ptp/txqueue.h"

#include <stdlib.h>

struct ring {
	struct tx_request *slots;
	size_t capacity;
	size_t first;
	size_t count;
};

struct tx_queue {
	struct instance *instance;
	const struct tx_ops *ops;
	int card;
	unsigned int users;
	struct span patience;
	struct timer timeout; /* Runs while a request is in flight. */
	struct tx_request in_flight;
	struct ring waiting[TX_PRIORITIES];
};

struct tx_queues {
	int count;
	struct tx_queue queues[];
};

static struct tx_request *ring_at(const struct ring *r, size_t position)
{
	return &r->slots[(r->first + position) % r->capacity];
}

static bool ring_pop(struct ring *r, struct tx_request *out)
{
	if (!r->count)
		return false;
	*out = *ring_at(r, 0);
	/* Starting over when empty leaves most of the pages untouched. */
	r->first = --r->count ? (r->first + 1) % r->capacity : 0;
	return true;
}

static void ring_forget(struct ring *r, const struct channel *channel)
{
	size_t kept = 0;

	for (size_t i = 0; i < r->count; i++) {
		if (ring_at(r, i)->channel != channel)
			*ring_at(r, kept++) = *ring_at(r, i);
	}
	r->count = kept;
}

static void launch(struct tx_queue *q)
{
	/* The time is read again: a stall before the send must not count. */
	if (q->ops->transmit(&q->in_flight))
		timer_start(
			&q->timeout,
			instant_add(host_now(q->instance->host), q->patience));
}

static bool is_too_late(const struct tx_queue *q, enum tx_priority priority,
			const struct tx_request *request)
{
	return priority != TX_OWN &&
	       instant_diff(q->instance->now, request->made).ns >
		       TX_LONGEST_WAIT.ns;
}

static void send_next(struct tx_queue *q)
{
	for (int priority = 0; priority < TX_PRIORITIES; priority++) {
		while (!q->timeout.running &&
		       ring_pop(&q->waiting[priority], &q->in_flight)) {
			if (is_too_late(q, priority, &q->in_flight))
				q->ops->abandon(&q->in_flight);
			else
				launch(q);
		}
	}
}

static bool is_idle(const struct tx_queue *q)
{
	for (int priority = 0; priority < TX_PRIORITIES; priority++) {
		if (q->waiting[priority].count)
			return false;
	}
	return !q->timeout.running;
}

static void finish(struct tx_queue *q, const struct instant *timestamp)
{
	struct tx_request finished = q->in_flight;

	timer_stop(&q->timeout);
	q->ops->finish(&finished, timestamp);
	send_next(q);
}

static void give_up(void *queue)
{
	finish(queue, NULL);
}

static bool make_rings(struct tx_queue *q)
{
	static const size_t lengths[TX_PRIORITIES] = {
		[TX_OWN] = TX_OWN_LENGTH,
		[TX_SERVICE] = TX_SERVICE_LENGTH,
		[TX_SPARE] = TX_SPARE_LENGTH,
	};

	for (int priority = 0; priority < TX_PRIORITIES; priority++) {
		struct ring *r = &q->waiting[priority];

		r->capacity = lengths[priority];
		r->slots = malloc(r->capacity * sizeof(*r->slots));
		if (!r->slots)
			return false;
	}
	return true;
}

struct tx_queues *tx_queues_create(struct instance *instance,
				   const struct tx_ops *ops)
{
	struct tx_queues *all =
		calloc(1, sizeof(*all) + instance->port_count *
						 sizeof(all->queues[0]));

	if (!all)
		return NULL;
	while (all->count < instance->port_count) {
		struct tx_queue *q = &all->queues[all->count++];

		q->instance = instance;
		q->ops = ops;
		q->patience = span_ms(config_int(instance->config, GLOBAL,
						 OPT_TX_TIMESTAMP_TIMEOUT));
		timer_init(&q->timeout, &instance->timers, give_up, q);
		if (!make_rings(q)) {
			tx_queues_destroy(all);
			return NULL;
		}
	}
	return all;
}

void tx_queues_destroy(struct tx_queues *all)
{
	if (!all)
		return;
	for (int i = 0; i < all->count; i++) {
		for (int priority = 0; priority < TX_PRIORITIES; priority++)
			free(all->queues[i].waiting[priority].slots);
	}
	free(all);
}

struct tx_queue *tx_queue_join(struct tx_queues *all, int card)
{
	/* There is a queue per port, so one is unused if none matches. */
	struct tx_queue *found = all->queues;

	for (int i = 0; i < all->count; i++) {
		struct tx_queue *q = &all->queues[i];

		if (!q->users) {
			found = q;
		} else if (q->card == card) {
			found = q;
			break;
		}
	}
	found->card = card;
	found->users++;
	return found;
}

void tx_queue_leave(struct tx_queue *q, const struct channel *channel)
{
	q->users--;
	for (int priority = 0; priority < TX_PRIORITIES; priority++)
		ring_forget(&q->waiting[priority], channel);
	if (q->in_flight.channel == channel)
		timer_stop(&q->timeout);
	send_next(q);
}

bool tx_queue_add(struct tx_queue *q, const struct tx_request *request,
		  enum tx_priority priority)
{
	struct ring *r = &q->waiting[priority];

	if (is_idle(q)) {
		q->in_flight = *request;
		launch(q);
		return true;
	}
	if (r->count == r->capacity)
		return false;
	*ring_at(r, r->count++) = *request;
	return true;
}

void tx_queue_stamped(struct tx_queue *q, const struct channel *channel,
		      const struct incoming *frame)
{
	const struct tx_request *sent = &q->in_flight;

	if (q->timeout.running && sent->channel == channel && frame->stamped &&
	    memmem(frame->bytes, frame->length, sent->bytes, sent->length))
		finish(q, &frame->timestamp);
}
