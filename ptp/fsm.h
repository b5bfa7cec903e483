/* The port state machine of IEEE 1588 9.2.5. */
#ifndef PTP_FSM_H
#define PTP_FSM_H

#include "ptp/instance.h"

enum port_event {
	EVENT_NONE,
	EVENT_INIT_COMPLETE,
	EVENT_FAULT_DETECTED,
	EVENT_RECEIPT_TIMEOUT,
	EVENT_QUALIFICATION_TIMEOUT,
	EVENT_SYNCHRONIZATION_FAULT,
	EVENT_MASTER_CLOCK_SELECTED,
	EVENT_RS_GRAND_MASTER,
	EVENT_RS_MASTER,
	EVENT_RS_PASSIVE,
	EVENT_RS_SLAVE,
	/* RS_SLAVE, and the master is another one than before. */
	EVENT_RS_NEW_SLAVE,
};

enum port_role {
	ROLE_ELECTED,
	ROLE_ELECTED_SLAVE_ONLY,
	/* These three keep one state for as long as they work. */
	ROLE_FIXED_MASTER,
	ROLE_FIXED_SLAVE,
	ROLE_REDUNDANT,
};

enum port_state fsm_next(enum port_role role, enum port_state state,
			 enum port_event event);

const char *port_event_name(enum port_event event);

#endif
