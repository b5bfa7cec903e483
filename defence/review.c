#include "defence/review.h"

#include <math.h>

/* Bends, in sigmas squared. An oscillator's sharpest is usually about 6. */
#define BENT 50.0
#define PLAINLY 25.0
#define CLEARLY 12.0

enum {
	LOW,
	MIDDLE,
	HIGH,
	PLACES
};

static const double places[PLACES] = { DOWN_IS_DELAYED, BOTH_ARE_DELAYED,
				       UP_IS_DELAYED };

static bool is_clean_edge(const struct story *s)
{
	return (s->place == DOWN_IS_DELAYED && s->excess[UP] == 0) ||
	       (s->place == UP_IS_DELAYED && s->excess[DOWN] == 0);
}

/* The story at @place, counted from the delays as they were @before. */
static struct story story_since(const struct moment *before, double place,
				bool guessed)
{
	struct story story = { { before->excess[DOWN], before->excess[UP] },
			       place,
			       guessed };
	double noise = hypot(before->edges.low.sigma, before->edges.high.sigma);

	/* So small an excess is the work of the creep, or of noise. */
	for (enum direction d = DOWN; d < DIRECTIONS; d++)
		if (story.excess[d] < NOISE_SIGMAS * noise)
			story.excess[d] = 0;
	story.guessed &= !is_clean_edge(&story);
	return story;
}

/* The place with the best claim to replace @own; @own itself if none has. */
static int challenger(const struct bend *bends, int own)
{
	int edge = bends[LOW].size < bends[HIGH].size ? LOW : HIGH;
	double straighter = bends[edge].size, middle = bends[MIDDLE].size;

	/* All paths seldom creep alike by themselves, so an edge wins a tie. */
	if (own == MIDDLE)
		return straighter < middle && straighter + CLEARLY <
						      bends[HIGH - edge].size
			       ? edge
			       : own;
	if (middle + CLEARLY < straighter && middle + PLAINLY < bends[own].size)
		return MIDDLE;
	return straighter + PLAINLY < bends[own].size ? edge : own;
}

const struct moment *review_story(struct gap *g, const struct hindsight *h)
{
	struct bend width = hindsight_bend_of_width(h);
	bool delay_changed = width.size > PLAINLY;
	int own = (int)(2 * g->story.place), best;
	bool crept_open = story_is_the_middle(&g->story);
	struct bend bends[PLACES];

	/* Where no delay has changed its course, a bend is the oscillator's. */
	if (is_clean_edge(&g->story) &&
	    (!delay_changed || hindsight_gap_only_jumped(h)))
		return NULL;
	for (int i = 0; i < PLACES; i++)
		bends[i] = hindsight_bend_between(h, places[i]);
	best = delay_changed || crept_open ? challenger(bends, own) : own;
	if (best != own && bends[best].size < BENT && width.before) {
		g->story = crept_open ? (struct story){ .place = places[best] }
				      : story_since(width.before, places[best],
						    g->story.guessed);
		g->unexplained_rounds = 0;
		return width.before;
	}
	if (crept_open && bends[MIDDLE].size + PLAINLY <
				  fmin(bends[LOW].size, bends[HIGH].size))
		g->story.guessed = false;
	if (bends[own].size < BENT)
		return NULL;
	gap_give_up(g);
	return bends[own].before;
}
