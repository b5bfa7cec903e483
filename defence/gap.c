#include "defence/gap.h"

#include <math.h>

#define MOST_STORIES 8
#define STEADY_ROUNDS 3
/* The margin, in sigmas squared, at which one round settles the matter. */
#define SURE 100.0
#define GUESS_HANDICAP 9.0
#define AS_GOOD 4.0
/* Every story is this many sigmas off only if both edges have jumped. */
#define JUMP_SIGMAS 20.0
/* Rounds after which an unconfirmed edge is taken to carry added delay. */
#define PATIENCE 8

struct choice {
	unsigned int count;
	struct story stories[MOST_STORIES];
	struct point points[MOST_STORIES];
	unsigned int best;
	double misfit; /* The best one's; infinite if there is none. */
	double margin; /* Over the next. */
};

static bool confirms(const struct prediction *p, struct point point)
{
	return point.known && is_confirmed(p, point.offset, point.sigma);
}

static struct finding finding_at(enum basis basis, struct point point)
{
	return (struct finding){ .basis = basis,
				 .offset = point.offset,
				 .sigma = point.sigma,
				 .age = point.age };
}

static struct finding follow(struct gap *g, struct story s,
			     const struct edges *e)
{
	struct finding f = finding_at(BASIS_STORY, story_tell(&s, e));

	*g = (struct gap){ .following = true,
			   .story = s,
			   .excess = { g->excess[DOWN], g->excess[UP] } };
	if (s.guessed)
		f.doubt = fabs(edges_width(e));
	if (e->low.known)
		g->excess[UP] = f.offset - e->low.offset;
	if (e->high.known)
		g->excess[DOWN] = e->high.offset - f.offset;
	return f;
}

/* Stories that noise cannot tell apart count as the first of them. */
static void consider(struct choice *c, const struct edges *e,
		     const struct prediction *p, struct story story,
		     double place)
{
	struct point point;
	double miss;

	story.place = place;
	point = story_tell(&story, e);
	if (!point.known)
		return;
	for (unsigned int i = 0; i < c->count; i++)
		if (fabs(c->points[i].offset - point.offset) < 2 * point.sigma)
			return;
	miss = misfit(p, point.offset, point.sigma);
	/* A guess has bent the prediction towards itself. */
	if (story.guessed)
		miss += GUESS_HANDICAP;
	if (miss < c->misfit) {
		c->margin = c->misfit - miss;
		c->misfit = miss;
		c->best = c->count;
	} else {
		c->margin = fmin(c->margin, miss - c->misfit);
	}
	c->stories[c->count] = story;
	c->points[c->count++] = point;
}

/* @risen takes the baselines as they are, where @e allows for padding. */
static void choose(struct choice *c, const struct gap *g, const struct edges *e,
		   struct story risen, const struct prediction *p)
{
	const struct story plain = { 0 };
	const struct story last = { { g->excess[DOWN], g->excess[UP] },
				    .guessed = g->story.guessed };

	*c = (struct choice){ .misfit = INFINITY, .margin = INFINITY };
	consider(c, e, p, plain, DOWN_IS_DELAYED);
	consider(c, e, p, plain, UP_IS_DELAYED);
	consider(c, e, p, risen, BOTH_ARE_DELAYED);
	consider(c, e, p, risen, DOWN_IS_DELAYED);
	consider(c, e, p, risen, UP_IS_DELAYED);
	if (!g->following)
		return;
	consider(c, e, p, last, DOWN_IS_DELAYED);
	consider(c, e, p, last, UP_IS_DELAYED);
	consider(c, e, p, last, BOTH_ARE_DELAYED);
}

/*
 * The longer the oscillator runs alone, the more it would confirm. So an edge
 * that it has long denied must be likelier than the rest of the gap.
 */
