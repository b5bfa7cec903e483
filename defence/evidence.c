#include "defence/evidence.h"

#include <math.h>

/* Paths that agree with one another. */
struct party {
	unsigned int members; /* As bits. */
	struct finding finding;
	bool causal;
	bool unpadded; /* Some member's baseline is above suspicion. */
	bool learnt;
};

static bool is_member(unsigned int members, unsigned int path)
{
	return members >> path & 1;
}

static bool is_unpadded(const struct path_reading *path)
{
	return path->padding == 0 && !path->assumed;
}

/* Cross-timestamps are rarely off by as much as their hard limit. */
static double variance_of(double sigma, double uncertainty)
{
	return sigma * sigma + uncertainty * uncertainty / 16;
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
	return fabs(path->offset - f->offset) <= allowed;
}

/* A path that may be padded could pull the mean, so it counts only if alone. */
static void take_mean(struct party *party, const struct readings *r)
{
	struct finding f = { .basis = BASIS_PATHS };
	double total = 0;

	for (unsigned int i = 0; i < r->count; i++) {
		const struct path_reading *path = &r->paths[i];

		if (is_member(party->members, i) &&
		    is_unpadded(path) == party->unpadded)
			f.shares[i] =
				1 / variance_of(path->sigma, path->uncertainty);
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
		if (is_member(among, i) && r->paths[i].sigma < least) {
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
		if (!is_member(party->members, i) &&
		    breaks_causality(r, &r->paths[i], &party->finding))
			return false;
	return true;
}

static int by_continuity(const struct evidence *e, const struct party *a,
			 const struct party *b, const struct prediction *p)
{
	double misfit_a, misfit_b;

	if (!p->valid || !(a->members & e->once_agreed) ||
	    !(b->members & e->once_agreed))
		return 0;
	misfit_a = misfit(p, a->finding.offset, a->finding.sigma);
	misfit_b = misfit(p, b->finding.offset, b->finding.sigma);
	if (fabs(misfit_a - misfit_b) < DECISIVE ||
	    fmin(misfit_a, misfit_b) > CONFIRM_SIGMAS * CONFIRM_SIGMAS)
		return 0;
	return misfit_a < misfit_b ? 1 : -1;
}

static int by_trust(const struct evidence *e, const struct party *a,
		    const struct party *b)
{
	int primary = is_member(a->members, 0) - is_member(b->members, 0);

	if (e->trust == TRUST_NONE)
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
	return (struct finding){ .basis = BASIS_GUESS,
				 .offset = (low + high) / 2,
				 .sigma = winner->finding.sigma,
				 .age = winner->finding.age,
				 .doubt = high - low };
}

/*
 * Padding lets an attacker move a path's offset and keep its round trip, which
 * looks like a step of the master. Believe only a step too big for the padding,
 * or none, and only as far as the other paths' legs allow.
 */
static bool padding_could_explain(const struct readings *r,
				  const struct party *party,
				  const struct prediction *expected)
{
	const struct finding *f = &party->finding;
	double padding = INFINITY;

	for (unsigned int i = 0; i < r->count; i++) {
		const struct path_reading *path = &r->paths[i];

		if (is_member(party->members, i))
			padding = fmin(padding, path->padding);
		else if (path->trip == TRIP_LONG && is_unpadded(path) &&
			 fabs(f->offset - path->offset) >
				 path->excess / 2 + path->uncertainty +
					 f->uncertainty +
					 NOISE_SIGMAS *
						 hypot(path->sigma, f->sigma))
			return true;
	}
	return expected->valid &&
	       misfit(expected, f->offset, f->sigma) >
		       CONFIRM_SIGMAS * CONFIRM_SIGMAS &&
	       fabs(f->offset - expected->offset) <
		       padding + CONFIRM_SIGMAS * expected->sigma;
}

/* Zero while some path is at its baseline and none pulls away from the rest. */
static double strain_of(const struct readings *r, const struct finding *f)
{
	double least_excess = INFINITY, most_apart = 0;

	for (unsigned int i = 0; i < r->count; i++) {
		const struct path_reading *path = &r->paths[i];

		if (f->shares[i] == 0)
			continue;
		least_excess =
			fmin(least_excess, path->excess / path->excess_sigma);
		most_apart = fmax(most_apart,
				  fabs(path->offset - f->offset) /
					  sqrt(variance_of(path->sigma,
							   path->uncertainty)));
	}
	return isinf(least_excess) ? 0 : fmax(least_excess, most_apart - 0.5);
}

struct finding evidence_weigh(const struct evidence *e,
			      const struct readings *r,
			      const struct prediction *expected)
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
		if (compare(e, &parties[i], winner, expected) > 0)
			winner = &parties[i];
	}
	if (count == 1 && !winner->causal)
		return (struct finding){ .outvoted = usual };
	if (!winner->unpadded && padding_could_explain(r, winner, expected))
		return (struct finding){ 0 };
	f = split_ties(e, parties, count, winner, expected);
	if (f.basis == BASIS_PATHS)
		f.outvoted = usual & ~winner->members;
	f.strain = strain_of(r, &f);
	return f;
}
