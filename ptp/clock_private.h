/* The insides of a clock, for clock.c and ptp/clock_*.c alone. */
#ifndef PTP_CLOCK_PRIVATE_H
#define PTP_CLOCK_PRIVATE_H

#include "clock.h"
#include "port.h"
#include "ptp/management/server.h"
#include "ptp/monitor.h"
#include "ptp/protection.h"
#include "ptp/transparent.h"
#include "ptp/tsproc.h"

struct clock {
	struct instance instance;
	struct timebase timebase;
	bool clock_is_given;
	struct tx_queues *tx_queues;
	struct port *ports[MAX_PORTS];
	struct management *management;
	struct protection *protection;	 /* NULL with `ptpsec_mode off`. */
	struct transparent *transparent; /* NULL unless it is a TC. */
	struct tsproc tsproc;
	struct monitor monitor;

	struct timer decision;
	struct instant last_decision;
	struct log_limit decision_limit;
	/* The port behind which the master is, even while that is FAULTY. */
	struct port *slave_port;
	/* The best offer at the last decision, whether or not it won. */
	clock_id best_grandmaster;
	struct port_id best_sender;
	struct port_id sync_source;

	struct port_ds port_data[];
};

/* clock.c, for ptp/clock_setup.c. */
extern const struct port_ops clock_port_ops;
extern const struct protection_ops clock_protection_ops;
void clock_decide(void *clock);
void clock_plan_decision(void *clock);
/* Steers @clock from now on. False if it cannot be steered. */
bool clock_switch_to(struct clock *c, int clock);

/* ptp/clock_setup.c */
bool clock_take_interface(void *clock, struct port *p);

/* ptp/clock_management.c */
extern const struct management_ops clock_management_ops;

#endif
