#include "servo/steering.h"

#include "base/util.h"

void steering_start(struct steering *s, struct instant reading, double ppb)
{
	s->stretches[0] =
		(struct stretch){ .start = reading, .frequency = ppb };
	s->newest = 0;
	s->count = 1;
}

/* The same line, from another starting point. */
static struct stretch carry_to(const struct stretch *from,
			       struct instant reading)
{
	double elapsed = (double)instant_diff(reading, from->start).ns;
	/* @elapsed is steered time, hence f / (1 + f). */
	double share = from->frequency / ((double)NS_PER_SEC + from->frequency);
	double gained = from->fraction + elapsed * share;
	struct span whole = span_round(gained);
	double fraction = gained - (double)whole.ns;

	return (struct stretch){ .start = reading,
				 .added = span_add(from->added, whole),
				 .fraction = CLAMP(fraction, -1.0, 1.0),
				 .frequency = from->frequency };
}

static struct stretch *begin_stretch(struct steering *s, struct instant reading)
{
	const struct stretch *last = &s->stretches[s->newest];
	struct stretch next = carry_to(last, reading);

	/* Something else set the clock back: old readings will come again. */
	if (instant_before(reading, last->start))
		s->count = 0;
	s->count = MIN(s->count + 1, STEERING_STRETCHES);
	s->newest = (s->newest + 1) % STEERING_STRETCHES;
	s->stretches[s->newest] = next;
	return &s->stretches[s->newest];
}

static void shift(struct stretch *stretch, struct span amount)
{
	stretch->start = instant_add(stretch->start, amount);
	stretch->added = span_add(stretch->added, amount);
}

void steering_note_frequency(struct steering *s, struct instant reading,
			     double ppb)
{
	begin_stretch(s, reading)->frequency = ppb;
}

void steering_note_phase(struct steering *s, struct instant reading,
			 struct span amount)
{
	shift(begin_stretch(s, reading), amount);
}

void steering_note_step(struct steering *s, struct span amount)
{
	shift(&s->stretches[s->newest], amount);
	s->count = 1;
}

double steering_frequency(const struct steering *s)
{
	return s->stretches[s->newest].frequency;
}

struct span steering_at(const struct steering *s, struct instant reading)
{
	unsigned int at = s->newest;

	for (unsigned int seen = 1; seen < s->count; seen++) {
		if (!instant_before(reading, s->stretches[at].start))
			break;
		at = (at + STEERING_STRETCHES - 1) % STEERING_STRETCHES;
	}
	return carry_to(&s->stretches[at], reading).added;
}
