/*
 * For protocol tests: a simulated network, and a record of what is sent on it.
 */
#ifndef TESTS_UNIT_WIRETAP_H
#define TESTS_UNIT_WIRETAP_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "tools/sim/sim.h"

struct sighting {
	double time;
	struct sim_node *from;
	int port;
	bool unicast;
	struct address to;
	struct msg msg;
	uint8_t bytes[];
};

enum casting {
	ANY_CAST,
	MULTICAST,
	UNICAST,
};

/* A field left at zero matches anything. */
struct sighting_filter {
	unsigned int types; /* Of SIM_TYPE(). */
	struct sim_node *from;
	int port_number; /* From 1. */
	clock_id source;
	enum casting casting;
};

/* Ends the last one. wiretap_teardown() ends this one. */
struct sim *wiretap_network(uint64_t seed);
int wiretap_teardown(void **state);

/* Starts a new record, and runs the network for @seconds. */
void wiretap_record(double seconds);

size_t wiretap_count(const struct sighting_filter *filter);
size_t wiretap_bytes(const struct sighting_filter *filter);
/* The match with that @index, from 0. The test fails if there is none. */
const struct sighting *wiretap_find(size_t index,
				    const struct sighting_filter *filter);

#define FILTER(type, ...) \
	(&(struct sighting_filter){ .types = SIM_TYPE(type), __VA_ARGS__ })
#define SEEN(...) wiretap_count(FILTER(__VA_ARGS__))
#define NTH(index, ...) wiretap_find(index, FILTER(__VA_ARGS__))
#define FIRST(...) NTH(0, __VA_ARGS__)

static inline clock_id clock_id_of(const struct sim_node *n)
{
	return sim_data_sets(n)->own.identity;
}

static inline double correction_of(const struct sighting *s)
{
	return (double)s->msg.correction / 65536;
}

void wiretap_assert_near(double value, double expected, double tolerance,
			 const char *file, int line);

#define assert_near(value, expected, tolerance) \
	wiretap_assert_near(value, expected, tolerance, __FILE__, __LINE__)

#define NETWORK_TEST(test) cmocka_unit_test_teardown(test, wiretap_teardown)

/* Runs @test, under the name @sentence, with a @type made of the rest. */
#define NETWORK_ROW(test, type, sentence, ...)           \
	{                                                \
		.name = (sentence), .test_func = (test), \
		.teardown_func = wiretap_teardown,       \
		.initial_state = &(struct type)          \
		{                                        \
			__VA_ARGS__                      \
		}                                        \
	}

#endif
