#include "ptp/txqueue.h"

#include <stdlib.h>

#define OWN_LENGTH 64
#define SPARE_LENGTH 256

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
	struct ring own;
	struct ring others;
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

static void send_next(struct tx_queue *q)
{
	while (!q->timeout.running && (ring_pop(&q->own, &q->in_flight) ||
				       ring_pop(&q->others, &q->in_flight)))
		launch(q);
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
		q->own.slots = malloc((OWN_LENGTH + TX_QUEUE_LENGTH) *
				      sizeof(struct tx_request));
		if (!q->own.slots) {
			tx_queues_destroy(all);
			return NULL;
		}
		q->own.capacity = OWN_LENGTH;
		q->others.slots = q->own.slots + OWN_LENGTH;
		q->others.capacity = TX_QUEUE_LENGTH;
	}
	return all;
}

void tx_queues_destroy(struct tx_queues *all)
{
	if (!all)
		return;
	for (int i = 0; i < all->count; i++)
		free(all->queues[i].own.slots);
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
	ring_forget(&q->own, channel);
	ring_forget(&q->others, channel);
	if (q->in_flight.channel == channel)
		timer_stop(&q->timeout);
	send_next(q);
}

bool tx_queue_add(struct tx_queue *q, const struct tx_request *request,
		  enum tx_priority priority)
{
	struct ring *r = priority == TX_OWN ? &q->own : &q->others;

	if (!q->timeout.running && !q->own.count && !q->others.count) {
		q->in_flight = *request;
		launch(q);
		return true;
	}
	if (r->count >= (priority == TX_SPARE ? SPARE_LENGTH : r->capacity))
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
