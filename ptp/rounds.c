#include "ptp/rounds.h"

#include <stdlib.h>

#include "ptp/standard_exchange.h"
#include "redundant.h"

/* Slaves spread out, so that a card with one TX timestamp slot keeps up. */
#define SPREAD_PER_SLAVE span_ns(250 * NS_PER_US)
#define SLAVES_ASSUMED_AT_FIRST 64

/* A round waits twice as long as answers have lately taken, within these. */
#define LEAST_PATIENCE span_ms(25)
#define MOST_PATIENCE span_ms(500)
#define PATIENCE_DECAY 32

/* A Sync this late, plus half an interval, is not waited for. */
#define SYNC_JITTER span_ms(10)

/* After a lost Delay_Req, the master need not wait for so many more. */
#define ROUNDS_OF_DISTRUST 64

/* With the suspect one, enough whole rounds for an alarm. */
#define DELAY_REQS_TO_BORROW 3

struct open_round {
	struct instant launched;
	unsigned int jumps;
	bool uses_primary_exchange;
	struct crossings primary;
};

struct rounds {
	struct instance *instance;
	struct timebase *timebase;
	round_handler *handler;
	void *owner;
	struct port *port; /* Path 0; NULL before the first master. */
	struct followed_master master;

	/* By port. An ordinary port's is used while it is path 0. */
	struct exchange *by_port[MAX_PORTS];
	struct exchange *by_path[MAX_PATHS];
	unsigned int path_count;
	bool has_standard_exchange;

	/* Open from @oldest up to @next; the last may await its launch. */
	uint32_t oldest;
	uint32_t next;
	struct open_round open[OPEN_ROUNDS];
	struct timer launch;
	struct timer close;
	struct timer sync_missing;
	struct instant last_sync;
	struct instant last_closed;
	struct span patience;
	unsigned int distrust;
	bool is_hurried;
};

static struct open_round *round_at(struct rounds *r, uint32_t number)
{
	return &r->open[number % OPEN_ROUNDS];
}

static struct span interval(const struct rounds *r)
{
	return span_log2(port_log_sync_interval(r->port));
}

/* Held-back Syncs, let go all at once, must not flood the servo. */
static struct span least_gap(const struct rounds *r)
{
	return span_div(interval(r), 4);
}

static unsigned int first_exchange(const struct open_round *round)
{
	return round->uses_primary_exchange ? 0 : 1;
}

static bool is_complete(struct rounds *r, uint32_t number)
{
	const struct open_round *round = round_at(r, number);

	if (round->primary.up.expected && !round->primary.up.measured)
		return false;
	for (unsigned int i = first_exchange(round); i < r->path_count; i++) {
		if (!r->by_path[i]->ops->is_complete(r->by_path[i], number))
			return false;
	}
	return true;
}

static void plan_close(struct rounds *r)
{
	struct instant due = r->instance->now;

	if (r->oldest + r->launch.running == r->next) {
		timer_stop(&r->close);
		return;
	}
	if (!is_complete(r, r->oldest))
		due = instant_add(round_at(r, r->oldest)->launched,
				  r->patience);
	due.ns = MAX(due.ns, instant_add(r->last_closed, least_gap(r)).ns);
	timer_start(&r->close, due);
}

static void close_oldest(void *rounds)
{
	struct rounds *r = rounds;
	uint32_t number = r->oldest++;
	const struct open_round *round = round_at(r, number);
	struct measured_round out = { interval(r), { round->primary } };

	for (unsigned int i = first_exchange(round); i < r->path_count; i++)
		r->by_path[i]->ops->collect(r->by_path[i], number,
					    &out.paths[i]);
	if (round->primary.up.expected && !round->primary.up.measured)
		r->distrust = ROUNDS_OF_DISTRUST;
	else if (r->distrust)
		r->distrust--;
	r->patience.ns -= (r->patience.ns - LEAST_PATIENCE.ns) / PATIENCE_DECAY;
	r->last_closed = r->instance->now;
	plan_close(r);
	if (round->jumps == r->timebase->jumps)
		r->handler(r->owner, &out);
}

