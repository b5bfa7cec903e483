/* Random variables. Each source of noise has a stream of its own. */
#ifndef TOOLS_SIM_WORLD_NOISE_H
#define TOOLS_SIM_WORLD_NOISE_H

#include <math.h>
#include <stdbool.h>

#include "base/rng.h"

/* The same for one @seed and @name, whatever other streams have drawn. */
static inline struct rng noise_stream(uint64_t seed, uint64_t name)
{
	return (struct rng){ rng_mix(rng_mix(seed + 1) + name) };
}

static inline bool noise_chance(struct rng *r, double chance)
{
	return chance > 0 && rng_uniform(r) <= chance;
}

static inline double noise_within(struct rng *r, double limit)
{
	return (2 * rng_uniform(r) - 1) * limit;
}

static inline double noise_exponential(struct rng *r, double mean)
{
	return -mean * log(rng_uniform(r));
}

static inline double noise_gaussian(struct rng *r, double deviation)
{
	double radius = sqrt(noise_exponential(r, 2));

	return deviation * radius * cos(2 * M_PI * rng_uniform(r));
}

#endif
