#include "clock.h"

#include "ptp/clock_private.h"
#include "ptp/election.h"

#define DECISION_GAP span_ms(100)

static struct port_ds *ds_of(struct port *p)
{
	return port_channel(p)->ds;
}

static void notify(struct clock *c, enum notification event, struct port *p)
{
	management_notify(c->management, event, p ? port_channel(p)->index : 0);
}

/* Every timestamp that is held anywhere is void. */
static void clock_jumped(struct clock *c)
{
	timebase_jumped(&c->timebase);
	tsproc_forget_times(&c->tsproc);
	c->instance.last_ingress = (struct instant){ 0 };
	for (int i = 0; i < c->instance.port_count; i++)
		port_clock_jumped(c->ports[i]);
	if (c->protection)
		protection_clock_jumped(c->protection);
}

bool clock_switch_to(struct clock *c, int clock)
{
	if (discipline_switch_clock(c->timebase.discipline, clock))
		return false;
	c->timebase.clock = clock;
	clock_jumped(c);
	return true;
}

/* The chosen master */

static void follow_new_master(struct clock *c, struct port *p)
{
	struct channel *ch = port_channel(p);
	int port_clock = ch->ds->interface.clock;

	tsproc_reset(&c->tsproc);
	if (ch->ds->delay_mechanism == DELAY_NONE)
		tsproc_set_delay(&c->tsproc, c->tsproc.filtered,
				 c->tsproc.filtered);
	else if (ch->ds->peer_delay.ns)
		tsproc_set_delay(&c->tsproc, ch->ds->peer_delay,
				 ch->ds->peer_delay);
	discipline_master_changed(c->timebase.discipline);
	c->instance.last_ingress = (struct instant){ 0 };
	c->instance.follow_up_info = (struct follow_up_info){ 0 };
	if (port_clock != c->timebase.clock &&
	    channel_option(ch, OPT_BOUNDARY_CLOCK_JBOD) &&
	    !clock_switch_to(c, port_clock))
		channel_fail(ch, FAULT_SWITCH_PHC);
}

static void follow(struct clock *c, struct port *p,
		   const struct candidate *master, bool is_new)
{
	if (p && (is_new || p != c->slave_port))
		follow_new_master(c, p);
	c->slave_port = p;
	if (c->protection)
		protection_follow(c->protection, p, master);
}

/* True if it differs from that of the last decision. */
static bool note_best(struct clock *c, const struct candidate *best)
{
	clock_id grandmaster =
		best ? best->announce.grandmaster : c->instance.own.identity;
	struct port_id sender = best ? best->sender : (struct port_id){ 0 };

	if (grandmaster == c->best_grandmaster &&
	    port_id_equal(sender, c->best_sender))
		return false;
	c->best_grandmaster = grandmaster;
	c->best_sender = sender;
	log_notice(c->instance.log,
		   best ? "selected best master clock %s"
			: "selected local clock %s as best master",
		   clock_id_format(grandmaster).text);
	return true;
}

static void explain_role(struct clock *c, struct port *p, enum port_event event)
{
	struct channel *ch = port_channel(p);

	if (event != EVENT_RS_GRAND_MASTER || ch->ds->state == PORT_FAULTY)
		return;
	if (!c->instance.own.slave_only) {
		channel_log(ch, LEVEL_NOTICE, "assuming the grand master role");
	} else if (port_best(p)) {
		channel_log(ch, LEVEL_WARNING,
			    "master state recommended in slave only mode");
		channel_log(ch, LEVEL_WARNING,
			    "defaultDS.priority1 probably misconfigured");
	}
}

void clock_decide(void *clock)
{
	struct clock *c = clock;
	struct instance *instance = &c->instance;
	struct port *chosen;
	const struct candidate *best =
		election_best(instance, c->ports, &chosen);
	bool is_new = note_best(c, best);

	if (chosen &&
	    election_recommend(instance, chosen, best) != EVENT_RS_SLAVE)
		chosen = NULL;
	if (chosen) {
		election_load_master(instance, chosen);
		discipline_time_properties_changed(c->timebase.discipline,
						   true);
		follow(c, chosen, best, is_new);
	} else if (!c->slave_port || channel_option(port_channel(c->slave_port),
						    OPT_BMCA) != BMCA_NOOP) {
		election_load_own(instance);
		follow(c, NULL, NULL, false);
	}
	for (int i = 0; i < instance->port_count; i++) {
		struct port *p = c->ports[i];
		enum port_event event = election_recommend(instance, p, best);

		explain_role(c, p, event);
		port_follow(p, p == chosen ? best : NULL);
		port_raise(p,
			   p == chosen && is_new ? EVENT_RS_NEW_SLAVE : event);
	}
	notify(c, NOTIFY_PARENT_DATA_SET, NULL);
	c->last_decision = instance->now;
}

