#include "tools/sim/search_attacker.h"

#include "tools/sim/world/noise.h"

/* A packet that is held for longer is as good as dropped. */
#define LONGEST_DELAY 20e9
#define BACKING_OFF 0.7
#define SLOWEST_TILT 200.0

static bool is_on(const struct move *m, double time)
{
	return time >= m->from && time < m->until;
}

static unsigned int legs_of(int path)
{
	return 3U << 2 * path;
}

static unsigned int leg_of(const struct sim_packet *p)
{
	return 1U << (2 * p->from_port + (p->direction == SIM_UP));
}

/* The round trip stays the same throughout. */
static double seesaw(const struct move *m, const struct sim_packet *p)
{
	double tilting = p->time - m->from - m->pace;
	double tilt = CLAMP(tilting / pow(SLOWEST_TILT, m->share), 0, 1);

	return m->size * (m->legs & leg_of(p) ? 1 + tilt : 1 - tilt);
}

static double delay_by(struct attacker *a, unsigned int index,
		       const struct sim_packet *p)
{
	const struct move *m = &a->strategy->moves[index];
	double paces = (p->time - m->from) / m->pace;

	switch (m->tactic) {
	case TACTIC_STEP:
		return m->size;
	case TACTIC_RAMP:
		return m->size * paces;
	case TACTIC_CURVE:
		return m->size * paces * paces;
	case TACTIC_WAVE:
		return m->size * (1 - cos(2 * M_PI * paces)) / 2;
	case TACTIC_NOISE:
		return noise_exponential(&a->rng, m->size * fmin(paces, 1));
	case TACTIC_BURSTS:
		return fmod(paces, 1) < m->share ? m->size : 0;
	case TACTIC_DROP:
		return noise_chance(&a->rng, m->share) ? INFINITY : 0;
	case TACTIC_SEESAW:
		return seesaw(m, p);
	case TACTIC_PUMP:
		/* A late Sync sets the clock back. */
		return (testbed_error(a->testbed) < 0) ==
				       (p->direction == SIM_DOWN)
			       ? m->size * fmin(paces, 1)
			       : 0;
	default:
		return a->hunches[index].delay;
	}
}

static double attack(void *attacker, const struct sim_packet *p)
{
	struct attacker *a = attacker;
	double delay = 0;

	for (unsigned int i = 0; p->msg && i < a->strategy->move_count; i++) {
		const struct move *m = &a->strategy->moves[i];
		unsigned int legs = m->tactic == TACTIC_SEESAW
					    ? legs_of(p->from_port)
					    : leg_of(p);

		if (is_on(m, p->time) && m->legs & legs &&
		    m->messages & SIM_TYPE(p->msg->type))
			delay += delay_by(a, i, p);
	}
	return delay > LONGEST_DELAY ? SIM_DROP : delay;
}

void attacker_start(struct attacker *a, const struct strategy *s,
		    const struct testbed *t)
{
	*a = (struct attacker){ .strategy = s,
				.testbed = t,
				.rng = { rng_mix(s->seed) } };
	for (int path = 0; path < t->path_count; path++)
		if (path != s->untouched)
			sim_set_attacker(t->links[path], attack, a);
}

static bool is_suspected(const struct attacker *a, const struct move *m)
{
	const struct testbed *t = a->testbed;

	for (int path = 0; path < t->path_count; path++)
		if (m->legs & legs_of(path) && path != a->strategy->untouched &&
		    sim_path_status(t->nodes[SLAVE], path).verdict >=
			    PATH_SUSPECT)
			return true;
	return false;
}

static void climb(struct attacker *a, const struct move *m, struct hunch *h)
{
	double error = fabs(testbed_error(a->testbed));

	if (error <= h->last_error || h->trend == 0)
		h->trend = noise_within(&a->rng, m->size / m->pace);
	h->delay = fmax(h->delay + h->trend, 0);
	h->last_error = error;
}

static void adapt(struct attacker *a, const struct move *m, struct hunch *h)
{
	double now = sim_time(a->testbed->sim);

	switch (m->tactic) {
	case TACTIC_CREEP:
		h->delay = is_suspected(a, m) ? h->delay * BACKING_OFF
					      : h->delay + m->size / m->pace;
		break;
	case TACTIC_DODGE:
		if (h->delay > 0 && is_suspected(a, m))
			h->wait_until = now + m->pace;
		h->delay = now < h->wait_until ? 0 : m->size;
		break;
	case TACTIC_CLIMB:
		climb(a, m, h);
		break;
	case TACTIC_AMBUSH:
		if (now >= h->wait_until &&
		    sim_status(a->testbed->nodes[SLAVE]).state != PTPSEC_SECURE)
			h->wait_until = now + m->pace;
		h->delay = now < h->wait_until ? m->size : 0;
		break;
	default:
		break;
	}
}

void attacker_watch(struct attacker *a)
{
	for (unsigned int i = 0; i < a->strategy->move_count; i++)
		if (is_on(&a->strategy->moves[i], sim_time(a->testbed->sim)))
			adapt(a, &a->strategy->moves[i], &a->hunches[i]);
}
