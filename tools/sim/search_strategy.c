/* Invents strategies and varies them. */
#include "tools/sim/search_strategy.h"

#include "tools/sim/models.h"
#include "tools/sim/world/noise.h"

#define EVERY_DOWN 0x55U
#define EVERY_UP 0xaaU
#define FEATURE_CHANCE 0.15

static unsigned int below(struct rng *rng, unsigned int limit)
{
	return rng_next(rng) % limit;
}

/* To thousandths, so that the text form is short and loses nothing. */
static double rounded(double value)
{
	return fmax(round(value * 1000), 1) / 1000;
}

static double any_magnitude(struct rng *rng, double least, double most)
{
	return rounded(least * pow(most / least, rng_uniform(rng)));
}

static unsigned int any_legs(struct rng *rng)
{
	const unsigned int sets[] = { EVERY_DOWN, EVERY_UP,
				      EVERY_DOWN | EVERY_UP,
				      3U << 2 * below(rng, 2),
				      1 + below(rng, EVERY_DOWN | EVERY_UP) };

	return sets[below(rng, ARRAY_SIZE(sets))];
}

static unsigned int any_messages(struct rng *rng)
{
	if (noise_chance(rng, 0.6))
		return SIM_EVENT_TYPES;
	if (noise_chance(rng, 0.5))
		return SIM_ALL_TYPES;
	return 1 + below(rng, SIM_ALL_TYPES);
}

static void choose_times(struct move *m, const struct strategy *s,
			 struct rng *rng)
{
	double earliest = s->untouched == NO_PATH ? 0 : LEARNT_AT;

	m->from = earliest;
	if (noise_chance(rng, 0.8))
		m->from = rounded(earliest + RUN_LENGTH / 2 * rng_uniform(rng));
	m->until = RUN_LENGTH;
	if (noise_chance(rng, 0.5))
		m->until = rounded(m->from + any_magnitude(rng, 2, RUN_LENGTH));
}

static struct move any_move(const struct strategy *s, struct rng *rng)
{
	struct move m = { .tactic = below(rng, TACTICS) };
	/* Most of the hard cases lie near the noise and the threshold. */
	double most = noise_chance(rng, 0.5) ? 2e4 : 3e9;

	m.legs = any_legs(rng);
	m.messages = any_messages(rng);
	m.size = any_magnitude(rng, 30, most);
	m.pace = any_magnitude(rng, 1, 200);
	m.share = noise_chance(rng, 0.3) ? 1 : rounded(rng_uniform(rng));
	choose_times(&m, s, rng);
	return m;
}

struct strategy strategy_invent(struct rng *rng, bool spare_a_path)
{
	struct strategy s = { .seed = below(rng, 1000000), .paths = 2 };

	if (noise_chance(rng, 0.3))
		s.paths += 1 + below(rng, MOST_SEARCHED_PATHS - 2);
	s.untouched = spare_a_path ? (int)below(rng, s.paths) : NO_PATH;
	for (enum feature f = 0; f < FEATURES; f++)
		s.features |= (unsigned int)noise_chance(rng, FEATURE_CHANCE)
			      << f;
	s.move_count = 1 + below(rng, MOST_MOVES - 1);
	for (unsigned int i = 0; i < s.move_count; i++)
		s.moves[i] = any_move(&s, rng);
	return s;
}

void strategy_remove_move(struct strategy *s, unsigned int index)
{
	s->moves[index] = s->moves[--s->move_count];
}

static void vary(struct move *m, const struct strategy *s, struct rng *rng)
{
	struct move other = any_move(s, rng);

	switch (below(rng, 8)) {
	case 0:
		m->tactic = other.tactic;
		break;
	case 1:
		m->legs = other.legs;
		break;
	case 2:
		m->messages = other.messages;
		break;
	case 3:
		choose_times(m, s, rng);
		break;
	case 4:
		m->share = other.share;
		break;
	case 5:
		m->pace = rounded(m->pace * any_magnitude(rng, 0.4, 2.5));
		break;
	default:
		m->size = rounded(m->size * any_magnitude(rng, 0.3, 4));
	}
}

void strategy_mutate(struct strategy *s, struct rng *rng)
{
	do {
		unsigned int index = below(rng, s->move_count);

		if (s->move_count < MOST_MOVES && noise_chance(rng, 0.25))
			s->moves[s->move_count++] = any_move(s, rng);
		else if (s->move_count > 1 && noise_chance(rng, 0.1))
			strategy_remove_move(s, index);
		else
			vary(&s->moves[index], s, rng);
	} while (noise_chance(rng, 0.5));
}
