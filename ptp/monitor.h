/* Slave event monitoring: each measurement goes to `slave_event_monitor`. */
#ifndef PTP_MONITOR_H
#define PTP_MONITOR_H

#include "ptp/instance.h"
#include "ptp/transit.h"

struct monitor {
	const struct instance *instance;
	uint16_t sync_sequence;
	uint16_t delay_sequence;
};

void monitor_sync(struct monitor *m, const struct transit *sync);
void monitor_delay_req(struct monitor *m, const struct transit *delay_req);

#endif
