/* One way to explain a gap between the edges. */
#ifndef DEFENCE_STORY_H
#define DEFENCE_STORY_H

#include "defence/edges.h"

/* Where between the edges, less their excess, the offset lies. */
#define DOWN_IS_DELAYED 0.0
#define BOTH_ARE_DELAYED 0.5
#define UP_IS_DELAYED 1.0

/* Each edge carried @excess at some time; @place explains any change since. */
struct story {
	double excess[DIRECTIONS];
	double place;
	bool guessed; /* Nothing has confirmed it. */
};

/* The guess for a gap that has crept open. */
static inline bool story_is_the_middle(const struct story *s)
{
	return s->place == BOTH_ARE_DELAYED && s->guessed &&
	       s->excess[DOWN] == 0;
}

static inline struct point story_tell(const struct story *s,
				      const struct edges *e)
{
	struct edges clean = *e;

	clean.low.offset += s->excess[UP];
	clean.high.offset -= s->excess[DOWN];
	return edges_between(&clean, s->place);
}

/* Has the gap kept the width that it had when it carried @excess? */
static inline bool width_is_steady(const double *excess, const struct edges *e)
{
	return fabs(edges_width(e) - excess[DOWN] - excess[UP]) <=
	       NOISE_SIGMAS * M_SQRT2 * hypot(e->low.sigma, e->high.sigma);
}

#endif
