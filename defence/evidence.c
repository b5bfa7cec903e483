#include "defence/evidence.h"

#include <math.h>

/* A creep bends the prediction, so only a plain jump tells by itself. */
#define JUMPED (4 * DECISIVE)

/* Paths that agree with one another. */
struct party {
	unsigned int members; /* As bits. */
	struct finding finding;
	bool causal;
	bool unpadded; /* Some member's baseline is above suspicion. */
	bool learnt;
	double crookedness; /* Of its history. */
};

static bool is_unpadded(const struct path_reading *path)
{
	return path->padding == 0 && !path->assumed;
}

/* Of the path's offset this round: half of any excess may be in it. */
static double variance_of(const struct path_reading *path)
{
	double sigma = with_uncertainty(path->sigma, path);
	double excess = fmax(path->excess, 0);

	return sigma * sigma + excess * excess / 4;
}

double evidence_explicable(const struct evidence *e,
			   const struct path_reading *path,
			   const struct finding *f)
{
	return fmax(e->threshold / 2,
		    NOISE_SIGMAS * hypot(path->sigma, f->sigma)) +
	       path->uncertainty + f->uncertainty;
}

/* Until baselines hide it, a standing difference is no disagreement. */
static bool agrees(const struct evidence *e, const struct path_reading *path,
		   const struct party *party)
{
	const struct finding *f = &party->finding;
	double allowed = NOISE_SIGMAS * hypot(path->sigma, f->sigma) +
			 path->uncertainty + f->uncertainty;

	if (!path->learnt || !party->learnt || path->assumed)
		allowed = evidence_explicable(e, path, f);
	return fabs(path->offset - f->offset) <=
	       allowed + fmax(path->excess, 0) / 2;
}

/* A path that may be padded could pull the mean, so it counts only if alone. */
static void take_mean(struct party *party, const struct readings *r)
{
	struct finding f = { .basis = BASIS_PATHS };
	double total = 0;

	for (unsigned int i = 0; i < r->count; i++) {
		const struct path_reading *path = &r->paths[i];

		if (has_path(party->members, i) &&
		    is_unpadded(path) == party->unpadded)
			f.shares[i] = 1 / variance_of(path);
		total += f.shares[i];
	}
	for (unsigned int i = 0; i < r->count; i++) {
		const struct path_reading *path = &r->paths[i];

		if (f.shares[i] == 0)
			continue;
		f.shares[i] /= total;
		f.offset += f.shares[i] * path->offset;
		f.age += f.shares[i] * path->age;
		f.uncertainty += f.shares[i] * path->uncertainty;
		f.sigma = hypot(f.sigma, f.shares[i] * path->sigma);
	}
	party->finding = f;
}

static void join(struct party *party, const struct readings *r,
		 unsigned int path)
{
	party->learnt =
		r->paths[path].learnt && (party->learnt || !party->members);
	party->unpadded |= is_unpadded(&r->paths[path]);
	party->members |= 1U << path;
	take_mean(party, r);
}

static unsigned int quietest(const struct readings *r, unsigned int among)
{
	double least = INFINITY;
	unsigned int best = 0;

	for (unsigned int i = 0; i < r->count; i++) {
		if (has_path(among, i) && r->paths[i].sigma < least) {
			least = r->paths[i].sigma;
			best = i;
		}
	}
	return best;
}

/* Quiet paths go first, or a noisy one would unite two that disagree. */
static unsigned int form_parties(const struct evidence *e,
				 const struct readings *r, unsigned int usual,
				 struct party *parties)
{
	unsigned int count = 0;

	for (int left = __builtin_popcount(usual); left > 0; left--) {
		unsigned int path = quietest(r, usual);
		unsigned int i = 0;

		while (i < count && !agrees(e, &r->paths[path], &parties[i]))
			i++;
		if (i == count)
			parties[count++] = (struct party){ 0 };
		join(&parties[i], r, path);
		usual &= ~(1U << path);
	}
	return count;
}

