/* The insides of a port, for port.c and ptp/port_*.c alone. */
#ifndef PTP_PORT_PRIVATE_H
#define PTP_PORT_PRIVATE_H

#include "port.h"
#include "ptp/cmlds.h"
#include "ptp/e2e.h"
#include "ptp/foreign.h"
#include "ptp/intervals.h"
#include "ptp/master.h"
#include "ptp/p2p.h"
#include "ptp/sync.h"
#include "ptp/unicast_client.h"
#include "ptp/unicast_server.h"

struct port {
	struct channel channel;
	struct port_ds *ds;
	enum port_role role;
	const struct port_ops *ops;
	void *clock;

	struct timer announce_receipt;
	struct timer sync_receipt;
	struct timer qualification;
	struct timer vouch_expiry;
	struct timer fault_reset;
	struct port_id awaited; /* Whom the receipt timers wait for. */
	struct instant last_immediate_reset;
	uint64_t other_domain_reported;
	struct log_limit log_limit;

	struct foreign_masters foreign;
	struct master master;
	struct sync_receiver sync;
	struct e2e e2e;
	struct p2p p2p;
	struct cmlds cmlds;
	struct interval_requests intervals;
	struct unicast_client *unicast_client;
	struct unicast_server *unicast_server;
};

/* port.c */
void port_await_announce(struct port *p);
void port_await_sync(struct port *p);
void port_take_effect(struct port *p, struct announce_effect effect);

/* ptp/port_fault.c: the first two are timers. */
void port_fault_reset_due(void *port);
void port_failed(void *port);
/* Opens the sockets again, which renews the multicast memberships. */
void port_reopen(struct port *p);

#endif
