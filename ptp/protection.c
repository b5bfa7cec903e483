#include "ptp/protection.h"

#include <stdlib.h>

#include "ptp/meas_server.h"

/* A lost master that answers so often and is not chosen has been beaten. */
#define ANSWERS_TO_LET_GO 16

#define COVER_CHECK_INTERVAL span_sec(1)

struct protection {
	struct instance *instance;
	struct timebase *timebase;
	const struct tsproc *plain;
	const struct protection_ops *ops;
	void *clock;
	struct meas_server *server;
	struct rounds *rounds;
	struct ptpsec *defence;
	struct port *port; /* Path 0, while the clock has a master. */
	unsigned int answers_without_master;
	enum ptpsec_state state; /* As the clock was last told. */
	struct timer cover_check;
	struct ptpsec_status worst; /* Since the last line in the log. */
};

static void name_path(struct protection *p, int port)
{
	const struct config *config = p->instance->config;

	ptpsec_set_path(
		p->defence, MAX(rounds_path_of(p->rounds, port), 0),
		config_port_name(config, port),
		span_ns(config_int(config, port, OPT_PTPSEC_MIN_DELAY)));
}

static bool read_now(const struct protection *p, struct instant *reading)
{
	return !host_call(p->instance->host, read_clock, p->timebase->clock,
			  reading);
}

static struct span steering_at(const struct protection *p,
			       struct instant reading)
{
	const struct discipline *d = p->timebase->discipline;

	return span_add(discipline_steering(d, reading),
			discipline_timescale(d, reading));
}

static struct leg leg_of(const struct protection *p, const struct crossing *c,
			 bool is_down)
{
	struct leg leg = { .expected = c->expected, .measured = c->measured };

	if (!c->measured)
		return leg;
	leg.at = timebase_raw(p->timebase, c->transit.local);
	leg.transit = instant_diff(leg.at, transit_remote(&c->transit));
	if (!is_down)
		leg.transit = span_neg(leg.transit);
	return leg;
}

static struct path_sample sample_of(const struct protection *p,
				    const struct crossings *c)
{
	return (struct path_sample){
		.down = leg_of(p, &c->down, true),
		.up = leg_of(p, &c->up, false),
		.uncertainty.ns = MAX(
			c->down.measured ? c->down.transit.uncertainty.ns : 0,
			c->up.measured ? c->up.transit.uncertainty.ns : 0),
	};
}

static void keep_larger(struct span *worst, struct span value)
{
	if (span_abs(value).ns > span_abs(*worst).ns)
		*worst = value;
}

/* One line for all the rounds since the last, with the worst of each figure. */
static void log_round(struct protection *p, const struct ptpsec_status *now,
		      bool is_due)
{
	struct ptpsec_status *worst = &p->worst;

	keep_larger(&worst->asymmetry, now->asymmetry);
	keep_larger(&worst->reported, now->reported);
	keep_larger(&worst->rectified, now->rectified);
	keep_larger(&worst->bound, now->bound);
	if (!is_due)
		return;
	log_info(p->instance->log,
		 "ptpsec %s asymmetry %lld reported %lld rectified %lld bound "
		 "%lld paths %u/%u",
		 ptpsec_state_name(now->state), (long long)worst->asymmetry.ns,
		 (long long)worst->reported.ns, (long long)worst->rectified.ns,
		 (long long)worst->bound.ns, now->paths_answering,
		 now->paths_configured);
	*worst = (struct ptpsec_status){ 0 };
}

/* A lost master is measured on, so that it is missed and found again. */
static void consider_letting_go(struct protection *p,
				const struct ptpsec_status *status)
{
	if (p->port || !status->paths_answering)
		p->answers_without_master = 0;
	else if (++p->answers_without_master > ANSWERS_TO_LET_GO)
		rounds_stop(p->rounds);
}

