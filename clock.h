/*
 * One PTP instance, as its host drives it: packets, TX timestamps, link events
 * and the passing of time go in here, and base/host.h is the way out.
 */
#ifndef CLOCK_H
#define CLOCK_H

#include "base/host.h"
#include "base/log.h"
#include "config.h"
#include "ptp/instance.h"
#include "ptpsec.h"

struct clock;
struct keyring;

struct clock_setup {
	const struct config *config; /* After config_finish(). */
	const struct host *host;
	const struct log *log;
	const struct keyring *keys; /* NULL without an sa_file. */
	/* With -p: the clock to steer, whichever the ports have. */
	bool clock_is_given;
	int clock;
};

/*
 * Opens the ports. All that @setup points to must outlive the clock. NULL after
 * logging the cause, also if a port whose link is up cannot be opened.
 */
struct clock *clock_create(const struct clock_setup *setup);

/* Cancels unicast service and closes the ports. Accepts NULL. */
void clock_destroy(struct clock *c);

/* A datagram's payload, or a frame's after the EtherType. */
void clock_receive(struct clock *c, int port, const struct incoming *packet);

/* A TX timestamp, with the frame that it came with, from any header on. */
void clock_sent(struct clock *c, int port, const struct incoming *frame);

/* A general message that the host took, to send with others, did not leave. */
void clock_send_failed(struct clock *c, int port, const struct outgoing *packet,
		       int error);

/* @socket is an enum local_socket. */
void clock_receive_local(struct clock *c, int socket,
			 const struct local_address *from, const uint8_t *bytes,
			 size_t length);

/* The port's interface may have changed: its link, bond member or existence. */
void clock_link_changed(struct clock *c, int port);

/* One of the port's sockets has failed for good, and the host has said why. */
void clock_socket_failed(struct clock *c, int port);

/* When clock_run_timers() is next due. Any call above may change it. */
struct instant clock_next_timer(const struct clock *c);

/* Hand in the TX timestamps that are waiting first, or they count as lost. */
void clock_run_timers(struct clock *c);

const struct instance *clock_data_sets(const struct clock *c);
void clock_ptpsec_status(struct clock *c, struct ptpsec_status *out);

/* Zeroed, with the verdict SILENT, for a port that carries no path. */
void clock_ptpsec_path_status(struct clock *c, int port,
			      struct ptpsec_path_status *out);

#endif
