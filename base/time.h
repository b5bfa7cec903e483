/*
 * Instants and spans of time, in whole nanoseconds. All arithmetic saturates,
 * so no value from the wire can overflow it.
 */
#ifndef BASE_TIME_H
#define BASE_TIME_H

#include <stdbool.h>
#include <stdint.h>

#define NS_PER_US INT64_C(1000)
#define NS_PER_MS INT64_C(1000000)
#define NS_PER_SEC INT64_C(1000000000)

/* PTP counts intervals in 2^-16 ns. */
#define SCALED_PER_NS 65536

struct instant {
	int64_t ns;
};

struct span {
	int64_t ns;
};

#define INSTANT_NEVER ((struct instant){ INT64_MAX })

static inline int64_t saturating_add(int64_t a, int64_t b)
{
	int64_t sum;

	if (__builtin_add_overflow(a, b, &sum))
		return b > 0 ? INT64_MAX : INT64_MIN;
	return sum;
}

static inline int64_t saturating_sub(int64_t a, int64_t b)
{
	int64_t difference;

	if (__builtin_sub_overflow(a, b, &difference))
		return b < 0 ? INT64_MAX : INT64_MIN;
	return difference;
}

static inline int64_t saturating_mul(int64_t a, int64_t b)
{
	int64_t product;

	if (__builtin_mul_overflow(a, b, &product))
		return (a < 0) == (b < 0) ? INT64_MAX : INT64_MIN;
	return product;
}

static inline struct span span_ns(int64_t ns)
{
	return (struct span){ ns };
}

static inline struct span span_ms(int64_t ms)
{
	return span_ns(saturating_mul(ms, NS_PER_MS));
}

static inline struct span span_sec(int64_t seconds)
{
	return span_ns(saturating_mul(seconds, NS_PER_SEC));
}

static inline struct span span_add(struct span a, struct span b)
{
	return span_ns(saturating_add(a.ns, b.ns));
}

static inline struct span span_sub(struct span a, struct span b)
{
	return span_ns(saturating_sub(a.ns, b.ns));
}

static inline struct span span_neg(struct span s)
{
	return span_ns(saturating_sub(0, s.ns));
}

static inline struct span span_abs(struct span s)
{
	return s.ns < 0 ? span_neg(s) : s;
}

static inline struct span span_mul(struct span s, int64_t factor)
{
	return span_ns(saturating_mul(s.ns, factor));
}

/* @divisor is positive. */
static inline struct span span_div(struct span s, int64_t divisor)
{
	return span_ns(s.ns / divisor);
}

static inline double span_seconds(struct span s)
{
	return (double)s.ns / (double)NS_PER_SEC;
}

/* Rounds down, as a correction field is read. */
static inline struct span span_from_scaled(int64_t scaled)
{
	return span_ns(scaled >> 16);
}

static inline int64_t span_to_scaled(struct span s)
{
	return saturating_mul(s.ns, SCALED_PER_NS);
}

/* Rounds to the nearest ns. Not a number gives 0. */
struct span span_round(double ns);

/* @s times @ratio, without losing nanoseconds of a long span. */
struct span span_scale(struct span s, double ratio);

/* 2^@exponent seconds, kept between 2^-10 and 2^22 so that timers are sane. */
struct span span_log2(int exponent);

static inline struct instant instant_add(struct instant t, struct span s)
{
	return (struct instant){ saturating_add(t.ns, s.ns) };
}

static inline struct instant instant_sub(struct instant t, struct span s)
{
	return (struct instant){ saturating_sub(t.ns, s.ns) };
}

/* @a minus @b. */
static inline struct span instant_diff(struct instant a, struct instant b)
{
	return span_ns(saturating_sub(a.ns, b.ns));
}

static inline bool instant_before(struct instant a, struct instant b)
{
	return a.ns < b.ns;
}

#endif
