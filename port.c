#include "port.h"

#include <stdio.h>
#include <stdlib.h>

#include "ptp/port_private.h"
#include "ptp/port_settings.h"

/* How many rounds a master may miss on every path before it is given up. */
#define VOUCHED_ROUNDS 4

static void start_after(struct port *p, struct timer *t, int log_interval,
			double count)
{
	timer_start(t, instant_add(p->channel.instance->now,
				   span_scale(span_log2(log_interval), count)));
}

static bool is_elected(const struct port *p)
{
	return p->role == ROLE_ELECTED || p->role == ROLE_ELECTED_SLAVE_ONLY;
}

void port_await_announce(struct port *p)
{
	if (is_elected(p) && !channel_option(&p->channel, OPT_INHIBIT_ANNOUNCE))
		start_after(p, &p->announce_receipt,
			    p->ds->log_announce_interval,
			    p->ds->announce_receipt_timeout +
				    rng_uniform(&p->channel.instance->rng));
}

void port_await_sync(struct port *p)
{
	int64_t count = channel_option(&p->channel, OPT_SYNC_RECEIPT_TIMEOUT);

	if (count && port_state_is_slave(p->ds->state))
		start_after(p, &p->sync_receipt,
			    MAX(p->ds->log_sync_interval,
				sync_log_interval(&p->sync)),
			    count);
}

static void start_state(struct port *p)
{
	const struct instance *instance = p->channel.instance;

	timer_stop(&p->announce_receipt);
	timer_stop(&p->sync_receipt);
	timer_stop(&p->qualification);
	master_stop(&p->master);
	e2e_stop(&p->e2e);
	sync_receiver_clear(&p->sync);

	if (port_state_is_master(p->ds->state))
		master_start(&p->master);
	else if (p->ds->state == PORT_PRE_MASTER)
		start_after(p, &p->qualification, p->ds->log_announce_interval,
			    1 + instance->current.steps_removed);
	else if (p->ds->state != PORT_FAULTY)
		port_await_announce(p);
	if (port_state_is_slave(p->ds->state) &&
	    channel_option(&p->channel, OPT_PTPSEC_MODE) == PTPSEC_OFF)
		e2e_start(&p->e2e);
}

static void log_transition(const struct port *p, enum port_state next,
			   enum port_event event)
{
	static const char *const faults[] = {
		[FAULT_UNSPECIFIED] = " (FT_UNSPECIFIED)",
		[FAULT_BAD_PEER_NETWORK] = " (FT_BAD_PEER_NETWORK)",
		[FAULT_SWITCH_PHC] = " (FT_SWITCH_PHC)",
	};

	channel_log(&p->channel, LEVEL_NOTICE, "%s to %s on %s%s",
		    port_state_name(p->ds->state), port_state_name(next),
		    port_event_name(event),
		    next == PORT_FAULTY ? faults[p->channel.fault] : "");
}

void port_raise(struct port *p, enum port_event event)
{
	enum port_state state = p->ds->state;
	enum port_state next = fsm_next(p->role, state, event);
	bool keeps_master = port_state_is_slave(state) &&
			    port_state_is_slave(next) &&
			    event != EVENT_RS_NEW_SLAVE;

	if (next == state && event != EVENT_RS_NEW_SLAVE)
		return;
	if (next != state)
		log_transition(p, next, event);
	p->ds->state = next;
	if (!keeps_master)
		start_state(p);
	if (next != state)
		p->ops->state_changed(p->clock, p);
	if (is_elected(p) &&
	    (next == PORT_FAULTY ||
	     (event == EVENT_INIT_COMPLETE && p->vouch_expiry.running)))
		p->ops->needs_decision(p->clock);
}

static void explain_silence(struct port *p)
{
	struct channel *ch = &p->channel;
	uint64_t ignored = p->ds->dropped[DROP_OTHER_DOMAIN];
	char heard[64];

	if (ignored == p->other_domain_reported ||
	    p->ds->state != PORT_LISTENING)
		return;
	p->other_domain_reported = ignored;
	if (ch->other_version)
		snprintf(heard, sizeof(heard), "of another PTP version");
	else
		snprintf(heard, sizeof(heard),
			 "with domainNumber %u and transportSpecific %u",
			 ch->other_domain, ch->other_transport_specific);
	channel_complain(
		ch, &p->log_limit, LEVEL_WARNING,
		"no master with domainNumber %u and transportSpecific %u; "
		"ignored %llu messages, the last %s",
		ch->instance->own.domain,
		(unsigned int)channel_option(ch, OPT_TRANSPORT_SPECIFIC),
		(unsigned long long)ignored, heard);
}