static void launch(void *rounds)
{
	struct rounds *r = rounds;
	struct exchange_request request = {
		.round = r->next - 1,
		.log_interval = port_log_sync_interval(r->port),
	};
	struct open_round *round = round_at(r, request.round);
	struct crossing *up = &round->primary.up;
	const struct port_ds *ds = port_channel(r->port)->ds;

	timer_stop(&r->launch);
	request.delay_req_advance = span_div(interval(r), 2);
	if (r->is_hurried)
		request.delay_req_advance =
			span_add(request.delay_req_advance,
				 span_mul(span_log2(ds->log_delay_req_interval),
					  DELAY_REQS_TO_BORROW));
	r->is_hurried = false;
	round->launched = r->instance->now;
	round->uses_primary_exchange = !port_uses_delay_req(r->port);
	up->expected = port_request_delay(r->port, request.delay_req_advance,
					  &up->transit.sequence);
	/* The master cannot tell path 0's Delay_Req from another path's. */
	request.follows_delay_req =
		up->expected && !r->distrust && !r->has_standard_exchange;
	request.delay_req_sequence = up->transit.sequence;
	if (!up->expected && port_uses_delay_req(r->port) &&
	    port_state_is_slave(ds->state))
		request.delay_req_pause = span_log2(ds->log_delay_req_interval);
	for (unsigned int i = first_exchange(round); i < r->path_count; i++)
		r->by_path[i]->ops->request(r->by_path[i], &request);
	plan_close(r);
}

static void open_round(struct rounds *r, struct crossing sync)
{
	struct instant now = r->instance->now;
	struct span spread = span_mul(SPREAD_PER_SLAVE, r->master.slaves);

	if (r->launch.running)
		launch(r);
	if (r->next - r->oldest == OPEN_ROUNDS)
		close_oldest(r);
	if (!rounds_are_running(r))
		return;
	*round_at(r, r->next++) =
		(struct open_round){ .jumps = r->timebase->jumps,
				     .primary.down = sync };
	spread.ns = MIN(spread.ns, least_gap(r).ns);
	timer_start(
		&r->launch,
		instant_add(now, span_scale(spread,
					    rng_uniform(&r->instance->rng))));
}

static struct instant overdue_after(struct instant last, struct span interval)
{
	return instant_add(last,
			   span_add(span_scale(interval, 1.5), SYNC_JITTER));
}

static void await_sync(struct rounds *r)
{
	timer_start(&r->sync_missing,
		    overdue_after(r->instance->now, interval(r)));
}

static void sync_is_missing(void *rounds)
{
	struct rounds *r = rounds;
	const struct channel *ch = port_channel(r->port);
	struct instant requested = overdue_after(
		r->last_sync, span_log2(ch->ds->log_sync_interval));

	/* The master slows down at our request before a Sync can say so. */
	if (channel_option(ch, OPT_MSG_INTERVAL_REQUEST) &&
	    instant_before(r->instance->now, requested)) {
		timer_start(&r->sync_missing, requested);
		return;
	}
	timer_repeat(&r->sync_missing, interval(r), r->instance->now);
	open_round(r, (struct crossing){ .expected = true });
}

void rounds_take_sync(struct rounds *r, const struct transit *sync)
{
	if (!rounds_are_running(r) ||
	    instant_diff(r->instance->now, r->last_sync).ns < least_gap(r).ns)
		return;
	r->last_sync = r->instance->now;
	await_sync(r);
	open_round(r, (struct crossing){ true, true, *sync });
}

static void progress(void *rounds, uint32_t number)
{
	struct rounds *r = rounds;
	struct span taken =
		instant_diff(r->instance->now, round_at(r, number)->launched);

	r->patience.ns =
		CLAMP(span_mul(taken, 2).ns, r->patience.ns, MOST_PATIENCE.ns);
	plan_close(r);
}

void rounds_take_delay_req(struct rounds *r, const struct transit *delay_req)
{
	for (uint32_t number = r->next - OPEN_ROUNDS; number != r->next;
	     number++) {
		struct crossing *up = &round_at(r, number)->primary.up;

		if (up->expected &&
		    up->transit.sequence == delay_req->sequence) {
			*up = (struct crossing){ true, true, *delay_req };
			progress(r, number);
			return;
		}
	}
}

