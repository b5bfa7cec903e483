#include "defence/verdict.h"

#include <math.h>

#define MISSES_TO_SILENCE 4
#define THRESHOLD_SIGMAS 6.0
/* Noise must not hide a delay that is only just above the threshold. */
#define MARGIN_SIGMAS 3.0
#define MOST_MARGIN 0.125
/* Keeps a delay that is right at the threshold from flapping the alarm. */
#define HYSTERESIS 0.75
/* While learning, only a gross difference is sure not to be a standing one. */
#define LEARNING_FACTOR 4.0
#define FIRST_FACTOR 100.0
#define ROUNDS_TO_NAME 3

static void count_leg(struct verdict *v, enum direction direction,
		      const struct leg *leg)
{
	if (leg->measured) {
		v->heard[direction] = true;
		v->misses[direction] = 0;
	} else if (leg->expected && v->misses[direction] < MISSES_TO_SILENCE) {
		v->misses[direction]++;
	}
}

void verdict_count(struct verdict *v, const struct path_sample *sample)
{
	count_leg(v, DOWN, &sample->down);
	count_leg(v, UP, &sample->up);
	if ((sample->down.expected && !sample->down.measured) ||
	    (sample->up.expected && !sample->up.measured))
		v->rounds_lost++;
	else if (sample->down.measured || sample->up.measured)
		v->rounds_answered++;
}

bool verdict_leg_answers(const struct verdict *v, enum direction direction)
{
	return v->heard[direction] && v->misses[direction] < MISSES_TO_SILENCE;
}

bool verdict_answers(const struct verdict *v)
{
	return verdict_leg_answers(v, DOWN) && verdict_leg_answers(v, UP);
}

static void measure(struct verdict *v, const struct path_reading *path,
		    const struct finding *f, double share)
{
	for (enum direction d = DOWN; d < DIRECTIONS; d++) {
		if (path->legs[d].usable)
			v->excess[d] = direction_sign(d) *
				       (path->legs[d].offset - f->offset);
		else if (!verdict_leg_answers(v, d))
			v->excess[d] = 0;
	}
	if (path->assumed)
		v->excess[UP] = 0;
	v->asymmetry = v->excess[DOWN] - v->excess[UP];
	/* Take the path's own pull on the finding out again. */
	if (share < 1 - 1e-6)
		v->asymmetry /= 1 - share;
}

/* The noise on the asymmetry. An old prediction's would hide any attack. */
static double noise_of(const struct path_reading *path, const struct finding *f)
{
	double own = hypot(path->legs[DOWN].sigma, path->legs[UP].sigma);

	if (f->basis != BASIS_PATHS)
		return M_SQRT2 * own;
	return hypot(own,
		     fmax(2 * f->sigma, fmin(own, 2 * M_SQRT2 * f->sigma)));
}

/* How much of what the path shows only an attack explains. */
static double attack_size(const struct verdict *v,
			  const struct path_reading *path,
			  const struct finding *f)
{
	double calibration = 2 * (path->uncertainty + f->uncertainty);
	double asymmetry = fabs(v->excess[DOWN] - v->excess[UP]);
	double doubt = isinf(f->doubt) ? 0 : f->doubt;

	if (path->trip == TRIP_UNKNOWN)
		return v->excess[path->legs[DOWN].usable ? DOWN : UP] -
		       calibration / 2;
	/* The round trip shows one delayed leg, free of any calibration. */
	if (path->trip == TRIP_LONG && ((asymmetry > path->excess * 0.75 &&
					 asymmetry < 2 * path->excess) ||
					doubt > path->excess / 4))
		return fmax(fmin(path->excess, 2 * fmax(asymmetry, doubt)),
			    asymmetry - calibration);
	return fmax(asymmetry, f->basis == BASIS_GUESS ? 2 * f->doubt : 0) -
	       calibration;
}

static double alarm_level(const struct verdict *v,
			  const struct path_reading *path, double noise)
{
	double level = v->threshold -
		       fmin(MARGIN_SIGMAS * noise, MOST_MARGIN * v->threshold);

	if (!path->learnt)
		level *= path->noise_known ? LEARNING_FACTOR : FIRST_FACTOR;
	return v->alarm.raised ? HYSTERESIS * level : level;
}

static void name_delay(struct verdict *v)
{
	/* A leg that is faster than usual shows that the other was padded. */
	double padding = fmax(-fmin(v->excess[DOWN], v->excess[UP]), 0);

	v->delayed_by[DOWN] = v->excess[DOWN] + padding;
	v->delayed_by[UP] = v->excess[UP] + padding;
	if (fmin(v->excess[DOWN], v->excess[UP]) > v->threshold)
		v->delayed = PATH_DELAYED_BOTH;
	else
		v->delayed = v->excess[DOWN] > v->excess[UP] ? PATH_DELAYED_DOWN
							     : PATH_DELAYED_UP;
}

static bool is_suspect(const struct verdict *v, const struct path_reading *path,
		       bool outvoted, double noise)
{
	if (path->trip != TRIP_UNKNOWN)
		return path->trip != TRIP_USUAL || outvoted;
	return fabs(v->excess[path->legs[DOWN].usable ? DOWN : UP]) >
	       NOISE_SIGMAS * noise + path->uncertainty;
}

void verdict_judge(struct verdict *v, const struct readings *r,
		   unsigned int index, const struct finding *f,
		   double threshold, double seconds)
{
	const struct path_reading *path = &r->paths[index];
	double noise = noise_of(path, f);
	bool above;

	if (!path->legs[DOWN].usable && !path->legs[UP].usable) {
		if (verdict_answers(v))
			return;
		measure(v, path, f, 0);
		alarm_update(&v->alarm, false, false, seconds);
		return;
	}
	if (f->basis == BASIS_NONE)
		return;
	measure(v, path, f, f->shares[index]);
	v->threshold = fmax(threshold, THRESHOLD_SIGMAS * noise);
	v->suspect = is_suspect(v, path, has_path(f->outvoted, index), noise);
	v->suspect_readings += v->suspect;
	if (path->trip != TRIP_UNKNOWN)
		v->was_clean = !v->suspect;
	v->suspect_rounds =
		v->suspect ? MIN(v->suspect_rounds + 1, ROUNDS_TO_NAME) : 0;
	above = attack_size(v, path, f) > alarm_level(v, path, noise);

	/*
	 * The missing leg is due soon. It may show that the master has stepped
	 * or the route has changed, or that it is the one under attack.
	 */
	if (path->trip == TRIP_UNKNOWN && verdict_answers(v) &&
	    (!above || f->doubt > 0 || fabs(v->asymmetry) < v->threshold ||
	     (!v->alarm.raised && v->alarm.score > 0)))
		return;
	if (above || (v->suspect && !v->alarm.raised))
		name_delay(v);
	alarm_update(&v->alarm, above, v->threshold > threshold, seconds);
}

enum path_verdict verdict_of(const struct verdict *v, bool learnt)
{
	bool gone = v->misses[DOWN] >= MISSES_TO_SILENCE ||
		    v->misses[UP] >= MISSES_TO_SILENCE;

	if (v->alarm.raised && (!gone || v->alarm.quiet_seconds == 0))
		return v->delayed;
	if (gone)
		return PATH_SILENT;
	if (!learnt)
		return PATH_LEARNING;
	if (v->suspect_rounds >= ROUNDS_TO_NAME &&
	    v->delayed == PATH_DELAYED_BOTH)
		return PATH_DELAYED_BOTH;
	return v->suspect ? PATH_SUSPECT : PATH_GOOD;
}
