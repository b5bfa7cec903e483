#include "defence/estimator.h"

#include <math.h>

/* Strain below this many sigmas a round does not add up. */
#define STRAIN_ALLOWANCE 0.75
#define MOST_STRAIN 32.0
/* A look further back, in seconds, is too vague to be of use. */
#define LONGEST_LOOK_BACK 64.0
/* A gap that opens wider than this many sigmas in one round did not creep. */
#define ABRUPT_SIGMAS (4 * NOISE_SIGMAS)

static void accept_model(struct estimator *e)
{
	e->unbent = e->oscillator;
	e->strain = 0;
}

/* A cumulative sum: when it was last zero is when the creep began. */
static void track_strain(struct estimator *e, const struct finding *f,
			 struct instant at)
{
	e->strain = fmin(e->strain + f->strain - STRAIN_ALLOWANCE, MOST_STRAIN);
	if (e->strain <= 0 || e->oscillator.surprises || !e->unbent.has_phase ||
	    !e->unbent.has_rate ||
	    span_seconds(instant_diff(at, e->unbent.at)) > LONGEST_LOOK_BACK)
		accept_model(e);
}

/* Teaches at the readings' own time, so that no error in the rate feeds back.
 */
static void teach(struct estimator *e, const struct readings *r,
		  struct finding *f, double interval)
{
	struct instant at =
		instant_sub(r->at, span_round(f->age * (double)NS_PER_SEC));

	oscillator_update(&e->oscillator, at, f->offset - r->rate * f->age,
			  f->sigma, interval);
}

static void note_agreement(struct estimator *e, const struct readings *r,
			   const struct finding *f)
{
	for (unsigned int i = 0; i < r->count; i++)
		if (f->shares[i] > 0 && f->shares[i] < 1 && r->paths[i].learnt)
			e->evidence.once_agreed |= 1U << i;
}

static struct finding resolve_gap(struct estimator *e, const struct readings *r,
				  unsigned int outvoted)
{
	struct prediction expected;
	struct finding f;

	if (!e->gap.open && fabs(gap_sigmas(r)) > ABRUPT_SIGMAS)
		accept_model(e);
	expected = oscillator_predict(&e->unbent, r->at);
	f = gap_resolve(&e->gap, r, outvoted, &expected);
	f.outvoted = outvoted;
	return f;
}

struct finding estimator_update(struct estimator *e, const struct readings *r,
				double interval)
{
	struct prediction expected = oscillator_predict(&e->unbent, r->at);
	struct finding f = evidence_weigh(&e->evidence, r, &expected);

	if (f.basis == BASIS_NONE)
		f = resolve_gap(e, r, f.outvoted);
	else
		e->gap = (struct gap){ 0 };
	if (f.basis == BASIS_NONE || f.basis == BASIS_PREDICTED)
		return f;

	if (f.basis == BASIS_CONFIRMED)
		e->oscillator = e->unbent;
	teach(e, r, &f, interval);
	note_agreement(e, r, &f);
	if (f.basis == BASIS_PATHS || f.basis == BASIS_LEGS)
		track_strain(e, &f, r->at);
	else
		accept_model(e);
	return f;
}

void estimator_forget_phase(struct estimator *e)
{
	oscillator_forget_phase(&e->oscillator);
	accept_model(e);
}
