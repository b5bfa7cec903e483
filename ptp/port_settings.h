/* A port's data set as its configuration gives it. */
#ifndef PTP_PORT_SETTINGS_H
#define PTP_PORT_SETTINGS_H

#include "ptp/channel.h"
#include "ptp/fsm.h"

/* Once, at start. */
void port_settings_load(struct channel *ch);

/* At each initialisation: undoes what peers and management have changed. */
void port_settings_restore(struct channel *ch);

enum port_role port_settings_role(const struct channel *ch);

/* How long the port stays FAULTY; 0 to start again at once. */
struct span port_settings_fault_time(const struct channel *ch,
				     enum fault fault);

#endif
