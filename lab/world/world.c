#include "lab/world/world.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

struct world *world_map(const char *path)
{
	int fd = open(path, O_RDWR | O_CLOEXEC);
	void *world = MAP_FAILED;

	if (fd < 0)
		return NULL;
	if (lseek(fd, 0, SEEK_END) == sizeof(struct world) ||
	    !ftruncate(fd, sizeof(struct world)))
		world = mmap(NULL, sizeof(struct world), PROT_READ | PROT_WRITE,
			     MAP_SHARED, fd, 0);
	close(fd);
	return world == MAP_FAILED ? NULL : world;
}

struct world *world_from_environment(int *host)
{
	const char *path = getenv("LAB_WORLD");
	const char *number = getenv("LAB_HOST");

	errno = EINVAL;
	if (!path || !number)
		return NULL;
	*host = (int)strtol(number, NULL, 10);
	if (*host < 0 || *host >= WORLD_CLOCKS)
		return NULL;
	return world_map(path);
}

struct card *world_card_named(struct world *world, int host, const char *name)
{
	for (int i = 0; i < world->card_count; i++) {
		struct card *card = &world->cards[i];

		if (card->host == host &&
		    !strncmp(card->name, name, IF_NAMESIZE))
			return card;
	}
	return NULL;
}

static bool keeps(const struct world *world, const struct card *card,
		  const struct message *message)
{
	return card && world->use_ledger && message_is_event(message);
}

void world_enter(struct world *world, const struct card *card,
		 const struct message *message, int64_t instant)
{
	if (keeps(world, card, message))
		ledger_enter(&world->ledger, ledger_key(message, card->segment),
			     instant);
}

int64_t world_settle(struct world *world, const struct card *card,
		     const struct message *message, int64_t kernel_stamp)
{
	if (!keeps(world, card, message))
		return kernel_stamp;
	return ledger_settle(&world->ledger, ledger_key(message, card->segment),
			     kernel_stamp);
}
