/* A machine's clocks: its PHCs, and the system clock with the kernel's leap. */
#include <stdlib.h>

#include "tools/sim/world/world.h"

#define DAY (86400 * NS_PER_SEC)
#define START_OFFSET_LIMIT 0.5e9
#define START_FREQUENCY_LIMIT 20e3

static const struct sim_card usual_card = {
	.send_latency = 5000,
	.receive_latency = 10000,
	.stamp_latency = 30000,
	.resolution = 1,
};

static const struct sim_machine usual_machine = {
	.cross_noise = SIM_USUAL_CROSS_NOISE,
	.cross_uncertainty = 1700,
	.max_phc_frequency = 62499999,
	.write_phase = true,
};

/* What a perfect @clock reads at the start of the run. */
static int64_t epoch(const struct sim *s, int clock)
{
	int64_t timescale = clock == SYSTEM_CLOCK ? 0 : SIM_UTC_OFFSET;

	return span_sec(s->start_utc + timescale).ns;
}

static struct oscillator new_clock(struct machine *m, int clock)
{
	struct oscillator o = {
		.crystal.wander = 1,
		.updated = m->sim->now,
		.whole = epoch(m->sim, clock),
		.rng = noise_stream(m->rng.state, clock - SYSTEM_CLOCK),
	};

	o.crystal.frequency = noise_within(&o.rng, START_FREQUENCY_LIMIT);
	sim_oscillator_step(&o, noise_within(&o.rng, START_OFFSET_LIMIT));
	return o;
}

struct machine *machine_create(struct sim *s, unsigned int number, int slots)
{
	struct machine *m = sim_allocate(sizeof(*m));

	m->model = usual_machine;
	m->sim = s;
	m->rng = noise_stream(s->seed, number);
	m->system = new_clock(m, SYSTEM_CLOCK);
	m->leap_at = INSTANT_NEVER;
	m->slots = slots;
	m->cards = sim_allocate(slots * sizeof(*m->cards));
	m->phcs = sim_allocate(slots * sizeof(*m->phcs));
	for (int i = 0; i < slots; i++) {
		m->cards[i].model = usual_card;
		m->phcs[i] = new_clock(m, i);
	}
	return m;
}

void machine_destroy(struct machine *m)
{
	free(m->daemons.items);
	free(m->cards);
	free(m->phcs);
	free(m);
}

static struct oscillator *system_clock(struct machine *m)
{
	sim_oscillator_advance(&m->system, m->sim->now);
	if (instant_before(m->leap_at, INSTANT_NEVER) &&
	    !instant_before(sim_oscillator_read(&m->system), m->leap_at)) {
		m->system.whole -= m->model.leap * NS_PER_SEC;
		m->model.tai_offset += m->model.leap;
		m->leap_at = INSTANT_NEVER;
	}
	return &m->system;
}

struct oscillator *machine_clock(struct machine *m, int clock)
{
	if (clock == SYSTEM_CLOCK)
		return system_clock(m);
	if (clock < 0 || clock >= m->slots)
		return NULL;
	sim_oscillator_advance(&m->phcs[clock], m->sim->now);
	return &m->phcs[clock];
}

void machine_arm_leap(struct machine *m, int leap)
{
	int64_t now = sim_oscillator_read(system_clock(m)).ns;

	/* After a leap, the kernel makes no other until the flag is cleared. */
	if (leap == m->model.leap)
		return;
	m->model.leap = leap;
	m->leap_at = INSTANT_NEVER;
	if (leap)
		m->leap_at.ns = saturating_add(now - now % DAY,
					       DAY - (leap < 0) * NS_PER_SEC);
}

struct oscillator *node_clock(struct sim_node *n, int clock)
{
	struct oscillator *o = machine_clock(n->machine, clock);

	if (!o)
		sim_abort("the machine has no such clock");
	return o;
}

struct sim_machine *sim_machine(struct sim_node *n)
{
	system_clock(n->machine);
	return &n->machine->model;
}

int sim_main_clock(const struct sim_node *n)
{
	return n->main_clock;
}

double sim_error(struct sim_node *n, struct sim_node *reference)
{
	return sim_oscillator_minus(
		node_clock(n, n->main_clock),
		node_clock(reference, reference->main_clock));
}

struct instant sim_read_clock(struct sim_node *n, int clock)
{
	return sim_oscillator_read(node_clock(n, clock));
}

double sim_clock_offset(struct sim_node *n, int clock)
{
	struct oscillator perfect = { .whole = epoch(n->sim, clock) };

	return sim_oscillator_minus(node_clock(n, clock), &perfect);
}

void sim_set_clock_offset(struct sim_node *n, int clock, double ns)
{
	struct oscillator *o = node_clock(n, clock);

	o->whole = epoch(n->sim, clock);
	o->fraction = 0;
	sim_oscillator_step(o, ns);
}

void sim_step_clock(struct sim_node *n, int clock, double ns)
{
	sim_oscillator_step(node_clock(n, clock), ns);
}

struct sim_crystal *sim_crystal(struct sim_node *n, int clock)
{
	return &node_clock(n, clock)->crystal;
}

double sim_adjustment(struct sim_node *n, int clock)
{
	return node_clock(n, clock)->adjustment;
}
