/*
 * The card emulator's state within one process. It is preloaded, and its
 * WRAP()ped functions take the place of libc's. After start-up it makes no
 * system call of its own but sendmsg(), recvmsg() and poll().
 */
#ifndef LAB_I210_EMULATOR_H
#define LAB_I210_EMULATOR_H

#include <errno.h>
#include <poll.h>
#include <sys/socket.h>
#include <sys/timex.h>

#include "lab/world/truetime.h"
#include "lab/world/world.h"

/* The assembler name avoids a clash with libc's own prototypes and macros. */
#define WRAP(type, name, ...)                         \
	__attribute__((visibility("default")))        \
	type wrap_##name(__VA_ARGS__) __asm__(#name); \
	type wrap_##name(__VA_ARGS__)

#define MAX_DESCRIPTORS 1024
#define MAX_FRAME 2048
#define MAX_CONTROL 256

struct libc {
	int (*openat)(int, const char *, int, ...);
	int (*close)(int);
	int (*ioctl)(int, unsigned long, ...);
	int (*socket)(int, int, int);
	int (*bind)(int, const struct sockaddr *, socklen_t);
	int (*setsockopt)(int, int, int, const void *, socklen_t);
	ssize_t (*sendto)(int, const void *, size_t, int, const void *,
			  socklen_t);
	ssize_t (*sendmsg)(int, const struct msghdr *, int);
	int (*sendmmsg)(int, struct mmsghdr *, unsigned int, int);
	ssize_t (*recvmsg)(int, struct msghdr *, int);
	int (*recvmmsg)(int, struct mmsghdr *, unsigned int, int,
			struct timespec *);
	int (*poll)(struct pollfd *, nfds_t, int);
	int (*clock_gettime)(clockid_t, struct timespec *);
};

enum descriptor_kind {
	KIND_UNTOUCHED,
	KIND_PHC,
	/* Sockets, by whether their data begins with an Ethernet header. */
	KIND_FRAMES,
	KIND_PAYLOADS,
};

struct descriptor {
	enum descriptor_kind kind;
	/* NULL for a socket that is bound to no card. */
	struct card *card;
	/* What SOF_TIMESTAMPING_BIND_PHC named, or NULL. */
	const struct card *virtual_clock;
	bool is_bound_to_device; /* By SO_BINDTODEVICE. */
	bool writable;
	int phc_index; /* The card's, when it was opened. */
	/* SO_TIMESTAMPING as the program set it. */
	unsigned int stamping;
	bool wants_hardware_stamp;
	bool signals_pollpri;
	/* What this socket wrote to tx_slot_busy_until. */
	int64_t slot_claim;
};

struct emulator {
	struct libc libc;
	struct world *world;
	int host;
	struct descriptor descriptors[MAX_DESCRIPTORS];
};

/* Ends the process with a message if it does not run in a lab. */
struct emulator *emulator(void);

/* NULL unless @fd is of that sort. */
struct descriptor *phc_descriptor(int fd);
struct descriptor *socket_descriptor(int fd);

/* Starts the record of @fd afresh. NULL if the number is out of range. */
struct descriptor *track_descriptor(int fd, enum descriptor_kind kind);

/* The bound card, or else the host's first one; NULL if it has none. */
struct card *socket_card(const struct descriptor *socket);

struct emulated_clock *system_clock(void);
struct emulated_clock *card_clock(const struct card *card);

/* Readings at a true instant. */
int64_t system_time(int64_t instant);
int64_t card_time(const struct card *card, int64_t instant);

/* The virtual clock on @card with that index, or any for -1; else NULL. */
const struct card *virtual_clock_on(const struct card *card, int phc_index);

static inline int fail(int error)
{
	errno = error;
	return -1;
}

#endif
