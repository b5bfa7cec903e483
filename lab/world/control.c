/*
 * What lab/hardware.py calls, so that Python need not know the file's layout.
 */
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>

#include "lab/world/world.h"

#define EXPORT(type, name, ...)                                        \
	__attribute__((visibility("default"))) type name(__VA_ARGS__); \
	type name(__VA_ARGS__)

EXPORT(struct world *, lab_open, const char *path, bool use_ledger)
{
	struct world *world = world_map(path);

	if (world)
		world->use_ledger = use_ledger;
	return world;
}

/* NULL when the lab is full. */
EXPORT(struct card *, lab_add_card, struct world *world, const char *name)
{
	struct card *card;

	if (world->card_count == WORLD_CARDS)
		return NULL;
	card = &world->cards[world->card_count];
	snprintf(card->name, sizeof(card->name), "%s", name);
	card->host = -1;
	world->card_count++;
	return card;
}

EXPORT(void, lab_close, struct world *world)
{
	munmap(world, sizeof(*world));
}

/* NULL when the lab is full. */
EXPORT(struct emulated_clock *, lab_clock, struct world *world, int number)
{
	return number < WORLD_CLOCKS ? &world->clocks[number] : NULL;
}

#define FIND_REGISTER(field)       \
	if (!strcmp(name, #field)) \
		return &owner->field;

EXPORT(void *, lab_card_register, struct card *owner, const char *name)
{
	CARD_REGISTERS(FIND_REGISTER)
	return NULL;
}

EXPORT(void *, lab_clock_register, struct emulated_clock *owner,
       const char *name)
{
	CLOCK_REGISTERS(FIND_REGISTER)
	return NULL;
}

EXPORT(int64_t, lab_read, const struct emulated_clock *clock, int64_t instant)
{
	return oscillator_read(&clock->oscillator, instant);
}

EXPORT(void, lab_step, struct emulated_clock *clock, int64_t ns)
{
	oscillator_step(&clock->oscillator, ns);
}

EXPORT(void, lab_steer, struct emulated_clock *clock, double ppb)
{
	oscillator_steer(&clock->oscillator, ppb);
}

EXPORT(void, lab_set_drift, struct emulated_clock *clock, double ppb)
{
	oscillator_set_drift(&clock->oscillator, ppb);
}

EXPORT(void, lab_enter, struct world *world, const struct card *card,
       uint8_t *frame, size_t length, int64_t instant)
{
	struct message message = message_in_frame(frame, length);

	world_enter(world, card, &message, instant);
}