static void receipt_timed_out(struct port *p, struct port_id master)
{
	bool renews_membership =
		p->role == ROLE_ELECTED_SLAVE_ONLY &&
		p->ds->delay_mechanism != DELAY_P2P &&
		channel_option(&p->channel, OPT_NETWORK_TRANSPORT) !=
			TRANSPORT_L2;

	port_await_announce(p);
	if (!is_elected(p) || foreign_is_vouched(&p->foreign, master))
		return;
	explain_silence(p);
	foreign_disqualify(&p->foreign, master);
	port_raise(p, EVENT_RECEIPT_TIMEOUT);
	p->ops->needs_decision(p->clock);
	if (renews_membership)
		port_reopen(p);
}

static void announce_timed_out(void *port)
{
	struct port *p = port;

	p->ds->service[SERVICE_ANNOUNCE_TIMEOUT]++;
	receipt_timed_out(p, p->awaited);
}

static void sync_timed_out(void *port)
{
	struct port *p = port;

	p->ds->service[SERVICE_SYNC_TIMEOUT]++;
	port_await_sync(p);
	if (!channel_option(&p->channel, OPT_INHIBIT_ANNOUNCE))
		receipt_timed_out(p, p->awaited);
}

static void qualified(void *port)
{
	struct port *p = port;

	p->ds->service[SERVICE_QUALIFICATION_TIMEOUT]++;
	port_raise(p, EVENT_QUALIFICATION_TIMEOUT);
}

static void vouch_expired(void *port)
{
	struct port *p = port;

	/* A working port finds out from its own receipt timer. */
	if (p->ds->state == PORT_FAULTY)
		p->ops->needs_decision(p->clock);
}

void port_take_effect(struct port *p, struct announce_effect effect)
{
	if (effect.from_best && effect.needs_decision)
		p->awaited = port_best(p)->sender;
	/* The next best must not hide the silence of a lapsed master. */
	if (effect.from_best &&
	    port_id_equal(p->awaited, port_best(p)->sender)) {
		if (port_state_is_slave(p->ds->state) ||
		    p->ds->state == PORT_PASSIVE)
			port_await_announce(p);
		p->ops->master_spoke(p->clock, p);
	}
	if (effect.needs_decision)
		p->ops->needs_decision(p->clock);
}

void port_vouch(struct port *p, const struct candidate *master,
		struct span interval)
{
	struct span by_rounds = span_mul(interval, VOUCHED_ROUNDS);
	struct span by_announces =
		span_mul(span_log2(p->ds->log_announce_interval),
			 p->ds->announce_receipt_timeout - 1);
	struct span duration = span_ns(MAX(by_rounds.ns, by_announces.ns));

	if (!is_elected(p))
		return;
	timer_start(&p->vouch_expiry,
		    instant_add(p->channel.instance->now, duration));
	port_take_effect(p, foreign_vouch(&p->foreign, master, duration));
}

bool port_has_successor(const struct port *p, const struct candidate *master)
{
	return foreign_has_successor(&p->foreign, master);
}

void port_follow(struct port *p, const struct candidate *master)
{
	const struct candidate *best = port_best(p);

	/* Its exchange chooses whom to listen to. */
	if (p->ds->redundant)
		return;
	if (best)
		p->awaited = best->sender;
	p->e2e.master = master ? master->address : (struct address){ 0 };
	unicast_client_select(p->unicast_client, master);
}

static void delay_measured(void *port, const struct transit *delay_req)
{
	struct port *p = port;

	p->ops->delay_measured(p->clock, p, delay_req);
}

static void delay_timed_out(void *port)
{
	struct port *p = port;

	if (p->ds->state != PORT_SLAVE)
		return;
	channel_log(&p->channel, LEVEL_ERROR, "delay response timeout");
	p->ops->delay_timed_out(p->clock);
	port_raise(p, EVENT_SYNCHRONIZATION_FAULT);
}