static void heard(void *rounds, clock_id speaker, const struct msg *m)
{
	struct rounds *r = rounds;
	struct candidate *offer = &r->master.offer;

	if (m) {
		offer->announce = m->announce;
		offer->time_flags = m->time_flags;
	}
	if (!rounds_are_running(r))
		return;
	/* A stand-in must not keep a dead master in a live one's place. */
	if (speaker == offer->sender.clock ||
	    !port_has_successor(r->port, offer))
		port_vouch(r->port, offer, interval(r));
}

void rounds_hurry(struct rounds *r)
{
	r->is_hurried = true;
}

void rounds_receive(struct rounds *r, int port, const struct received *rx)
{
	r->by_port[port]->ops->receive(r->by_port[port], rx);
}

void rounds_stop(struct rounds *r)
{
	timer_stop(&r->launch);
	timer_stop(&r->close);
	timer_stop(&r->sync_missing);
	r->oldest = r->next;
}

bool rounds_are_running(const struct rounds *r)
{
	return r->sync_missing.running;
}

clock_id rounds_master(const struct rounds *r)
{
	return r->master.offer.sender.clock;
}

bool rounds_follow(struct rounds *r, struct port *port,
		   const struct candidate *master)
{
	bool is_other = port != r->port ||
			master->sender.clock != r->master.offer.sender.clock;

	if (port != r->port ||
	    !port_id_equal(master->sender, r->master.offer.sender)) {
		rounds_stop(r);
		r->port = port;
		r->by_path[0] = r->by_port[port_channel(port)->index];
		r->master.slaves = SLAVES_ASSUMED_AT_FIRST;
		memset(r->master.far_ports, 0, sizeof(r->master.far_ports));
		for (int i = 0; i < r->instance->port_count; i++)
			r->by_port[i]->ops->reset(r->by_port[i]);
	}
	r->master.offer = *master;
	if (!rounds_are_running(r))
		await_sync(r);
	return is_other;
}

static struct exchange *create_exchange(struct rounds *r, struct port *port)
{
	struct channel *ch = port_channel(port);
	unsigned int path = r->path_count;

	if (!ch->ds->redundant)
		return redundant_create(ch, 0, &r->master);
	if (channel_option(ch, OPT_PTPSEC_EXCHANGE) == EXCHANGE_STANDARD) {
		r->by_path[path] = standard_exchange_create(port, &r->master);
		r->has_standard_exchange = true;
	} else {
		r->by_path[path] = redundant_create(ch, path, &r->master);
	}
	return r->by_path[r->path_count++];
}

struct rounds *rounds_create(struct timebase *timebase,
			     struct port *const *ports, round_handler *handler,
			     void *owner)
{
	struct instance *instance = timebase->instance;
	struct rounds *r = calloc(1, sizeof(*r));

	if (!r)
		return NULL;
	r->instance = instance;
	r->timebase = timebase;
	r->handler = handler;
	r->owner = owner;
	r->path_count = 1;
	r->patience = LEAST_PATIENCE;
	r->master = (struct followed_master){
		.nonce = host_random(instance->host),
		.rounds = r,
		.progress = progress,
		.heard = heard,
	};
	timer_init(&r->launch, &instance->timers, launch, r);
	timer_init(&r->close, &instance->timers, close_oldest, r);
	timer_init(&r->sync_missing, &instance->timers, sync_is_missing, r);
	for (int i = 0; i < instance->port_count; i++) {
		r->by_port[i] = create_exchange(r, ports[i]);
		if (!r->by_port[i]) {
			rounds_destroy(r);
			return NULL;
		}
	}
	return r;
}

void rounds_destroy(struct rounds *r)
{
	if (!r)
		return;
	for (int i = 0; i < MAX_PORTS; i++)
		free(r->by_port[i]);
	free(r);
}

unsigned int rounds_path_count(const struct rounds *r)
{
	return r->path_count;
}

int rounds_path_of(const struct rounds *r, int port)
{
	for (unsigned int path = 0; path < r->path_count; path++) {
		if (r->by_path[path] == r->by_port[port])
			return (int)path;
	}
	return -1;
}
