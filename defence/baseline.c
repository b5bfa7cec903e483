#include "defence/baseline.h"

#include <math.h>
#include <string.h>

#include "base/util.h"

/* Timestamps come in steps of up to 8 ns, which a quiet path can hide. */
#define LEAST_NOISE 8.0
/* What is assumed until there are samples enough to measure it. */
#define FIRST_NOISE 100.0
#define FEWEST_FOR_NOISE 4

#define MAD_TO_SIGMA 1.4826
#define NOISE_MEMORY 256
/* One sample counts for no more sigmas, so noise can only grow slowly. */
#define JITTER_CLIP 3.5
#define WANDER_CLIP 2.0
/* Or a slow ramp could pass for wander for ever. */
#define MOST_WANDER_PER_JITTER 2.0

/* So many short round trips may be passed over while learning. */
#define MOST_WRONG_STAMPS 2

#define SAMPLES_TO_FALL 8
#define SECONDS_TO_RISE 60.0
#define LONGEST_BLUR 120.0

/* The lowest is at @place 0. Between two places it is their mean. */
static double ranked(const double *values, unsigned int count, double place)
{
	double sorted[BASELINE_SAMPLES] = { 0 };

	for (unsigned int i = 0; i < count; i++) {
		unsigned int j = i;

		for (; j > 0 && sorted[j - 1] > values[i]; j--)
			sorted[j] = sorted[j - 1];
		sorted[j] = values[i];
	}
	return (sorted[(int)floor(place)] + sorted[(int)ceil(place)]) / 2;
}

static double median(const double *values, unsigned int count)
{
	return ranked(values, count, (count - 1) / 2.0);
}

static double mean_near(const double *values, unsigned int count, double centre,
			double reach)
{
	unsigned int near = 0;
	double sum = 0;

	for (unsigned int i = 0; i < count; i++) {
		if (fabs(values[i] - centre) > reach)
			continue;
		sum += values[i] - centre;
		near++;
	}
	return near ? centre + sum / near : centre;
}

/* From successive differences, so that neither a step nor a ramp adds to it. */
static double jitter_of(const double *values, unsigned int count)
{
	double steps[BASELINE_SAMPLES] = { 0 };
	double trend, reach;

	if (count < FEWEST_FOR_NOISE)
		return FIRST_NOISE;
	count--;
	for (unsigned int i = 0; i < count; i++)
		steps[i] = values[i + 1] - values[i];
	trend = median(steps, count);
	for (unsigned int i = 0; i < count; i++)
		steps[i] = (steps[i] - trend) * (steps[i] - trend);
	reach = NOISE_SIGMAS * MAD_TO_SIGMA * sqrt(median(steps, count));
	reach = fmax(reach, NOISE_SIGMAS * LEAST_NOISE);
	return sqrt(mean_near(steps, count, 0, reach * reach) / 2);
}

static double jitter(const struct baseline *b)
{
	return fmax(sqrt(b->jitter_variance), LEAST_NOISE);
}

double baseline_noise(const struct baseline *b)
{
	double wander = fmin(sqrt(b->wander_variance),
			     MOST_WANDER_PER_JITTER * jitter(b));

	if (b->noise_samples < FEWEST_FOR_NOISE)
		return FIRST_NOISE;
	return fmax(jitter(b), wander) * (1 + 8.0 / b->noise_samples);
}

double baseline_padding(const struct baseline *b)
{
	return fmax(b->usual.round_trip - b->lowest.round_trip,
		    b->outvoted_by) /
	       2;
}

static unsigned int stored(const struct baseline *b)
{
	return MIN(b->samples, BASELINE_SAMPLES);
}

static void store(struct baseline *b, const struct baseline_sample *sample)
{
	const size_t kept = (BASELINE_SAMPLES - 1) * sizeof(double);

	if (b->samples == BASELINE_SAMPLES) {
		memmove(b->round_trips, b->round_trips + 1, kept);
		memmove(b->differences, b->differences + 1, kept);
		b->samples--;
	}
	b->round_trips[b->samples] = sample->round_trip;
	b->differences[b->samples++] = sample->difference;
}

/* Delay only adds, so the truth is among the lower round trips. */
static void fit_round_trip(struct baseline *b)
{
	double sigma = jitter_of(b->round_trips, stored(b));
	double low = ranked(b->round_trips, stored(b),
			    MIN(stored(b) >> 2, MOST_WRONG_STAMPS));

	b->usual.round_trip =
		mean_near(b->round_trips, stored(b), low,
			  NOISE_SIGMAS * fmax(sigma, LEAST_NOISE));
	b->jitter_variance = b->wander_variance = sigma * sigma;
	b->noise_samples = stored(b);
	b->last_excess = 0;
	b->known = true;
}

static double usual_difference(const struct baseline *b)
{
	return mean_near(b->differences, stored(b),
			 median(b->differences, stored(b)),
			 NOISE_SIGMAS * baseline_noise(b) / 2);
}

