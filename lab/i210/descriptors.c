/* The calls that open, set up and close PHCs and sockets. */
#include <fcntl.h>
#include <linux/if_packet.h>
#include <linux/net_tstamp.h>
#include <stdlib.h>
#include <string.h>

#include "lab/i210/driver.h"
#include "lab/i210/late.h"
#include "lab/i210/phc.h"

#define PHC_PREFIX "/dev/ptp"

static struct card *card_with_phc(const char *number)
{
	struct world *world = emulator()->world;
	char *end;
	long index = strtol(number, &end, 10);

	if (end == number || *end)
		return NULL;
	for (int i = 0; i < world->card_count; i++) {
		struct card *card = &world->cards[i];

		if (card->host == emulator()->host &&
		    card->model != MODEL_NO_PHC && card->phc_index == index)
			return card;
	}
	return NULL;
}

/* No path under PHC_PREFIX gets through, so a real card is never touched. */
static int open_path(const char *path, int flags, mode_t mode)
{
	struct descriptor *phc;
	struct card *card;
	int fd;

	if (strncmp(path, PHC_PREFIX, strlen(PHC_PREFIX)) != 0)
		return emulator()->libc.openat(AT_FDCWD, path, flags, mode);
	card = card_with_phc(path + strlen(PHC_PREFIX));
	if (!card)
		return fail(ENOENT);
	fd = emulator()->libc.openat(AT_FDCWD, "/dev/null", flags, mode);
	phc = track_descriptor(fd, KIND_PHC);
	if (phc) {
		phc->card = card;
		phc->phc_index = (int)card->phc_index;
		phc->writable = (flags & O_ACCMODE) != O_RDONLY;
	}
	return fd;
}

/* Without O_CREAT there is no mode, and the kernel ignores what it gets. */
WRAP(int, open, const char *path, int flags, mode_t mode)
{
	return open_path(path, flags, mode);
}

WRAP(int, open64, const char *path, int flags, mode_t mode)
{
	return open_path(path, flags | O_LARGEFILE, mode);
}

WRAP(int, __open_2, const char *path, int flags)
{
	return wrap_open(path, flags, 0);
}

WRAP(int, __open64_2, const char *path, int flags)
{
	return wrap_open64(path, flags, 0);
}

WRAP(int, close, int fd)
{
	track_descriptor(fd, KIND_UNTOUCHED);
	late_forget(fd);
	return emulator()->libc.close(fd);
}

WRAP(int, ioctl, int fd, unsigned long request, void *argument)
{
	const struct descriptor *phc = phc_descriptor(fd);

	/* The kernel looks at 32 bits only. */
	request = (unsigned int)request;
	if (phc_is_gone(phc))
		return fail(ENODEV);
	if (phc)
		return phc_ioctl(phc, request, argument);
	return driver_ioctl(fd, request, argument);
}

static enum descriptor_kind socket_kind(int family, int type)
{
	type &= ~(SOCK_NONBLOCK | SOCK_CLOEXEC);
	if (family == AF_PACKET)
		return type == SOCK_RAW ? KIND_FRAMES : KIND_PAYLOADS;
	if ((family == AF_INET || family == AF_INET6) && type == SOCK_DGRAM)
		return KIND_PAYLOADS;
	return KIND_UNTOUCHED;
}

WRAP(int, socket, int family, int type, int protocol)
{
	int fd = emulator()->libc.socket(family, type, protocol);

	track_descriptor(fd, socket_kind(family, type));
	return fd;
}

/* Interface indices are unique across a lab. */
static struct card *card_with_ifindex(int ifindex)
{
	struct world *world = emulator()->world;

	for (int i = 0; i < world->card_count; i++)
		if (world->cards[i].ifindex == ifindex)
			return &world->cards[i];
	return NULL;
}

WRAP(int, bind, int fd, const struct sockaddr *address, socklen_t length)
{
	struct descriptor *socket = socket_descriptor(fd);
	const struct sockaddr_ll *link = (const void *)address;

	if (emulator()->libc.bind(fd, address, length))
		return -1;
	if (socket && address->sa_family == AF_PACKET)
		socket->card = card_with_ifindex(link->sll_ifindex);
	return 0;
}

static void note_device(struct descriptor *socket, const char *value,
			socklen_t length)
{
	char name[IF_NAMESIZE] = "";

	memcpy(name, value, length < sizeof(name) ? length : sizeof(name) - 1);
	socket->is_bound_to_device = true;
	socket->card =
		world_card_named(emulator()->world, emulator()->host, name);
}

static int bind_phc(struct descriptor *socket,
		    const struct so_timestamping *request, socklen_t length)
{
	if (!socket->is_bound_to_device)
		return fail(EOPNOTSUPP);
	if (length != sizeof(*request) || request->bind_phc < 0 ||
	    !socket->card)
		return fail(EINVAL);
	socket->virtual_clock =
		virtual_clock_on(socket->card, request->bind_phc);
	return socket->virtual_clock ? 0 : fail(EINVAL);
}

/*
 * Hardware stamps are made from software ones. Those of TX are asked for
 * packet by packet, and always with the frame, which the ledger goes by.
 */
static int set_stamping(int fd, struct descriptor *socket, int option,
			const void *value, socklen_t length)
{
	unsigned int wanted = *(const int *)value;
	unsigned int flags =
		wanted &
		~(SOF_TIMESTAMPING_TX_HARDWARE | SOF_TIMESTAMPING_BIND_PHC |
		  SOF_TIMESTAMPING_TX_SOFTWARE | SOF_TIMESTAMPING_OPT_TSONLY);

	if (wanted & SOF_TIMESTAMPING_BIND_PHC &&
	    bind_phc(socket, value, length))
		return -1;
	if (wanted & SOF_TIMESTAMPING_RX_HARDWARE)
		flags |= SOF_TIMESTAMPING_RX_SOFTWARE;
	if (wanted & SOF_TIMESTAMPING_RAW_HARDWARE)
		flags |= SOF_TIMESTAMPING_SOFTWARE;
	if (emulator()->libc.setsockopt(fd, SOL_SOCKET, option, &flags,
					sizeof(flags)))
		return -1;
	socket->stamping = wanted;
	return 0;
}

WRAP(int, setsockopt, int fd, int level, int option, const void *value,
     socklen_t length)
{
	struct descriptor *socket =
		level == SOL_SOCKET ? socket_descriptor(fd) : NULL;

	if (socket && length >= sizeof(int) &&
	    (option == SO_TIMESTAMPING_OLD || option == SO_TIMESTAMPING_NEW))
		return set_stamping(fd, socket, option, value, length);
	if (emulator()->libc.setsockopt(fd, level, option, value, length))
		return -1;
	if (socket && option == SO_BINDTODEVICE)
		note_device(socket, value, length);
	if (socket && option == SO_SELECT_ERR_QUEUE)
		socket->signals_pollpri = *(const int *)value;
	return 0;
}
