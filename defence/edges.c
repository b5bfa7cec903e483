#include "defence/edges.h"

#include <math.h>

/* A noisy leg's lucky reading must not displace a quiet leg's. */
#define HANDICAP_SIGMAS 3.0

static struct point find_edge(const struct readings *r, unsigned int ignored,
			      enum direction direction, bool wary)
{
	int sign = direction_sign(direction);
	struct point best = { .offset = sign * (double)INFINITY };

	for (unsigned int i = 0; i < r->count; i++) {
		const struct path_reading *path = &r->paths[i];
		const struct leg_reading *leg = &path->legs[direction];
		struct point edge = {
			.known = true,
			.offset =
				leg->offset + (wary ? sign * path->padding : 0),
			.sigma = with_uncertainty(leg->sigma, path),
			.age = leg->age,
		};

		if (leg->usable && !has_path(ignored, i) &&
		    sign * (edge.offset - best.offset) <
			    HANDICAP_SIGMAS * (best.sigma - edge.sigma))
			best = edge;
	}
	return best;
}

struct edges edges_find(const struct readings *r, unsigned int ignored,
			bool wary)
{
	unsigned int short_paths = 0, sound_paths = 0;

	for (unsigned int i = 0; i < r->count; i++) {
		if (r->paths[i].trip == TRIP_SHORT)
			short_paths |= 1U << i;
		else if (r->paths[i].trip != TRIP_UNKNOWN)
			sound_paths |= 1U << i;
	}
	/* A leg that is too fast has a wrong timestamp or a wrong baseline. */
	if (sound_paths & ~ignored)
		ignored |= short_paths;
	return (struct edges){ find_edge(r, ignored, UP, wary),
			       find_edge(r, ignored, DOWN, wary) };
}

double edges_width(const struct edges *e)
{
	return e->high.offset - e->low.offset;
}

double edges_width_in_sigmas(const struct edges *e)
{
	if (!e->low.known || !e->high.known)
		return INFINITY;
	return edges_width(e) / hypot(e->low.sigma, e->high.sigma);
}

struct point edges_between(const struct edges *e, double place)
{
	if (place == 0 || place == 1)
		return place == 0 ? e->low : e->high;
	if (!e->low.known || !e->high.known)
		return (struct point){ 0 };
	return (struct point){
		.known = true,
		.offset = e->low.offset + place * edges_width(e),
		.sigma = hypot((1 - place) * e->low.sigma,
			       place * e->high.sigma),
		.age = (1 - place) * e->low.age + place * e->high.age,
	};
}
