/* base/host.h for a simulated node. */
#include <errno.h>

#include "tools/sim/world/world.h"

#define MAX_SYSTEM_FREQUENCY 1e8

static struct instant monotonic_now(void *host)
{
	const struct sim_node *n = host;

	return (struct instant){ SIM_UPTIME + n->sim->now };
}

static uint64_t next_random(void *host)
{
	struct sim_node *n = host;

	return rng_next(&n->rng);
}

static int describe(void *host, int port, struct interface *out)
{
	int error = sim_card(host, port)->describe_error;

	if (!error)
		*out = node_port(host, port)->interface;
	return -error;
}

static int open_port(void *host, int port)
{
	struct sim_port *p = node_port(host, port);
	struct sim_card *card = sim_card(host, port);
	int error = card->open_error ? card->open_error : card->describe_error;

	if (error) {
		log_error(&p->node->log, "cannot open %s: %s",
			  p->interface.name, strerror(error));
		return -error;
	}
	card->tx_stamping_off = false;
	p->open = true;
	p->opening++;
	return 0;
}

static void close_port(void *host, int port)
{
	node_port(host, port)->open = false;
}

static int send_packet(void *host, int port, const struct outgoing *packet)
{
	struct sim_port *p = node_port(host, port);
	int error = p->open ? sim_card(host, port)->send_error : EBADF;

	if (!error && !p->node->killed)
		card_send(p, packet);
	return -error;
}

static bool is_stamping(void *host, int port)
{
	return !sim_card(host, port)->tx_stamping_off;
}

static int read_clock(void *host, int clock, struct instant *out)
{
	struct sim_node *n = host;
	const struct oscillator *o = machine_clock(n->machine, clock);

	if (!o)
		return -ENODEV;
	*out = sim_oscillator_read(o);
	return 0;
}

static int compare_clocks(void *host, int a, int b, struct cross_timestamp *out)
{
	struct machine *m = ((struct sim_node *)host)->machine;
	double limit = m->model.cross_uncertainty;
	double error;

	if (m->model.compare_error)
		return -m->model.compare_error;
	if (read_clock(host, a, &out->a) || read_clock(host, b, &out->b))
		return -ENODEV;
	error = noise_gaussian(&m->rng, m->model.cross_noise) +
		(a > b ? m->model.cross_bias : -m->model.cross_bias);
	out->a = instant_add(out->a, span_round(CLAMP(error, -limit, limit)));
	out->uncertainty = span_round(limit);
	return 0;
}

static double max_frequency(const struct sim_node *n, int clock)
{
	return clock == SYSTEM_CLOCK ? MAX_SYSTEM_FREQUENCY
				     : n->machine->model.max_phc_frequency;
}

static bool writes_phase(const struct sim_node *n, int clock)
{
	return clock != SYSTEM_CLOCK && n->machine->model.write_phase;
}

/* Makes @clock the main one, unless it cannot be steered. */
static int steer(struct sim_node *n, int clock)
{
	if (!machine_clock(n->machine, clock))
		return -ENODEV;
	if (n->machine->model.adjust_error)
		return -n->machine->model.adjust_error;
	n->main_clock = clock;
	return 0;
}

static int acquire_clock(void *host, int clock, struct clock_abilities *out)
{
	struct sim_node *n = host;
	int error = steer(n, clock);

	if (error) {
		log_error(&n->log, "cannot steer clock %d: %s", clock,
			  strerror(-error));
		return error;
	}
	out->frequency = node_clock(n, clock)->reported_adjustment;
	out->max_frequency = max_frequency(n, clock);
	out->write_phase = writes_phase(n, clock);
	return 0;
}

static int get_frequency(void *host, int clock, double *ppb)
{
	struct sim_node *n = host;
	const struct oscillator *o = machine_clock(n->machine, clock);

	if (!o)
		return -ENODEV;
	*ppb = o->reported_adjustment;
	return 0;
}

static int set_frequency(void *host, int clock, double ppb)
{
	struct sim_node *n = host;
	int error = steer(n, clock);
	struct oscillator *o;

	if (error)
		return error;
	if (isnan(ppb) || fabs(ppb) > max_frequency(n, clock))
		return -ERANGE;
	o = node_clock(n, clock);
	o->adjustment = ppb;
	o->reported_adjustment = ppb;
	n->counters.frequency_changes++;
	return 0;
}

static int step(void *host, int clock, struct span amount)
{
	struct sim_node *n = host;
	int error = steer(n, clock);
	struct oscillator *o;

	if (error)
		return error;
	o = node_clock(n, clock);
	o->whole = saturating_add(o->whole, amount.ns);
	if (clock != SYSTEM_CLOCK)
		sim_oscillator_step(o, -n->machine->model.step_shortfall);
	n->counters.steps++;
	return 0;
}

static int shift_phase(void *host, int clock, struct span amount)
{
	struct sim_node *n = host;
	int error = writes_phase(n, clock) ? steer(n, clock) : -EOPNOTSUPP;

	if (error)
		return error;
	node_clock(n, clock)->phase_to_shift = (double)amount.ns;
	n->counters.phase_shifts++;
	return 0;
}

static void mark_synchronized(void *host)
{
	sim_machine(host)->synchronized = true;
}

static void arm_leap(void *host, int leap)
{
	machine_arm_leap(((struct sim_node *)host)->machine, leap);
}

static void set_tai_offset(void *host, int seconds)
{
	sim_machine(host)->tai_offset = seconds;
}

static void export_sample(void *host, const struct exported_sample *sample)
{
	struct sim_node *n = host;

	n->counters.samples_exported++;
	n->counters.last_sample = *sample;
}

const struct host_ops sim_host_ops = {
	.now = monotonic_now,
	.random = next_random,
	.describe = describe,
	.open = open_port,
	.close = close_port,
	.send = send_packet,
	.is_stamping = is_stamping,
	.send_local = node_send_local,
	.read_clock = read_clock,
	.compare_clocks = compare_clocks,
	.acquire_clock = acquire_clock,
	.get_frequency = get_frequency,
	.set_frequency = set_frequency,
	.step = step,
	.shift_phase = shift_phase,
	.mark_synchronized = mark_synchronized,
	.arm_leap = arm_leap,
	.set_tai_offset = set_tai_offset,
	.export_sample = export_sample,
};
