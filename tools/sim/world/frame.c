/* Packets in flight, and how attackers and taps get to see them. */
#include <stdlib.h>

#include "tools/sim/world/world.h"

#define CORRECTION_LENGTH 8

struct frame *frame_create(struct sim *s, const void *bytes, size_t length)
{
	struct frame *f = sim_allocate(sizeof(*f) + length);

	f->references = 1;
	f->serial = ++s->frames;
	f->length = length;
	if (length)
		memcpy(f->bytes, bytes, length);
	return f;
}

struct frame *frame_copy(const struct frame *f)
{
	struct frame *copy = sim_allocate(sizeof(*f) + f->length);

	memcpy(copy, f, sizeof(*f) + f->length);
	copy->references = 1;
	return copy;
}

struct frame *frame_hold(struct frame *f)
{
	f->references++;
	return f;
}

void frame_release(struct frame *f)
{
	if (f && !--f->references)
		free(f);
}

enum msg_type frame_type(const struct frame *f)
{
	return f->length ? f->bytes[0] % MSG_TYPE_COUNT : MSG_MANAGEMENT;
}

void frame_add_correction(struct frame *f, struct span amount)
{
	uint8_t *field = f->bytes + MSG_CORRECTION_OFFSET;
	struct reader r = reader_of(field, CORRECTION_LENGTH);
	struct writer w = writer_of(field, CORRECTION_LENGTH);

	if (f->length < MSG_HEADER_LENGTH)
		return;
	writer_put(&w, CORRECTION_LENGTH,
		   saturating_add(reader_take_signed(&r, CORRECTION_LENGTH),
				  span_to_scaled(amount)));
}

struct sim_packet frame_view(const struct frame *f, const struct sim_port *to,
			     struct msg *storage)
{
	struct sim_packet p = {
		.bytes = f->bytes,
		.length = f->length,
		.destination = f->destination,
		.address = f->address,
		.time = sim_time(f->from->node->sim),
		.link = f->from->link,
		.direction = f->direction,
		.from = f->from->node,
		.from_port = f->from->index,
		.to = to ? to->node : NULL,
		.to_port = to ? to->index : 0,
		.serial = f->serial,
	};

	if (msg_decode(f->bytes, f->length, storage) == MSG_VALID)
		p.msg = storage;
	p.victim = p.direction == SIM_DOWN ? p.to : p.from;
	return p;
}

void frame_show_taps(const struct frame *f, const struct sim_port *to)
{
	enum event_kind kind = to ? EVENT_ARRIVAL : EVENT_DEPARTURE;
	const struct sim *s = f->from->node->sim;
	struct sim_packet view;
	struct msg storage;

	if (!s->taps.count)
		return;
	view = frame_view(f, to, &storage);
	for (size_t i = 0; i < s->taps.count; i++)
		if (s->taps.items[i].kind == kind)
			s->taps.items[i].see(s->taps.items[i].context, &view);
}

void sim_tap_departures(struct sim *s, sim_tap *tap, void *context)
{
	vector_push(&s->taps, ((struct tap){ EVENT_DEPARTURE, tap, context }));
}

void sim_tap_arrivals(struct sim *s, sim_tap *tap, void *context)
{
	vector_push(&s->taps, ((struct tap){ EVENT_ARRIVAL, tap, context }));
}
