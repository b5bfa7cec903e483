#include "defence/estimator.h"

#include <math.h>

#include "defence/review.h"

/* At the readings' own time, so that no error in the rate feeds back. */
static void teach(struct estimator *e, const struct readings *r,
		  const struct finding *f, double interval)
{
	struct instant at =
		instant_sub(r->at, span_round(f->age * (double)NS_PER_SEC));

	oscillator_update(&e->oscillator, at, f->offset - r->rate * f->age,
			  f->sigma, interval);
	/* A clock's step would look like a bend in every history. */
	if (e->oscillator.surprises)
		hindsight_forget(&e->hindsight);
}

static void note_agreement(struct estimator *e, const struct readings *r,
			   const struct finding *f)
{
	for (unsigned int i = 0; i < r->count; i++)
		if (f->shares[i] > 0 && f->shares[i] < 1 && r->paths[i].learnt)
			e->evidence.once_agreed |= 1U << i;
}

/* The quiet path missed a round, and an attacker has made the other noisy. */
static bool is_vague(const struct finding *f, const struct prediction *p)
{
	return p->valid && f->sigma > VAGUE * p->sigma &&
	       fabs(f->age) * p->rate_sigma < p->sigma &&
	       fabs(f->offset - p->offset) < 2 * CONFIRM_SIGMAS * f->sigma;
}

/* A story that steps over a jump leaves that jump in its history. */
static bool history_is_broken(const struct gap *before, const struct gap *after,
			      const struct finding *f)
{
	double place = after->story.place;
	double jump = (1 - place) * (after->excess[UP] - before->excess[UP]) -
		      place * (after->excess[DOWN] - before->excess[DOWN]);

	return (before->following && before->unexplained_rounds > 2) ||
	       fabs(jump) > 2 * CONFIRM_SIGMAS * f->sigma;
}

/* If hindsight tells another story, takes the round again from its start. */
static void look_back(struct estimator *e, const struct readings *r,
		      struct finding *f)
{
	struct gap gap = e->gap;
	const struct moment *moment = review_story(&gap, &e->hindsight);
	struct finding revised;
	struct prediction p;

	if (!moment) {
		e->gap = gap;
		return;
	}
	p = oscillator_predict(&moment->oscillator, r->at);
	revised = gap_resume(&gap, r, &p);
	if (revised.basis == BASIS_NONE)
		return;
	e->oscillator = moment->oscillator;
	e->gap = gap;
	*f = revised;
}

static struct finding find_in_gap(struct estimator *e, const struct readings *r,
				  unsigned int ignored, bool review)
{
	struct prediction p = oscillator_predict(&e->oscillator, r->at);
	struct gap before = e->gap;
	struct finding f = gap_resolve(&e->gap, r, ignored, &p);

	if (f.basis == BASIS_STORY && history_is_broken(&before, &e->gap, &f))
		hindsight_forget(&e->hindsight);
	if (review && !hindsight_gap_is_new(&e->hindsight) &&
	    (f.basis == BASIS_STORY || gap_guess_is_failing(&e->gap)))
		look_back(e, r, &f);
	return f;
}

/* The clean paths that only lack a leg this round. */
static unsigned int awaited_paths(const struct readings *r)
{
	unsigned int awaited = 0;

	for (unsigned int i = 0; i < r->count; i++) {
		const struct path_reading *path = &r->paths[i];

		if (path->trip == TRIP_UNKNOWN && path->answers &&
		    path->was_clean && path->padding == 0)
			awaited |= 1U << i;
	}
	return awaited;
}

/* An attacker who adds noise slowly keeps a path usual, but not as good. */
static bool is_worth_waiting(const struct readings *r, unsigned int awaited,
			     const struct finding *f)
{
	for (unsigned int i = 0; i < r->count; i++)
		if (has_path(awaited, i) && r->paths[i].learnt &&
		    f->sigma > VAGUE * with_uncertainty(r->paths[i].noise / 2,
							&r->paths[i]))
			return true;
	return false;
}

static struct finding find(struct estimator *e, const struct readings *r,
			   bool review)
{
	struct prediction p = oscillator_predict(&e->oscillator, r->at);
	struct finding f = evidence_weigh(&e->evidence, r, &p, &e->hindsight);
	unsigned int outvoted = f.outvoted, awaited = awaited_paths(r);

	if (f.basis == BASIS_NONE || is_worth_waiting(r, awaited, &f)) {
		/* While a clean path is due, the others need no explaining. */
		unsigned int ignored = outvoted | (awaited ? ~awaited : 0);

		f = find_in_gap(e, r, ignored, review && !ignored);
		f.outvoted = outvoted;
	}
	if (f.basis != BASIS_PATHS && f.basis != BASIS_LEGS)
		return f;
	if (is_vague(&f, &p))
		return (struct finding){ .basis = BASIS_PREDICTED,
					 .offset = p.offset,
					 .sigma = p.sigma };
	e->gap = (struct gap){ 0 };
	return f;
}

struct finding estimator_update(struct estimator *e, const struct readings *r,
				double interval)
{
	struct moment *moment =
		hindsight_keep(&e->hindsight, r, &e->oscillator);
	struct finding f = find(e, r, moment != NULL);

	if (moment) {
		moment->excess[DOWN] = e->gap.excess[DOWN];
		moment->excess[UP] = e->gap.excess[UP];
	}
	if (f.basis == BASIS_NONE || f.basis == BASIS_PREDICTED)
		return f;
	teach(e, r, &f, interval);
	note_agreement(e, r, &f);
	return f;
}

void estimator_forget_phase(struct estimator *e)
{
	oscillator_forget_phase(&e->oscillator);
	hindsight_forget(&e->hindsight);
}

void estimator_forget_readings(struct estimator *e)
{
	e->gap = (struct gap){ 0 };
	hindsight_forget(&e->hindsight);
}

void estimator_forget_master(struct estimator *e)
{
	e->oscillator = (struct oscillator){ 0 };
	e->evidence.once_agreed = 0;
	estimator_forget_readings(e);
}