static double most_misfit(const struct gap *g, const struct edges *e,
			  const struct prediction *p)
{
	double most = CONFIRM_SIGMAS * CONFIRM_SIGMAS;

	if (g->unexplained_rounds < PATIENCE)
		return most;
	return CLAMP(2 * log(1 + fabs(edges_width(e)) / p->sigma / 8), 4, most);
}

static struct finding coast(struct gap *g, const struct edges *e,
			    const struct prediction *p)
{
	g->unexplained_rounds = MIN(g->unexplained_rounds + 1, PATIENCE);
	return (struct finding){
		.basis = BASIS_PREDICTED,
		.offset = fmin(fmax(p->offset, e->low.offset), e->high.offset),
		.sigma = p->sigma,
		.doubt = fabs(edges_width(e)),
	};
}

/* Among random delays, one round's may suit any story by chance. */
static struct finding try_out(struct gap *g, struct story s,
			      const struct edges *e, const struct prediction *p)
{
	if (!g->trial_rounds || g->trial.place != s.place ||
	    !confirms(p, story_tell(&g->trial, e)) ||
	    (s.guessed && !width_is_steady(g->trial.excess, e))) {
		g->trial = s;
		g->trial_rounds = 0;
	}
	if (++g->trial_rounds >= STEADY_ROUNDS)
		return follow(g, g->trial, e);
	return coast(g, e, p);
}

static struct story story_at(const struct edges *e, double offset)
{
	return (struct story){ .excess = { [DOWN] = e->high.offset - offset,
					   [UP] = offset - e->low.offset },
			       .place = BOTH_ARE_DELAYED,
			       .guessed = true };
}

/* For want of a prediction: the delays are as they were, or else symmetric. */
static struct finding guess(struct gap *g, const struct edges *e,
			    const struct prediction *p)
{
	struct story story = { .place = BOTH_ARE_DELAYED, .guessed = true };

	if (!e->low.known || !e->high.known)
		story.place = e->low.known ? DOWN_IS_DELAYED : UP_IS_DELAYED;
	else if (g->following && width_is_steady(g->excess, e))
		story = g->story;
	else if (p->valid && p->offset < e->low.offset &&
		 e->low.offset - p->offset < edges_width(e) / 2)
		story.place = DOWN_IS_DELAYED;
	else if (p->valid && p->offset > e->high.offset &&
		 p->offset - e->high.offset < edges_width(e) / 2)
		story.place = UP_IS_DELAYED;
	if (!story_tell(&story, e).known)
		return (struct finding){ 0 };
	return follow(g, story, e);
}

static bool refutes(const struct edges *e, const struct prediction *p)
{
	return (p->offset < e->low.offset && !confirms(p, e->low)) ||
	       (p->offset > e->high.offset && !confirms(p, e->high));
}

static struct finding take_choice(struct gap *g, const struct choice *c,
				  const struct edges *e,
				  const struct prediction *p)
{
	const struct story middle = { .place = BOTH_ARE_DELAYED,
				      .guessed = true };
	struct point halfway = story_tell(&middle, e);
	struct finding f;

	/* The gap may have crept open and bent the prediction: see review.h. */
	if (c->margin < SURE &&
	    (!g->following || p->sigma * 4 > edges_width(e)) &&
	    confirms(p, halfway) &&
	    misfit(p, halfway.offset, halfway.sigma) < c->misfit + AS_GOOD)
		return follow(g, middle, e);
	if (c->margin < SURE || g->following || g->unexplained_rounds > 0)
		return try_out(g, c->stories[c->best], e, p);
	f = follow(g, c->stories[c->best], e);
	g->just_opened = g->story.place != BOTH_ARE_DELAYED;
	return f;
}

/* A re-route in the middle of a round shows on some legs a round early. */
static bool has_evened_out(const struct gap *g, const struct edges *e,
			   struct story risen, const struct prediction *p)
{
	risen.place = BOTH_ARE_DELAYED;
	return g->just_opened && !g->unexplained_rounds &&
	       confirms(p, story_tell(&risen, e));
}