void clock_plan_decision(void *clock)
{
	struct clock *c = clock;
	/* A flood of changing Announces must not flood the log. */
	bool is_calm = log_limit_allows(&c->decision_limit, c->instance.now);

	if (!c->decision.running)
		timer_start(
			&c->decision,
			is_calm ? c->instance.now
				: instant_add(c->last_decision, DECISION_GAP));
}

static void master_spoke(void *clock, struct port *p)
{
	struct clock *c = clock;

	if (p != c->slave_port ||
	    !port_id_equal(port_best(p)->sender, c->instance.parent.port) ||
	    c->decision.running)
		return;
	election_load_master(&c->instance, p);
	discipline_time_properties_changed(c->timebase.discipline, false);
	notify(c, NOTIFY_PARENT_DATA_SET, NULL);
}

/* What the servo is fed */

/* True if a line was logged. */
static bool feed_servo(struct clock *c, const struct offset_sample *sample)
{
	struct discipline_result result =
		discipline_sample(c->timebase.discipline, sample);

	if (result.stepped)
		clock_jumped(c);
	if (result.used)
		port_servo_changed(c->slave_port, result.state);
	if (sample->has_offset)
		notify(c, NOTIFY_TIME_SYNC, NULL);
	return result.logged;
}

static bool feed_plain(struct clock *c, const struct transit *sync)
{
	struct offset_sample sample = tsproc_sample(&c->tsproc, sync);

	return feed_servo(c, &sample);
}

static bool is_sane(struct clock *c, struct instant reading)
{
	if (!discipline_check_clock(c->timebase.discipline, reading))
		return true;
	clock_jumped(c);
	return false;
}

/*
 * An attacker who holds back a Follow_Up decides how old a Sync's timestamp is,
 * and could so reset the servo. The defence weeds out wrong timestamps itself.
 */
static bool is_sane_at_sync(struct clock *c, const struct transit *sync)
{
	struct instant reading = sync->local;

	if (config_int(c->instance.config, GLOBAL, OPT_PTPSEC_MODE) ==
	    PTPSEC_MITIGATE)
		host_call(c->instance.host, read_clock, c->timebase.clock,
			  &reading);
	return is_sane(c, reading);
}

static bool round_judged(void *clock, const struct transit *sync,
			 const struct offset_sample *rectified)
{
	struct clock *c = clock;

	if (config_int(c->instance.config, GLOBAL, OPT_PTPSEC_MODE) ==
	    PTPSEC_DETECT)
		return sync && feed_plain(c, sync);
	return rectified && (sync || is_sane(c, rectified->local)) &&
	       feed_servo(c, rectified);
}

static void sync_received(void *clock, struct port *p,
			  const struct transit *sync)
{
	struct clock *c = clock;
	struct instance *instance = &c->instance;

	/* Without an election, the master is whoever sends Sync. */
	if (p != c->slave_port ||
	    !port_id_equal(sync->master, c->sync_source)) {
		struct candidate sender = { .sender = sync->master };

		if (!port_id_equal(sync->master, instance->parent.port))
			follow(c, p, &sender, false);
		else if (p == c->slave_port && port_best(p))
			follow(c, p, port_best(p), false);
		c->sync_source = sync->master;
	}
	if (p != c->slave_port)
		return;
	/* In plain PTP, a Sync that shows a jump is the new first sample. */
	if (!is_sane_at_sync(c, sync) && c->protection)
		return;
	instance->last_ingress = sync->local;
	instance->follow_up_info = port_follow_up_info(p);
	monitor_sync(&c->monitor, sync);
	discipline_set_interval(c->timebase.discipline,
				port_log_sync_interval(p));
	tsproc_take_sync(&c->tsproc, sync);
	if (c->protection)
		rounds_take_sync(protection_rounds(c->protection), sync);
	else
		feed_plain(c, sync);
}