/* Without a master of its own, a clock tells how well it covers its slaves. */
static bool reports_as_master(const struct protection *p)
{
	bool serves = meas_server_slaves(p->server);

	if (p->port || (rounds_are_running(p->rounds) && !serves))
		return false;
	for (int port = 0; port < p->instance->port_count; port++)
		serves |= port_state_is_master(p->instance->ports[port].state);
	return serves;
}

static void note_state(struct protection *p, enum ptpsec_state state)
{
	if (state == p->state)
		return;
	p->state = state;
	p->ops->state_changed(p->clock);
}

/* A master has no rounds in which to notice that a path has fallen silent. */
static void check_cover(void *protection)
{
	struct protection *p = protection;
	struct ptpsec_status status;

	if (meas_server_slaves(p->server))
		timer_repeat(&p->cover_check, COVER_CHECK_INTERVAL,
			     p->instance->now);
	if (!reports_as_master(p))
		return;
	protection_status(p, &status);
	if (status.state != p->state)
		log_notice(p->instance->log,
			   "ptpsec: %s as master: serving on %u of %u paths",
			   ptpsec_state_name(status.state),
			   status.paths_answering, status.paths_configured);
	note_state(p, status.state);
}

static bool may_be_attacked(const struct protection *p, struct span threshold)
{
	struct ptpsec_path_status path;

	for (unsigned int i = 0; i < rounds_path_count(p->rounds); i++) {
		ptpsec_path_status(p->defence, i, &path);
		if ((path.verdict == PATH_SUSPECT ||
		     path.verdict == PATH_LEARNING) &&
		    span_abs(path.asymmetry).ns > threshold.ns)
			return true;
	}
	return false;
}

static void judge_round(void *protection, const struct measured_round *measured)
{
	struct protection *p = protection;
	const struct crossing *sync = &measured->paths[0].down;
	struct offset_sample sample = { .has_offset = true,
					.weight = 1.0,
					.delay = p->plain->filtered };
	struct round round = { .interval = measured->interval,
			       .assumed_delay = p->plain->filtered };
	struct ptpsec_status status;
	bool is_fit, logged = false;

	if (!read_now(p, &sample.local))
		return;
	round.now = timebase_raw(p->timebase, sample.local);
	round.steering = steering_at(p, sample.local);
	round.has_assumed_delay =
		p->port && p->plain->has_delay && !port_uses_delay_req(p->port);
	for (unsigned int i = 0; i < rounds_path_count(p->rounds); i++)
		round.paths[i] = sample_of(p, &measured->paths[i]);

	is_fit = ptpsec_judge(p->defence, &round, &sample.offset);
	ptpsec_status(p->defence, round.now, round.steering, &status);
	sample.offset = span_sub(
		sample.offset,
		discipline_timescale(p->timebase->discipline, sample.local));
	sample.master = instant_sub(sample.local, sample.offset);
	if (p->port)
		logged = p->ops->round_judged(
			p->clock, sync->measured ? &sync->transit : NULL,
			is_fit ? &sample : NULL);
	if (is_fit || logged)
		log_round(p, &status, logged);
	if (!reports_as_master(p))
		note_state(p, status.state);
	if (may_be_attacked(p, status.threshold))
		rounds_hurry(p->rounds);
	consider_letting_go(p, &status);
}

struct protection *protection_create(struct timebase *timebase,
				     struct port *const *ports,
				     const struct tsproc *plain,
				     const struct protection_ops *ops,
				     void *clock)
{
	struct instance *instance = timebase->instance;
	struct protection *p = calloc(1, sizeof(*p));

	if (!p)
		return NULL;
	*p = (struct protection){ instance,
				  timebase,
				  plain,
				  ops,
				  clock,
				  .server = meas_server_create(instance),
				  .rounds = rounds_create(timebase, ports,
							  judge_round, p) };
	if (p->rounds)
		p->defence = ptpsec_create(instance->config, instance->log,
					   rounds_path_count(p->rounds));
	if (!p->server || !p->defence) {
		protection_destroy(p);
		return NULL;
	}
	timer_init(&p->cover_check, &instance->timers, check_cover, p);
	/* Backwards, so that path 0 starts out named after the first port. */
	for (int port = instance->port_count - 1; port >= 0; port--)
		name_path(p, port);
	return p;
}

