/*
 * A card stamps one sent packet at a time, and says nothing when it skips one.
 * So event messages queue up per card, and a timestamp is credited only to the
 * packet whose bytes came back with it.
 */
#ifndef PTP_TXQUEUE_H
#define PTP_TXQUEUE_H

#include "ptp/instance.h"
#include "ptp/timebase.h"

#define TX_LONGEST_EVENT 192
#define TX_NOTE_SIZE 88

/* How many requests of each priority can wait. */
#define TX_OWN_LENGTH 64
#ifndef TX_SERVICE_LENGTH /* A fuzzer sets one that it can fill. */
#define TX_SERVICE_LENGTH 8192
#endif
#define TX_SPARE_LENGTH (TX_SERVICE_LENGTH / 4)

/*
 * No slave waits longer for an answer. Were later ones sent all the same, an
 * overloaded card would be late for everyone.
 */
#define TX_LONGEST_WAIT span_ms(500)

/* Each waits until those above it have left. */
enum tx_priority {
	TX_OWN,	    /* What this clock sends of itself. It is never too late. */
	TX_SERVICE, /* For a known peer. */
	TX_SPARE,   /* For anyone who asks. */
	TX_PRIORITIES
};

struct tx_request;
typedef void tx_done(void *context, const struct tx_request *request,
		     const struct stamp *sent);

struct tx_request {
	struct channel *channel;
	tx_done *done; /* Not called if the timestamp is lost. */
	void *context;
	struct instant made; /* Monotonic. */
	unsigned int jumps;
	enum destination destination;
	struct address address;
	uint16_t length;
	uint8_t bytes[TX_LONGEST_EVENT];
	uint8_t note[TX_NOTE_SIZE]; /* The sender's, for done(). */
};

/* NULL if it goes by multicast. */
static inline const struct address *
tx_request_address(const struct tx_request *request)
{
	return request->destination == TO_ADDRESS ? &request->address : NULL;
}

struct tx_ops {
	/* False if it did not leave. */
	bool (*transmit)(const struct tx_request *request);
	/* @timestamp is NULL if none came in time. */
	void (*finish)(const struct tx_request *request,
		       const struct instant *timestamp);
	/* It has waited too long, and will not be sent. */
	void (*abandon)(const struct tx_request *request);
};

struct tx_queue;
struct tx_queues;

/* Enough queues for a card per port. NULL if out of memory. */
struct tx_queues *tx_queues_create(struct instance *instance,
				   const struct tx_ops *ops);
void tx_queues_destroy(struct tx_queues *all); /* Accepts NULL. */

struct tx_queue *tx_queue_join(struct tx_queues *all, int card);
/* Forgets the requests of @channel. */
void tx_queue_leave(struct tx_queue *q, const struct channel *channel);

/* False if the queue is full. */
bool tx_queue_add(struct tx_queue *q, const struct tx_request *request,
		  enum tx_priority priority);

/* Ignores a @frame that is not the one in flight on @channel. */
void tx_queue_stamped(struct tx_queue *q, const struct channel *channel,
		      const struct incoming *frame);

#endif