static void peer_delay_measured(void *port, struct span raw)
{
	struct port *p = port;

	p->ops->peer_delay_measured(p->clock, p, raw);
}

static void capability_changed(void *port)
{
	struct port *p = port;

	p->ops->capability_changed(p->clock, p);
}

static const struct e2e_ops e2e_ops = { delay_measured, delay_timed_out };
static const struct p2p_ops p2p_ops = { peer_delay_measured,
					capability_changed };

static void init_timers(struct port *p, struct timers *list)
{
	timer_init(&p->announce_receipt, list, announce_timed_out, p);
	timer_init(&p->sync_receipt, list, sync_timed_out, p);
	timer_init(&p->qualification, list, qualified, p);
	timer_init(&p->vouch_expiry, list, vouch_expired, p);
	timer_init(&p->fault_reset, list, port_fault_reset_due, p);
	timer_init(&p->channel.failure, list, port_failed, p);
}

struct port *port_create(int index, struct timebase *timebase,
			 struct tx_queues *queues, const struct port_ops *ops,
			 void *clock)
{
	struct port *p = calloc(1, sizeof(*p));
	struct channel *ch;

	if (!p)
		return NULL;
	ch = &p->channel;
	channel_init(ch, index, timebase, queues);
	port_settings_load(ch);
	init_timers(p, &ch->instance->timers);
	p->ds = ch->ds;
	p->role = port_settings_role(ch);
	p->ops = ops;
	p->clock = clock;
	p->foreign.channel = p->sync.channel = p->intervals.channel = ch;
	master_init(&p->master, ch);
	e2e_init(&p->e2e, ch, &e2e_ops, p);
	cmlds_init(&p->cmlds, ch, &p2p_ops, p);
	p->unicast_client = unicast_client_create(ch, &p->sync);
	p->unicast_server = unicast_server_create(&p->master);
	if (p2p_init(&p->p2p, ch, &p2p_ops, p) && p->unicast_client &&
	    p->unicast_server)
		return p;
	port_destroy(p);
	return NULL;
}

void port_destroy(struct port *p)
{
	if (!p)
		return;
	unicast_client_destroy(p->unicast_client);
	unicast_server_destroy(p->unicast_server);
	p2p_release(&p->p2p);
	free(p);
}

void port_stop(struct port *p)
{
	unicast_client_cancel(p->unicast_client);
	channel_close(&p->channel);
}

struct channel *port_channel(struct port *p)
{
	return &p->channel;
}

const struct candidate *port_best(const struct port *p)
{
	return foreign_best(&p->foreign);
}

size_t port_best_path(const struct port *p, clock_id path[PATH_TRACE_MAX])
{
	memcpy(path, p->foreign.path, p->foreign.path_length * sizeof(*path));
	return p->foreign.path_length;
}

void port_clock_jumped(struct port *p)
{
	sync_receiver_clear(&p->sync);
	e2e_clear(&p->e2e);
	p2p_clear(&p->p2p);
}

int port_log_sync_interval(const struct port *p)
{
	return sync_log_interval(&p->sync);
}

struct follow_up_info port_follow_up_info(const struct port *p)
{
	struct follow_up_info info = p->sync.info;
	double sum = info.rate_offset +
		     (p->ds->neighbor_rate_ratio - 1.0) * RATE_OFFSET_SCALE;

	info.rate_offset = CLAMP(sum, INT32_MIN, INT32_MAX);
	return info;
}

bool port_uses_delay_req(const struct port *p)
{
	return e2e_is_used(&p->e2e);
}

bool port_request_delay(struct port *p, struct span slack, uint16_t *sequence)
{
	return port_state_is_slave(p->ds->state) && e2e_is_used(&p->e2e) &&
	       e2e_request_if_due(&p->e2e, slack, sequence);
}

struct unicast_client *port_unicast_client(struct port *p)
{
	return p->unicast_client;
}

const struct unicast_master *port_unicast_master(const struct port *p,
						 size_t index)
{
	return unicast_client_row(p->unicast_client, index);
}
