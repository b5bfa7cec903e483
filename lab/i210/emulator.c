#include "lab/i210/emulator.h"

#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define PHC_TICK 8

static void find_libc(struct libc *libc)
{
#define FIND(name) (libc->name = dlsym(RTLD_NEXT, #name))
	FIND(openat);
	FIND(close);
	FIND(ioctl);
	FIND(socket);
	FIND(bind);
	FIND(setsockopt);
	FIND(sendto);
	FIND(sendmsg);
	FIND(sendmmsg);
	FIND(recvmsg);
	FIND(recvmmsg);
	FIND(poll);
	FIND(clock_gettime);
#undef FIND
}

struct emulator *emulator(void)
{
	static struct emulator state;

	if (state.libc.close)
		return &state;
	find_libc(&state.libc);
	state.world = world_from_environment(&state.host);
	if (!state.world) {
		fprintf(stderr,
			"i210.so: LAB_WORLD and LAB_HOST name no lab (%s); "
			"start the program with Host.start()\n",
			strerror(errno));
		_Exit(EXIT_FAILURE);
	}
	return &state;
}

/* Early, while the program may still open files. */
__attribute__((constructor)) static void start(void)
{
	emulator();
}

static struct descriptor *descriptor(int fd)
{
	if (fd < 0 || fd >= MAX_DESCRIPTORS)
		return NULL;
	return &emulator()->descriptors[fd];
}

struct descriptor *phc_descriptor(int fd)
{
	struct descriptor *found = descriptor(fd);

	return found && found->kind == KIND_PHC ? found : NULL;
}

struct descriptor *socket_descriptor(int fd)
{
	struct descriptor *found = descriptor(fd);

	return found && found->kind >= KIND_FRAMES ? found : NULL;
}

struct descriptor *track_descriptor(int fd, enum descriptor_kind kind)
{
	struct descriptor *found = descriptor(fd);

	if (found)
		*found = (struct descriptor){ .kind = kind };
	return found;
}

struct card *socket_card(const struct descriptor *socket)
{
	struct world *world = emulator()->world;

	if (socket->card)
		return socket->card;
	for (int i = 0; i < world->card_count; i++)
		if (world->cards[i].host == emulator()->host)
			return &world->cards[i];
	return NULL;
}

const struct card *virtual_clock_on(const struct card *card, int phc_index)
{
	const struct world *world = emulator()->world;

	for (int i = 0; card->ifindex && i < world->card_count; i++) {
		const struct card *other = &world->cards[i];

		if (other->virtual_on == card->ifindex &&
		    (phc_index == -1 || other->phc_index == phc_index))
			return other;
	}
	return NULL;
}

struct emulated_clock *system_clock(void)
{
	return &emulator()->world->clocks[emulator()->host];
}

struct emulated_clock *card_clock(const struct card *card)
{
	return &emulator()->world->clocks[card->clock];
}

int64_t system_time(int64_t instant)
{
	return oscillator_read(&system_clock()->oscillator, instant);
}

int64_t card_time(const struct card *card, int64_t instant)
{
	int64_t reading =
		oscillator_read(&card_clock(card)->oscillator, instant);

	return reading - reading % PHC_TICK;
}
