/* One port: its state machine, and the mechanisms that run in each state. */
#ifndef PORT_H
#define PORT_H

#include "ptp/bmc.h"
#include "ptp/channel.h"
#include "ptp/transit.h"
#include "servo/discipline.h"

struct port;
struct unicast_client;

/* How a port reports to its clock. */
struct port_ops {
	/* A state decision is due, once the event at hand is over. */
	void (*needs_decision)(void *clock);
	void (*state_changed)(void *clock, struct port *p);
	/* Its interface has been read again. False if its clock is unusable. */
	bool (*interface_changed)(void *clock, struct port *p);
	/* The port's best master has announced itself again. */
	void (*master_spoke)(void *clock, struct port *p);
	void (*sync_received)(void *clock, struct port *p,
			      const struct transit *sync);
	void (*delay_measured)(void *clock, struct port *p,
			       const struct transit *delay_req);
	void (*delay_timed_out)(void *clock);
	/* The port's data set has a new peer delay; @raw is unfiltered. */
	void (*peer_delay_measured)(void *clock, struct port *p,
				    struct span raw);
	void (*capability_changed)(void *clock, struct port *p);
};

/* Fills in the port's data set but for `interface`. NULL if out of memory. */
struct port *port_create(int index, struct timebase *timebase,
			 struct tx_queues *queues, const struct port_ops *ops,
			 void *clock);
void port_destroy(struct port *p); /* Accepts NULL. */

/* False if its link is up and it still cannot be opened. */
bool port_start(struct port *p);
/* Before any port of the clock is destroyed. */
void port_stop(struct port *p);

struct channel *port_channel(struct port *p);

void port_raise(struct port *p, enum port_event event);
void port_link_changed(struct port *p);

/* A message for this clock, other than Management, Meas and Meas_Fup. */
void port_receive(struct port *p, const struct received *rx);
void port_receive_cmlds(struct port *p, const uint8_t *bytes, size_t length);

/* The best master on offer here, or NULL, and its path trace. */
const struct candidate *port_best(const struct port *p);
size_t port_best_path(const struct port *p, clock_id path[PATH_TRACE_MAX]);

/* Keeps @master on offer for a while, since it answers Meas every @interval. */
void port_vouch(struct port *p, const struct candidate *master,
		struct span interval);

/* Whether @master is silent here, and another brings its grandmaster. */
bool port_has_successor(const struct port *p, const struct candidate *master);

/* After each decision. @master is NULL unless it is behind this port. */
void port_follow(struct port *p, const struct candidate *master);

void port_servo_changed(struct port *p, enum servo_state state);

/* Forgets the timestamps that it holds, as the clock has jumped. */
void port_clock_jumped(struct port *p);

/* Of the master's Syncs. */
int port_log_sync_interval(const struct port *p);
/* As last received, with the neighbour's rate ratio added in. */
struct follow_up_info port_follow_up_info(const struct port *p);

/* With PTPsec on, the rounds pace Delay_Req: see e2e_request_if_due(). */
bool port_uses_delay_req(const struct port *p);
bool port_request_delay(struct port *p, struct span slack, uint16_t *sequence);

/* For the standard exchange, which negotiates on a redundant port. */
struct unicast_client *port_unicast_client(struct port *p);

/* NULL past the end of its unicast master table. */
const struct unicast_master *port_unicast_master(const struct port *p,
						 size_t index);

#endif
