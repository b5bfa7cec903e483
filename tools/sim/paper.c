#include "tools/sim/paper.h"

#include <math.h>
#include <stdlib.h>

#include "servo/servo.h"
#include "tools/sim/world/memory.h"

/* Packets that may be on one leg at once. */
#define IN_FLIGHT 16
#define TIMED_TYPES \
	(SIM_TYPE(MSG_SYNC) | SIM_TYPE(MSG_DELAY_REQ) | SIM_TYPE(MSG_MEAS))

struct departure {
	uint64_t serial;
	struct instant stamp;
};

struct timed_leg {
	struct departure departures[IN_FLIGHT];
	unsigned int departed;
	bool measured; /* In this round. */
	struct span transit;
	struct instant local; /* When it left or reached the slave. */
};

struct timed_path {
	struct timed_leg down;
	struct timed_leg up;
	bool judged; /* In this round. */
	bool asymmetric;
};

struct paper {
	struct testbed *testbed;
	const struct config *config;
	const struct host *host;
	int clock;
	struct servo *servo;
	double frequency;
	struct timed_path paths[MAX_PATHS];
	struct ptpsec_status status;
};

/* On the master's time scale. */
static struct instant stamp(const struct paper *p, struct sim_node *n)
{
	struct instant t = sim_read_clock(n, sim_main_clock(n));

	t.ns -= t.ns % sim_card(n, 0)->resolution;
	if (n != p->testbed->nodes[SLAVE])
		return t;
	return instant_add(t, testbed_timescale(p->testbed));
}

static struct timed_leg *leg_of(struct paper *p,
				const struct sim_packet *packet)
{
	struct timed_path *path = &p->paths[packet->from_port];

	if (!packet->msg || !(SIM_TYPE(packet->msg->type) & TIMED_TYPES))
		return NULL;
	return packet->direction == SIM_DOWN ? &path->down : &path->up;
}

static void see_departure(void *context, const struct sim_packet *packet)
{
	struct timed_leg *leg = leg_of(context, packet);

	if (leg)
		leg->departures[leg->departed++ % IN_FLIGHT] =
			(struct departure){ packet->serial,
					    stamp(context, packet->from) };
}

static bool is_complete(const struct timed_path *path)
{
	return path->down.measured && path->up.measured;
}

/* The round trip down @a and up @b. */
static struct span round_trip(const struct timed_path *a,
			      const struct timed_path *b)
{
	return span_add(a->down.transit, b->up.transit);
}

static struct span asymmetry_against(const struct paper *p, int path)
{
	return span_sub(round_trip(&p->paths[0], &p->paths[path]),
			round_trip(&p->paths[path], &p->paths[0]));
}

static void run_servo(struct paper *p)
{
	const struct timed_path *trusted = &p->paths[1];
	struct span apart =
		instant_diff(trusted->down.local, trusted->up.local);
	struct servo_input in = {
		.offset = p->status.rectified,
		.local = instant_add(trusted->up.local, span_div(apart, 2)),
		.weight = 1,
		.frequency = p->frequency,
	};
	struct servo_output out;

	in.raw = in.local;
	in.age = instant_diff(stamp(p, p->testbed->nodes[SLAVE]), in.local);
	in.steered_since = span_round(-p->frequency * span_seconds(in.age));
	out = servo_sample(p->servo, &in);
	if (out.state == SERVO_UNLOCKED)
		return;
	p->frequency = out.frequency;
	host_call(p->host, set_frequency, p->clock, -out.frequency);
	if (out.state == SERVO_JUMP)
		host_call(p->host, step, p->clock, out.correction);
	else if (p->status.state == PTPSEC_STARTING)
		p->status.state = PTPSEC_SECURE;
}

static void rectify(struct paper *p)
{
	const struct timed_path *primary = &p->paths[0];
	struct ptpsec_status *s = &p->status;

	s->reported = span_div(
		span_sub(primary->down.transit, primary->up.transit), 2);
	s->asymmetry = asymmetry_against(p, 1);
	s->rectified = span_sub(s->reported, span_div(s->asymmetry, 2));
	run_servo(p);
}

static void judge(struct paper *p, int path)
{
	bool alarm = false;

	p->paths[path].judged = true;
	p->paths[path].asymmetric = span_abs(asymmetry_against(p, path)).ns >
				    p->status.threshold.ns;
	for (int i = 1; i < p->testbed->path_count; i++)
		alarm |= p->paths[i].asymmetric;
	if (p->status.state != PTPSEC_STARTING)
		p->status.state = alarm ? PTPSEC_ATTACK : PTPSEC_SECURE;
	if (path == 1)
		rectify(p);
}

static void begin_round(struct paper *p)
{
	for (int path = 0; path < MAX_PATHS; path++) {
		p->paths[path].down.measured = false;
		p->paths[path].up.measured = false;
		p->paths[path].judged = false;
	}
}

static void measure(const struct paper *p, struct timed_leg *leg,
		    const struct sim_packet *packet, struct instant sent)
{
	int64_t known =
		config_int(p->config, packet->from_port, OPT_DELAY_ASYMMETRY);
	struct instant received = stamp(p, packet->to);
	bool down = packet->direction == SIM_DOWN;
	struct span correction =
		span_add(span_from_scaled(packet->msg->correction),
			 span_ns(down ? known : -known));

	leg->measured = true;
	leg->transit = span_sub(instant_diff(received, sent), correction);
	leg->local = down ? received : sent;
}

static void see_arrival(void *context, const struct sim_packet *packet)
{
	struct paper *p = context;
	struct timed_leg *leg = leg_of(p, packet);

	if (!leg)
		return;
	if (leg == &p->paths[0].down && packet->msg->type == MSG_SYNC)
		begin_round(p);
	for (int i = 0; i < IN_FLIGHT; i++)
		if (leg->departures[i].serial == packet->serial)
			measure(p, leg, packet, leg->departures[i].stamp);
	if (!is_complete(&p->paths[0]))
		return;
	for (int path = 1; path < p->testbed->path_count; path++)
		if (is_complete(&p->paths[path]) && !p->paths[path].judged)
			judge(p, path);
}

struct paper *paper_create(struct testbed *t)
{
	const struct instance *slave = sim_data_sets(t->nodes[SLAVE]);
	struct paper *p = sim_allocate(sizeof(*p));
	struct clock_abilities abilities = { 0 };

	p->testbed = t;
	p->config = slave->config;
	p->host = slave->host;
	p->clock = sim_main_clock(t->nodes[SLAVE]);
	host_call(p->host, acquire_clock, p->clock, &abilities);
	if (p->clock == SYSTEM_CLOCK && isfinite(t->leap_at))
		host_call(p->host, arm_leap, 1);
	p->servo = servo_create(p->config, p->host, abilities.max_frequency);
	if (!p->servo)
		sim_abort("out of memory");
	servo_set_interval(p->servo, span_round(t->interval * NS_PER_SEC));
	p->status.bound = span_ns(BOUND_UNKNOWN);
	p->status.threshold =
		span_ns(config_int(p->config, GLOBAL, OPT_PTPSEC_THRESHOLD));
	sim_tap_departures(t->sim, see_departure, p);
	sim_tap_arrivals(t->sim, see_arrival, p);
	return p;
}

void paper_destroy(struct paper *p)
{
	if (!p)
		return;
	servo_destroy(p->servo);
	free(p);
}

struct ptpsec_status paper_status(const struct paper *p)
{
	return p->status;
}