/* Would @f have some packet of @path arrive before it could have? */
static bool breaks_causality(const struct readings *r,
			     const struct path_reading *path,
			     const struct finding *f)
{
	/* A short trip may be a wrong timestamp, and so may a lone leg. */
	if (path->trip == TRIP_SHORT || path->trip == TRIP_UNKNOWN ||
	    path->assumed)
		return false;
	for (enum direction d = DOWN; d < DIRECTIONS; d++) {
		const struct leg_reading *leg = &path->legs[d];
		double limit = leg->causal_limit + r->rate * leg->age;

		if (direction_sign(d) * (f->offset - limit) >
		    NOISE_SIGMAS * hypot(leg->sigma, f->sigma) + f->uncertainty)
			return true;
	}
	return false;
}

static bool is_causal(const struct readings *r, const struct party *party)
{
	for (unsigned int i = 0; i < r->count; i++)
		if (!has_path(party->members, i) &&
		    breaks_causality(r, &r->paths[i], &party->finding))
			return false;
	return true;
}

/* Only paths that once agreed can be said to have jumped. */
static bool can_jump(const struct evidence *e, const struct party *party,
		     const struct prediction *p)
{
	return p->valid && party->members & e->once_agreed;
}

static int by_continuity(const struct evidence *e, const struct party *a,
			 const struct party *b, const struct prediction *p)
{
	double misfit_a, misfit_b;

	if (!can_jump(e, a, p) || !can_jump(e, b, p))
		return 0;
	misfit_a = misfit(p, a->finding.offset, a->finding.sigma);
	misfit_b = misfit(p, b->finding.offset, b->finding.sigma);
	if (fabs(a->crookedness - b->crookedness) > DECISIVE)
		return a->crookedness < b->crookedness ? 1 : -1;
	if (fabs(misfit_a - misfit_b) < JUMPED ||
	    fmin(misfit_a, misfit_b) > CONFIRM_SIGMAS * CONFIRM_SIGMAS)
		return 0;
	return misfit_a < misfit_b ? 1 : -1;
}

/* While little is at stake, waits for continuity to tell. */
static int by_trust(const struct evidence *e, const struct party *a,
		    const struct party *b)
{
	int primary = has_path(a->members, 0) - has_path(b->members, 0);

	if (e->trust == TRUST_NONE ||
	    fabs(a->finding.offset - b->finding.offset) < e->threshold / 2)
		return 0;
	return e->trust == TRUST_PRIMARY ? primary : -primary;
}

/* Positive if @a has the stronger case, 0 if nothing tells them apart. */
static int compare(const struct evidence *e, const struct party *a,
		   const struct party *b, const struct prediction *expected)
{
	const int verdicts[] = {
		a->causal - b->causal,
		a->unpadded - b->unpadded,
		__builtin_popcount(a->members) - __builtin_popcount(b->members),
		by_continuity(e, a, b, expected),
		by_trust(e, a, b),
	};

	for (size_t i = 0; i < ARRAY_SIZE(verdicts); i++)
		if (verdicts[i])
			return verdicts[i];
	return 0;
}

/* Halfway between the winner and whichever equal lies farthest from it. */
static struct finding split_ties(const struct evidence *e,
				 const struct party *parties,
				 unsigned int count, const struct party *winner,
				 const struct prediction *expected)
{
	double low = winner->finding.offset, high = low;

	for (unsigned int i = 0; i < count; i++) {
		if (compare(e, winner, &parties[i], expected) > 0)
			continue;
		low = fmin(low, parties[i].finding.offset);
		high = fmax(high, parties[i].finding.offset);
	}
	if (low == high)
		return winner->finding;
	return (struct finding){ .basis = high - low < e->threshold / 2
						  ? BASIS_PREDICTED
						  : BASIS_GUESS,
				 .offset = (low + high) / 2,
				 .sigma = winner->finding.sigma,
				 .age = winner->finding.age,
				 .doubt = high - low };
}

