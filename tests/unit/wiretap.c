#include "tests/unit/wiretap.h"

#include <stdlib.h>

#define MOST_SIGHTINGS 65536

static struct sim *network;
static struct sighting *sightings[MOST_SIGHTINGS];
static size_t count;
static bool is_tapped, is_recording;

static void forget(void)
{
	while (count)
		free(sightings[--count]);
}

int wiretap_teardown(void **state)
{
	(void)state;
	is_tapped = is_recording = false;
	forget();
	if (network)
		sim_destroy(network);
	network = NULL;
	return 0;
}

struct sim *wiretap_network(uint64_t seed)
{
	wiretap_teardown(NULL);
	network = sim_create(seed);
	return network;
}

static void note(void *unused, const struct sim_packet *p)
{
	struct sighting *s;

	(void)unused;
	if (!is_recording)
		return;
	s = malloc(sizeof(*s) + p->length);
	if (!s || count == MOST_SIGHTINGS)
		abort();
	sightings[count++] = s;
	s->time = p->time;
	s->from = p->from;
	s->port = p->from_port;
	s->unicast = p->destination == TO_ADDRESS;
	s->to = p->address;
	memcpy(s->bytes, p->bytes, p->length);
	assert_int_equal(msg_decode(s->bytes, p->length, &s->msg), MSG_VALID);
}

void wiretap_record(double seconds)
{
	if (!is_tapped)
		sim_tap_departures(network, note, NULL);
	is_tapped = is_recording = true;
	forget();
	sim_run(network, seconds);
	is_recording = false;
}

static bool matches(const struct sighting *s, const struct sighting_filter *f)
{
	return (!f->types || (f->types & SIM_TYPE(s->msg.type))) &&
	       (!f->from || f->from == s->from) &&
	       (!f->port_number || f->port_number == s->port + 1) &&
	       (!f->source || f->source == s->msg.source.clock) &&
	       (!f->casting || (f->casting == UNICAST) == s->unicast);
}

size_t wiretap_count(const struct sighting_filter *filter)
{
	size_t found = 0;

	for (size_t i = 0; i < count; i++)
		found += matches(sightings[i], filter);
	return found;
}

size_t wiretap_bytes(const struct sighting_filter *filter)
{
	size_t sum = 0;

	for (size_t i = 0; i < count; i++)
		if (matches(sightings[i], filter))
			sum += sightings[i]->msg.wire_length;
	return sum;
}

const struct sighting *wiretap_find(size_t index,
				    const struct sighting_filter *filter)
{
	for (size_t i = 0; i < count; i++)
		if (matches(sightings[i], filter) && !index--)
			return sightings[i];
	fail_msg("too few packets of the types %#x were sent", filter->types);
	abort();
}

void wiretap_assert_near(double value, double expected, double tolerance,
			 const char *file, int line)
{
	if (fabs(value - expected) <= tolerance)
		return;
	print_error("%g is not within %g of %g\n", value, tolerance, expected);
	_fail(file, line);
}