static struct finding reconsider(struct gap *g, const struct edges *e,
				 struct story risen, const struct prediction *p)
{
	bool refuted_before = g->refuted;
	struct choice choice;

	g->refuted = false;
	if (!p->valid)
		return guess(g, e, p);
	if (has_evened_out(g, e, risen, p))
		*g = (struct gap){ 0 };
	choose(&choice, g, e, risen, p);
	if (choice.misfit <= most_misfit(g, e, p))
		return take_choice(g, &choice, e, p);
	if (refutes(e, p)) {
		/* Once may be a wrong timestamp; twice, a clock has moved. */
		g->refuted = true;
		return refuted_before ? guess(g, e, p) : (struct finding){ 0 };
	}
	/* Delays that jumped and then stand still can be taken off. */
	if (g->unexplained_rounds < PATIENCE && isfinite(edges_width(e)) &&
	    choice.misfit > JUMP_SIGMAS * JUMP_SIGMAS)
		return try_out(g, story_at(e, p->offset), e, p);
	g->trial_rounds = 0;
	return coast(g, e, p);
}

static struct story risen_story(const struct edges *usual,
				const struct edges *wary)
{
	struct story risen = { 0 };

	if (usual->low.known)
		risen.excess[UP] = usual->low.offset - wary->low.offset;
	if (usual->high.known)
		risen.excess[DOWN] = wary->high.offset - usual->high.offset;
	return risen;
}

/* One direction is due again soon, so this round need settle nothing. */
static struct finding bide(const struct gap *g, const struct edges *e,
			   struct story risen, const struct prediction *p)
{
	struct story story = risen;
	struct point point;
	struct finding f;

	if (g->following)
		story = (struct story){ .excess = { g->excess[DOWN],
						    g->excess[UP] } };
	story.place = e->low.known ? DOWN_IS_DELAYED : UP_IS_DELAYED;
	point = story_tell(&story, e);
	if (!p->valid || refutes(e, p))
		return (struct finding){ 0 };
	/* The oscillator confirms anything on a leg that was made noisy. */
	if (!confirms(p, point) || point.sigma > VAGUE * p->sigma)
		point = (struct point){ .offset = p->offset,
					.sigma = p->sigma };
	f = finding_at(BASIS_PREDICTED, point);
	f.doubt = INFINITY;
	return f;
}

struct finding gap_resolve(struct gap *g, const struct readings *r,
			   unsigned int ignored, const struct prediction *p)
{
	struct edges usual = edges_find(r, ignored, false);
	struct edges wary = edges_find(r, ignored, true);
	struct story risen = risen_story(&usual, &wary);
	struct point point = story_tell(&g->story, &wary);

	if (!wary.low.known && !wary.high.known)
		return (struct finding){ 0 };
	if (fabs(edges_width_in_sigmas(&wary)) <= NOISE_SIGMAS)
		return finding_at(BASIS_LEGS, edges_between(&wary, 0.5));
	if (isinf(edges_width(&wary)) && r->both_directions_answer)
		return bide(g, &wary, risen, p);
	if (g->following && g->unexplained_rounds < STEADY_ROUNDS &&
	    confirms(p, point))
		return follow(g, g->story, &wary);
	return reconsider(g, &wary, risen, p);
}

bool gap_guess_is_failing(const struct gap *g)
{
	return g->following && story_is_the_middle(&g->story) &&
	       g->unexplained_rounds >= STEADY_ROUNDS &&
	       g->unexplained_rounds < PATIENCE;
}

void gap_give_up(struct gap *g)
{
	g->unexplained_rounds = PATIENCE;
	g->trial_rounds = 0;
}

struct finding gap_resume(struct gap *g, const struct readings *r,
			  const struct prediction *p)
{
	struct edges wary = edges_find(r, 0, true);

	if (g->unexplained_rounds > 0)
		return coast(g, &wary, p);
	if (!confirms(p, story_tell(&g->story, &wary)))
		return (struct finding){ 0 };
	return follow(g, g->story, &wary);
}