/* Does @offset lie outside the two readings of a delayed path? */
static bool is_ruled_out(const struct readings *r, double offset, double sigma,
			 double uncertainty)
{
	for (unsigned int i = 0; i < r->count; i++) {
		const struct path_reading *path = &r->paths[i];

		if (path->trip == TRIP_LONG && is_unpadded(path) &&
		    fabs(offset - path->offset) >
			    path->excess / 2 + path->uncertainty + uncertainty +
				    NOISE_SIGMAS * hypot(path->sigma, sigma))
			return true;
	}
	return false;
}

static bool is_outvoted(const struct readings *r, const struct party *party)
{
	for (unsigned int i = 0; i < r->count; i++)
		if (has_path(party->members, i) && !r->paths[i].outvoted)
			return false;
	return true;
}

/*
 * Padding lets an attacker move a path's offset and keep its round trip. That
 * looks like a step of the master, but for the delayed paths' readings, which
 * stay behind. Where we know of padding, a step must also be too big for it.
 */
static bool padding_could_explain(const struct evidence *e,
				  const struct readings *r,
				  const struct party *party,
				  const struct prediction *p)
{
	const struct finding *f = &party->finding;
	bool ruled_out = is_ruled_out(r, f->offset, f->sigma, f->uncertainty);
	bool jumped = p->valid && !is_confirmed(p, f->offset, f->sigma);
	double padding = INFINITY;

	if (party->unpadded)
		return ruled_out && jumped && can_jump(e, party, p) &&
		       !is_ruled_out(r, p->offset, p->sigma, 0);
	for (unsigned int i = 0; i < r->count; i++)
		if (has_path(party->members, i))
			padding = fmin(padding, r->paths[i].padding);
	/* A vague prediction still tells if they are as wrong as before. */
	jumped |= p->valid && is_outvoted(r, party) &&
		  fabs(f->offset - p->offset) > padding / 2;
	return ruled_out ||
	       (jumped && padding > 0 &&
		fabs(f->offset - p->offset) <
			padding + e->threshold / 2 +
				CONFIRM_SIGMAS * hypot(p->sigma, f->sigma));
}

/* A lost packet must not hand the round to paths that have been outvoted. */
static bool wins_by_default(const struct readings *r, const struct party *party)
{
	for (unsigned int i = 0; i < r->count; i++) {
		const struct path_reading *path = &r->paths[i];

		if (path->trip == TRIP_UNKNOWN && path->answers &&
		    !path->outvoted)
			return is_outvoted(r, party);
	}
	return false;
}

struct finding evidence_weigh(const struct evidence *e,
			      const struct readings *r,
			      const struct prediction *expected,
			      const struct hindsight *h)
{
	struct party parties[MAX_PATHS];
	const struct party *winner = parties;
	unsigned int usual = 0, count;
	struct finding f;

	for (unsigned int i = 0; i < r->count; i++)
		if (r->paths[i].trip == TRIP_USUAL)
			usual |= 1U << i;
	count = form_parties(e, r, usual, parties);
	if (!count)
		return (struct finding){ 0 };
	for (unsigned int i = 0; i < count; i++) {
		parties[i].causal = is_causal(r, &parties[i]);
		if (count > 1)
			parties[i].crookedness =
				hindsight_bend_of_path(
					h, quietest(r, parties[i].members))
					.size;
		if (compare(e, &parties[i], winner, expected) > 0)
			winner = &parties[i];
	}
	if (count == 1 && (!winner->causal || wins_by_default(r, winner)))
		return (struct finding){ .outvoted = usual };
	if (padding_could_explain(e, r, winner, expected))
		return (struct finding){ 0 };
	f = split_ties(e, parties, count, winner, expected);
	if (f.basis == BASIS_PATHS)
		f.outvoted = usual & ~winner->members;

	return f;
}
