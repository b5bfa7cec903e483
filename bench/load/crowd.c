#include "bench/load/crowd.h"

#include "base/rng.h"
#include "base/util.h"

#define FIRST_CLOCK UINT64_C(0x0a0000fffe000000)
#define REDUNDANT_PATH 1
#define LEAST_PATIENCE span_ms(25)
/*
 * So long that the master keeps its entries while other daemons are measured.
 */
#define STATED_INTERVAL 5

#define BIT(type) (1U << (type))

void crowd_launch(struct crowd *c, int slave, struct instant now)
{
	struct slave *s = &c->slaves[slave];

	s->launched = s->last_answer = now;
	s->awaited = BIT(MSG_DELAY_RESP);
	if (c->is_protected)
		s->awaited |= BIT(MSG_MEAS) | BIT(MSG_MEAS_FUP);
	c->open_rounds++;
	c->tally.asked++;
}

struct msg crowd_request(const struct crowd *c, int slave, enum msg_type type)
{
	struct msg m = {
		.type = type,
		.flags = FLAG_UNICAST | (type == MSG_MEAS ? FLAG_TWO_STEP : 0),
		.source = { FIRST_CLOCK + slave, msg_is_meas(type) ? 2 : 1 },
		.sequence = c->round,
		.log_interval = type == MSG_MEAS ? STATED_INTERVAL : NO_INTERVAL,
		.peer = { c->master, ANY_PORT_NUMBER },
		.meas = {
			.version = MEAS_VERSION,
			.flags = c->slaves[slave].is_served ? 0 : MEAS_AT_ONCE,
			.path = REDUNDANT_PATH,
			.delay_req_sequence = c->round,
			.round = c->round,
			.nonce = rng_mix(slave),
		},
	};

	if (type == MSG_MEAS_FUP)
		m.timestamp = c->slaves[slave].launched;
	return m;
}

static bool is_right(const struct crowd *c, int slave, const struct msg *m)
{
	if (m->sequence != (uint16_t)c->round)
		return false;
	if (m->type == MSG_DELAY_RESP)
		return m->timestamp.ns;
	if (m->meas.round != c->round || m->meas.nonce != rng_mix(slave) ||
	    m->meas.path != REDUNDANT_PATH || !(m->meas.flags & MEAS_ANSWER))
		return false;
	return m->type == MSG_MEAS || (m->meas.receipt.ns && m->timestamp.ns);
}

void crowd_receive(void *crowd, const struct msg *m, struct instant arrival)
{
	struct crowd *c = crowd;
	uint64_t slave = m->peer.clock - FIRST_CLOCK;
	struct span taken;
	struct slave *s;

	if (slave >= (uint64_t)c->count)
		return;
	if (m->type == MSG_DELAY_RESP)
		c->master = m->source.clock;
	s = &c->slaves[slave];
	if (!(s->awaited & BIT(m->type)) || !is_right(c, (int)slave, m))
		return;
	s->awaited &= ~BIT(m->type);
	s->last_answer.ns = MAX(s->last_answer.ns, arrival.ns);
	if (s->awaited)
		return;
	taken = instant_diff(s->last_answer, s->launched);
	c->open_rounds--;
	c->tally.complete += taken.ns <= CROWD_MOST_PATIENCE.ns;
	c->tally.prompt += taken.ns <= LEAST_PATIENCE.ns;
}

void crowd_next_round(struct crowd *c)
{
	for (int i = 0; i < c->count; i++) {
		c->slaves[i].is_served = !c->slaves[i].awaited;
		c->slaves[i].awaited = 0;
	}
	c->open_rounds = 0;
	c->round++;
}