static void close_window(struct baseline *b)
{
	b->samples = b->sharp_samples = 0;
	b->side = 0;
	b->witnessed_seconds = 0;
}

static enum baseline_change
learn(struct baseline *b, const struct baseline_sample *sample, bool blurred)
{
	double difference;

	store(b, sample);
	fit_round_trip(b);
	b->lowest = b->usual;
	b->sharp_samples = blurred ? 0 : b->sharp_samples + 1;
	if (b->sharp_samples < BASELINE_SAMPLES)
		return BASELINE_KEPT;
	difference = usual_difference(b);
	if (fabs(difference) <= sample->explicable) {
		b->usual.standing = b->lowest.standing = difference;
	} else if (b->accept_difference) {
		b->usual.standing = difference;
		b->lowest.round_trip -= 2 * fabs(difference);
	}
	b->learnt = true;
	b->learnt_noise = baseline_noise(b);
	close_window(b);
	return BASELINE_LEARNT;
}

static void blend(double *variance, double deviation, double clip,
		  double weight)
{
	deviation = fmin(fabs(deviation), clip);
	*variance += weight * (deviation * deviation - *variance);
}

static void track_noise(struct baseline *b, double excess)
{
	b->noise_samples = MIN(b->noise_samples + 1, NOISE_MEMORY);
	blend(&b->wander_variance, excess, WANDER_CLIP * baseline_noise(b),
	      1.0 / NOISE_MEMORY);
	blend(&b->jitter_variance, (excess - b->last_excess) / M_SQRT2,
	      JITTER_CLIP * jitter(b), 1.0 / b->noise_samples);
	b->last_excess = excess;
}

/* No attacker can shorten a round trip, so a shorter one needs no witness. */
static enum baseline_change fall(struct baseline *b, double explicable)
{
	double difference = usual_difference(b);
	double above_lowest;

	b->usual.round_trip = median(b->round_trips, stored(b));
	b->usual.standing = fabs(difference) <= explicable ? difference : 0;
	above_lowest = b->usual.round_trip - b->lowest.round_trip;
	if (fabs(above_lowest) <= 2 * b->learnt_noise)
		b->usual = b->lowest;
	else if (above_lowest < 0)
		b->lowest = b->usual;
	close_window(b);
	return BASELINE_FELL;
}

/* Takes a longer round trip only if it is steady and both legs share it. */
static enum baseline_change try_to_rise(struct baseline *b, double explicable)
{
	const unsigned int half = BASELINE_SAMPLES / 2;
	struct baseline risen = *b;
	double trend = median(b->round_trips + half, half) -
		       median(b->round_trips, half);
	double rise, shift;

	fit_round_trip(&risen);
	rise = risen.usual.round_trip - b->usual.round_trip;
	shift = fabs(usual_difference(&risen) - b->usual.standing);
	if (shift > explicable || shift > rise / 8 ||
	    fabs(trend) > baseline_noise(&risen)) {
		b->witnessed_seconds = 0;
		return BASELINE_KEPT;
	}

	close_window(&risen);
	*b = risen;
	return BASELINE_ROSE;
}

/*
 * Blur swells the noise that it is held against, so while learning, earlier
 * samples are judged again. A blur that lasts is this network's noise.
 */
static bool waits_out_blur(struct baseline *b,
			   const struct baseline_sample *sample)
{
	double size = fmax(b->worst_blur, sample->blur.size);
	bool blurred = size > sample->blur.harmless;

	b->worst_blur = blurred || b->learnt ? 0 : size;
	if (blurred)
		b->blurred_seconds += (b->sharp_samples + 1) * sample->seconds;
	else if (b->learnt)
		b->blurred_seconds = 0;
	return blurred && b->blurred_seconds < LONGEST_BLUR;
}

enum baseline_change baseline_update(struct baseline *b,
				     const struct baseline_sample *sample)
{
	double excess = sample->round_trip - b->usual.round_trip;
	int side = excess > 0 ? 1 : -1;
	bool blurred = waits_out_blur(b, sample);

	if (!b->learnt)
		return learn(b, sample, blurred);
	if (blurred)
		return BASELINE_KEPT;
	if (fabs(excess) <= NOISE_SIGMAS * baseline_noise(b)) {
		track_noise(b, excess);
		close_window(b);
		return BASELINE_KEPT;
	}
	if (side != b->side)
		close_window(b);
	b->side = side;
	store(b, sample);
	if (side < 0)
		return b->samples < SAMPLES_TO_FALL
			       ? BASELINE_KEPT
			       : fall(b, sample->explicable);
	if (sample->witnessed)
		b->witnessed_seconds += sample->seconds;
	if (b->samples < BASELINE_SAMPLES ||
	    b->witnessed_seconds < SECONDS_TO_RISE)
		return BASELINE_KEPT;
	return try_to_rise(b, sample->explicable);
}

void baseline_restart(struct baseline *b, bool by_operator)
{
	*b = (struct baseline){ .accept_difference = by_operator };
}
