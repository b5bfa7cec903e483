/* The slave's side of the end-to-end delay mechanism. */
#ifndef PTP_E2E_H
#define PTP_E2E_H

#include "ptp/channel.h"
#include "ptp/transit.h"

#define E2E_OPEN_REQUESTS 32

struct e2e_ops {
	void (*measured)(void *owner, const struct transit *delay_req);
	/* `delay_response_timeout` requests in a row went unanswered. */
	void (*timed_out)(void *owner);
};

struct e2e_request {
	bool has_left;
	bool is_answered;
	struct instant forget_at;
	struct transit transit;
};

struct e2e {
	struct channel *channel;
	const struct e2e_ops *ops;
	void *owner;
	/* Where `hybrid_e2e` sends to; none for multicast. */
	struct address master;
	struct timer timer;
	struct instant next_allowed;
	bool has_masters_interval;
	uint16_t sequence;
	unsigned int unanswered;
	unsigned int unstamped; /* Unicast requests in a row. */
	struct e2e_request requests[E2E_OPEN_REQUESTS];
	struct log_limit log_limit;
};

void e2e_init(struct e2e *e, struct channel *ch, const struct e2e_ops *ops,
	      void *owner);

/* Whether the port's settings have it send Delay_Req at all. */
bool e2e_is_used(const struct e2e *e);

/* Sends at random times from now on. */
void e2e_start(struct e2e *e);
void e2e_stop(struct e2e *e);

/*
 * In place of e2e_start(), sends now if a request is due within @slack, and
 * gives the @sequence. The mean rate keeps to logMinDelayReqInterval.
 */
bool e2e_request_if_due(struct e2e *e, struct span slack, uint16_t *sequence);

/* Forgets open requests, as after a step. */
void e2e_clear(struct e2e *e);

/* A Delay_Resp from the master. */
void e2e_receive(struct e2e *e, const struct msg *response);

#endif