static void delay_measured(void *clock, struct port *p,
			   const struct transit *delay_req)
{
	struct clock *c = clock;

	if (p != c->slave_port)
		return;
	monitor_delay_req(&c->monitor, delay_req);
	if (tsproc_take_delay_req(&c->tsproc, delay_req)) {
		c->instance.current.mean_path_delay = c->tsproc.filtered;
		discipline_note_delay(c->timebase.discipline,
				      c->tsproc.filtered);
	}
	if (c->protection)
		rounds_take_delay_req(protection_rounds(c->protection),
				      delay_req);
}

static void delay_timed_out(void *clock)
{
	tsproc_reset(&((struct clock *)clock)->tsproc);
}

static void peer_delay_measured(void *clock, struct port *p, struct span raw)
{
	struct clock *c = clock;

	if (p == c->slave_port) {
		tsproc_forget_times(&c->tsproc);
		tsproc_set_delay(&c->tsproc, ds_of(p)->peer_delay, raw);
		discipline_note_delay(c->timebase.discipline,
				      ds_of(p)->peer_delay);
	}
	notify(c, NOTIFY_CMLDS, p);
}

static void capability_changed(void *clock, struct port *p)
{
	notify(clock, NOTIFY_CMLDS, p);
}

static void port_state_changed(void *clock, struct port *p)
{
	notify(clock, NOTIFY_PORT_STATE, p);
}

static void ptpsec_state_changed(void *clock)
{
	notify(clock, NOTIFY_PTPSEC_STATE, NULL);
}

const struct port_ops clock_port_ops = {
	.needs_decision = clock_plan_decision,
	.state_changed = port_state_changed,
	.interface_changed = clock_take_interface,
	.master_spoke = master_spoke,
	.sync_received = sync_received,
	.delay_measured = delay_measured,
	.delay_timed_out = delay_timed_out,
	.peer_delay_measured = peer_delay_measured,
	.capability_changed = capability_changed,
};

const struct protection_ops clock_protection_ops = { round_judged,
						     ptpsec_state_changed };

/* Events from the host */

static void begin_event(struct clock *c)
{
	c->instance.now = host_now(c->instance.host);
}

void clock_receive(struct clock *c, int port, const struct incoming *packet)
{
	struct channel *ch = port_channel(c->ports[port]);
	struct received rx;

	begin_event(c);
	if (!channel_receive(ch, packet, &rx))
		return;
	if (c->transparent && transparent_forward(c->transparent, ch, &rx))
		return;
	if (!channel_is_addressed(ch, &rx.msg))
		return;
	if (c->protection && protection_receive(c->protection, ch, &rx))
		return;
	if (rx.msg.type == MSG_MANAGEMENT)
		management_receive(c->management, port, &rx.msg);
	else if (!ch->ds->redundant || msg_is_peer_delay(rx.msg.type))
		port_receive(c->ports[port], &rx);
}

void clock_sent(struct clock *c, int port, const struct incoming *frame)
{
	begin_event(c);
	channel_sent(port_channel(c->ports[port]), frame);
}

void clock_send_failed(struct clock *c, int port, const struct outgoing *packet,
		       int error)
{
	begin_event(c);
	channel_send_failed(port_channel(c->ports[port]), packet, error);
}

void clock_receive_local(struct clock *c, int socket,
			 const struct local_address *from, const uint8_t *bytes,
			 size_t length)
{
	begin_event(c);
	if (socket >= LOCAL_CMLDS)
		port_receive_cmlds(c->ports[socket - LOCAL_CMLDS], bytes,
				   length);
	else
		management_receive_local(c->management, socket, from, bytes,
					 length);
}

void clock_link_changed(struct clock *c, int port)
{
	begin_event(c);
	port_link_changed(c->ports[port]);
}

void clock_socket_failed(struct clock *c, int port)
{
	begin_event(c);
	channel_fail(port_channel(c->ports[port]), FAULT_UNSPECIFIED);
}

struct instant clock_next_timer(const struct clock *c)
{
	return timers_next(&c->instance.timers);
}

void clock_run_timers(struct clock *c)
{
	begin_event(c);
	timers_run(&c->instance.timers, c->instance.now);
}
