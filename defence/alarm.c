#include "defence/alarm.h"

#include <math.h>

/* The score is a log likelihood ratio: chance reaches e^21 once in 10^9. */
#define LIMIT 21.0
#define FEWEST_REPEATS 3
/* The share of rounds that the supposed attack hits. */
#define ATTACK_SHARE 0.4

#define MEMORY 2048.0
/* This many outliers are accidents, and make none ordinary. */
#define FORGIVEN 2.0
#define NOISY_SHARE 0.02
/* Or an attacker could teach us that any attack is ordinary. */
#define MOST_SHARE 0.15

/* Once raised, the score drains fast, so an outlier must count for more. */
#define RAISED_WEIGHT 3
#define ROUNDS_TO_CLEAR 16
#define SECONDS_TO_CLEAR 2.0

static double ordinary_share(const struct alarm *a, bool noisy)
{
	double least = ATTACK_SHARE * exp(-LIMIT / (FEWEST_REPEATS - 0.01));
	double share = (a->outliers - FORGIVEN) / (a->rounds + 1);

	return fmin(fmax(share, noisy ? NOISY_SHARE : least), MOST_SHARE);
}

static void count_outlier(struct alarm *a, double share)
{
	double weight = a->raised ? RAISED_WEIGHT : 1;

	a->score = fmin(a->score + weight * log(ATTACK_SHARE / share), LIMIT);
	a->quiet_seconds = 0;
	a->raised |= a->score >= LIMIT;
	a->pending = a->raised ? 0 : a->pending + 1;
}

static void count_clean(struct alarm *a, double share, double seconds)
{
	a->score -= a->raised ? LIMIT / ROUNDS_TO_CLEAR
			      : log((1 - share) / (1 - ATTACK_SHARE));
	a->quiet_seconds += seconds;
	if (a->score > 0)
		return;
	a->score = 0;
	a->outliers += a->pending;
	a->pending = 0;
	if (a->quiet_seconds >= SECONDS_TO_CLEAR)
		a->raised = false;
}

void alarm_update(struct alarm *a, bool above, bool noisy, double seconds)
{
	double share = ordinary_share(a, noisy);

	if (!a->raised) {
		a->rounds += 1 - a->rounds / MEMORY;
		a->outliers -= a->outliers / MEMORY;
	}
	if (above)
		count_outlier(a, share);
	else
		count_clean(a, share, seconds);
}
