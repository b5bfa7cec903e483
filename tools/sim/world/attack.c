/* Attackers on a link. They can delay and drop, but never hasten. */
#include "tools/sim/world/world.h"

void sim_set_attacker(struct sim_link *l, sim_attacker *attacker, void *context)
{
	l->attacker = attacker;
	l->attacker_context = context;
}

void sim_add_attack(struct sim_link *l, const struct sim_attack *attack)
{
	struct sim_attack a = *attack;

	if (!a.types)
		a.types = a.drop ? SIM_ALL_TYPES : SIM_EVENT_TYPES;
	vector_push(&l->attacks, a);
}

void sim_end_attacks(struct sim_link *l)
{
	l->attacks.count = 0;
}

static bool hits(struct sim_link *l, const struct sim_attack *a,
		 const struct frame *f)
{
	double now = sim_time(l->sim);

	if (now < a->from || (a->until > 0 && now >= a->until))
		return false;
	if (a->direction != SIM_BOTH && a->direction != f->direction)
		return false;
	if (!(a->types & SIM_TYPE(frame_type(f))))
		return false;
	if (a->period > 0 && fmod(now - a->from, a->period) >= a->burst)
		return false;
	return a->chance <= 0 || noise_chance(&l->rng, a->chance);
}

static double scripted_delay(struct sim_link *l, const struct frame *f)
{
	double sum = 0;

	for (size_t i = 0; i < l->attacks.count; i++) {
		const struct sim_attack *a = &l->attacks.items[i];
		double delay;

		if (!hits(l, a, f))
			continue;
		if (a->hits)
			++*a->hits;
		if (a->drop)
			return SIM_DROP;
		delay = a->delay + a->ramp * (sim_time(l->sim) - a->from);
		sum += a->limit > 0 ? MIN(delay, a->limit) : delay;
	}
	/* A negative delay takes back what another attack adds, and no more. */
	return MAX(sum, 0);
}

double attack_delay(struct sim_link *l, const struct frame *f,
		    const struct sim_port *to)
{
	double scripted = scripted_delay(l, f);
	struct sim_packet view;
	struct msg storage;
	double chosen;

	if (!l->attacker || scripted < 0)
		return scripted;
	view = frame_view(f, to, &storage);
	view.scripted = scripted;
	chosen = l->attacker(l->attacker_context, &view);
	return chosen < 0 ? SIM_DROP : scripted + chosen;
}
