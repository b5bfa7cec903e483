/*
 * All that protocol code asks of the machine it runs on. os/ implements it for
 * Linux and tools/sim/ for the simulator; clock.h has the calls that go the
 * other way. No call blocks, and none calls back into the protocol code.
 *
 * Ports count from 0, in the order of the configuration. Calls that return int
 * give 0 or -errno.
 */
#ifndef BASE_HOST_H
#define BASE_HOST_H

#include <stddef.h>

#include "base/address.h"
#include "base/time.h"

#define INTERFACE_NAME_SIZE 64

/* Clocks are named by their PHC index, or by this. */
#define SYSTEM_CLOCK (-1)

struct interface {
	/* Of a bond: its active member. */
	char name[INTERFACE_NAME_SIZE];
	uint8_t mac[MAC_LENGTH];
	/* In the port's transport; none if it has no address yet. */
	struct address address;
	/* The clock that the port's timestamps are read from. */
	int clock;
	bool virtual_clock;
	/* Ports with the same number share one TX timestamp slot. */
	int card;
	bool link_up;
	unsigned int speed_mbps; /* 0 if unknown. */
};

enum destination {
	TO_PRIMARY_GROUP,
	TO_PEER_GROUP, /* That of the peer delay messages. */
	TO_ADDRESS,
};

enum stamping {
	STAMP_NONE,	/* A general message. */
	STAMP_TWO_STEP, /* Answer with clock_sent(). */
	STAMP_ONE_STEP, /* The card writes the time into the packet. */
};

struct outgoing {
	const uint8_t *bytes; /* One PTP message; the host adds any padding. */
	size_t length;
	enum destination destination;
	const struct address *address; /* With TO_ADDRESS. */
	enum stamping stamping;
};

/* A received datagram, or a sent frame that came back with its timestamp. */
struct incoming {
	const uint8_t *bytes;
	size_t length;
	struct address source;
	/* On the port's own clock, as read. False if the packet had none. */
	bool stamped;
	struct instant timestamp;
};

enum local_socket {
	LOCAL_READ_WRITE,
	LOCAL_READ_ONLY,
	/* Plus the port: bound to its `cmlds.client_address` while open. */
	LOCAL_CMLDS,
};

struct clock_abilities {
	double frequency;     /* The adjustment in force, ppb. */
	double max_frequency; /* Its limit either way, ppb. */
	bool write_phase;
};

/* What two clocks read at one moment. */
struct cross_timestamp {
	struct instant a;
	struct instant b;
	struct span uncertainty; /* A hard limit on the error of a - b. */
};

/* A measurement for `ntpshm` or `refclock_sock` to pass on. */
struct exported_sample {
	struct instant local;
	struct span offset; /* Positive if the local clock is ahead. */
	int leap;	    /* 1 to insert a second, -1 to delete one, or 0. */
};

struct host_ops {
	/* The monotonic clock, which all timers run on. */
	struct instant (*now)(void *host);
	/* Unpredictable. Called a few times at start. */
	uint64_t (*random)(void *host);

	/* The port's interface as it is now. Works while it is closed. */
	int (*describe)(void *host, int port, struct interface *out);
	/* Opens its sockets and sets up timestamping. Logs why it cannot. */
	int (*open)(void *host, int port);
	void (*close)(void *host, int port);
	/*
	 * -EAGAIN and the like lose this packet; the port survives them. A
	 * general message may be taken now and fail in clock_send_failed().
	 */
	int (*send)(void *host, int port, const struct outgoing *packet);
	/* False only if the card's timestamps are known to be switched off. */
	bool (*is_stamping)(void *host, int port);
	/* @socket is an enum local_socket. */
	int (*send_local)(void *host, int socket,
			  const struct local_address *to, const uint8_t *bytes,
			  size_t length);

	int (*read_clock)(void *host, int clock, struct instant *out);
	int (*compare_clocks)(void *host, int a, int b,
			      struct cross_timestamp *out);

	/* Gets @clock ready to be steered. Logs why it cannot be. */
	int (*acquire_clock)(void *host, int clock,
			     struct clock_abilities *out);
	/* In ppb; positive is faster. */
	int (*get_frequency)(void *host, int clock, double *ppb);
	int (*set_frequency)(void *host, int clock, double ppb);
	/* Both add to the clock's time: at once, or by the card's slewing. */
	int (*step)(void *host, int clock, struct span amount);
	int (*shift_phase)(void *host, int clock, struct span amount);

	/* These three concern the system clock. @leap is 1, -1 or 0. */
	void (*mark_synchronized)(void *host);
	void (*arm_leap)(void *host, int leap);
	void (*set_tai_offset)(void *host, int seconds);

	/* To the destination that `clock_servo` names. */
	void (*export_sample)(void *host, const struct exported_sample *sample);
};

struct host {
	const struct host_ops *ops;
	void *context;
};

/* host_call(h, step, clock, amount) */
#define host_call(host, op, ...) ((host)->ops->op((host)->context, __VA_ARGS__))

static inline struct instant host_now(const struct host *host)
{
	return host->ops->now(host->context);
}

static inline uint64_t host_random(const struct host *host)
{
	return host->ops->random(host->context);
}

#endif