void protection_destroy(struct protection *p)
{
	if (!p)
		return;
	ptpsec_destroy(p->defence);
	rounds_destroy(p->rounds);
	meas_server_destroy(p->server);
	free(p);
}

struct rounds *protection_rounds(struct protection *p)
{
	return p->rounds;
}

void protection_follow(struct protection *p, struct port *port,
		       const struct candidate *master)
{
	p->port = port;
	if (port && rounds_follow(p->rounds, port, master)) {
		name_path(p, port_channel(port)->index);
		ptpsec_master_changed(p->defence);
	}
}

static void serve(struct protection *p, struct channel *ch,
		  const struct received *rx)
{
	/* A lost master that has become our slave will never answer again. */
	if (!p->port && rx->msg.source.clock == rounds_master(p->rounds) &&
	    rx->msg.peer.clock == p->instance->own.identity)
		rounds_stop(p->rounds);
	meas_server_receive(p->server, ch, rx);
}

bool protection_receive(struct protection *p, struct channel *ch,
			const struct received *rx)
{
	const struct msg *m = &rx->msg;

	if (m->type == MSG_DELAY_REQ && !ch->ds->redundant)
		meas_server_note_delay_req(p->server, m);
	if (!msg_is_meas(m->type)) {
		if (ch->ds->redundant)
			rounds_receive(p->rounds, ch->index, rx);
		return false;
	}
	if (m->meas.version != MEAS_VERSION || m->meas.path >= MAX_PATHS)
		ch->ds->dropped[DROP_OTHER_DOMAIN]++;
	else if (m->meas.flags & MEAS_ANSWER)
		rounds_receive(p->rounds, ch->index, rx);
	else
		serve(p, ch, rx);
	if (!p->cover_check.running && meas_server_slaves(p->server))
		timer_start(&p->cover_check, instant_add(p->instance->now,
							 COVER_CHECK_INTERVAL));
	return true;
}

void protection_clock_jumped(struct protection *p)
{
	ptpsec_time_jumped(p->defence);
}

void protection_relearn(struct protection *p)
{
	ptpsec_relearn(p->defence);
}

static bool serves_on(const struct protection *p, int port)
{
	const struct port_ds *ds = &p->instance->ports[port];

	return ds->redundant ? ds->state != PORT_FAULTY &&
				       meas_server_is_serving(p->server, port)
			     : port_state_is_master(ds->state);
}

static void master_status(const struct protection *p, struct ptpsec_status *out)
{
	bool has_primary = false;

	*out = (struct ptpsec_status){
		.mode = out->mode,
		.threshold = out->threshold,
		.paths_configured = out->paths_configured,
		.attacks_detected = out->attacks_detected,
		.is_master = true,
	};
	for (int port = 0; port < p->instance->port_count; port++) {
		if (p->instance->ports[port].redundant)
			out->paths_answering += serves_on(p, port);
		else
			has_primary |= serves_on(p, port);
	}
	out->paths_answering += has_primary;
	if (out->paths_answering > 1)
		out->state = PTPSEC_SECURE;
	else if (meas_server_has_served(p->server))
		out->state = PTPSEC_DEGRADED;
}

void protection_status(const struct protection *p, struct ptpsec_status *out)
{
	struct instant reading = { 0 };

	read_now(p, &reading);
	ptpsec_status(p->defence, timebase_raw(p->timebase, reading),
		      steering_at(p, reading), out);
	out->is_master = false;
	if (reports_as_master(p))
		master_status(p, out);
	out->slaves_served = meas_server_slaves(p->server);
}

void protection_path_status(const struct protection *p, int port,
			    struct ptpsec_path_status *out)
{
	int path = rounds_path_of(p->rounds, port);

	if (reports_as_master(p))
		out->verdict = serves_on(p, port) ? PATH_GOOD : PATH_SILENT;
	else if (path >= 0)
		ptpsec_path_status(p->defence, path, out);
}
