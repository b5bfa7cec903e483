#include "ptp/fsm.h"

static enum port_state first_state(enum port_role role)
{
	switch (role) {
	case ROLE_FIXED_MASTER:
		return PORT_MASTER;
	case ROLE_FIXED_SLAVE:
		return PORT_SLAVE;
	case ROLE_REDUNDANT:
		return PORT_PASSIVE;
	default:
		return PORT_LISTENING;
	}
}

static enum port_state elected_next(enum port_state state,
				    enum port_event event)
{
	bool serving = port_state_is_master(state) || state == PORT_PRE_MASTER;

	switch (event) {
	case EVENT_RECEIPT_TIMEOUT:
		return serving ? state : PORT_MASTER;
	case EVENT_QUALIFICATION_TIMEOUT:
		return state == PORT_PRE_MASTER ? PORT_MASTER : state;
	case EVENT_SYNCHRONIZATION_FAULT:
		return state == PORT_SLAVE ? PORT_UNCALIBRATED : state;
	case EVENT_MASTER_CLOCK_SELECTED:
		return state == PORT_UNCALIBRATED ? PORT_SLAVE : state;
	case EVENT_RS_GRAND_MASTER:
		return serving ? state : PORT_GRAND_MASTER;
	case EVENT_RS_MASTER:
		return serving ? state : PORT_PRE_MASTER;
	case EVENT_RS_PASSIVE:
		return PORT_PASSIVE;
	case EVENT_RS_SLAVE:
		return state == PORT_SLAVE ? state : PORT_UNCALIBRATED;
	case EVENT_RS_NEW_SLAVE:
		return PORT_UNCALIBRATED;
	default:
		return state;
	}
}

enum port_state fsm_next(enum port_role role, enum port_state state,
			 enum port_event event)
{
	enum port_state next;

	if (event == EVENT_FAULT_DETECTED)
		return PORT_FAULTY;
	if (state == PORT_INITIALIZING || state == PORT_FAULTY)
		return event == EVENT_INIT_COMPLETE ? first_state(role) : state;
	if (role != ROLE_ELECTED && role != ROLE_ELECTED_SLAVE_ONLY)
		return state;
	next = elected_next(state, event);
	if (role == ROLE_ELECTED_SLAVE_ONLY && !port_state_is_slave(next))
		return PORT_LISTENING;
	return next;
}

const char *port_event_name(enum port_event event)
{
	static const char *const names[] = {
		[EVENT_NONE] = "NONE",
		[EVENT_INIT_COMPLETE] = "INIT_COMPLETE",
		[EVENT_FAULT_DETECTED] = "FAULT_DETECTED",
		[EVENT_RECEIPT_TIMEOUT] = "ANNOUNCE_RECEIPT_TIMEOUT_EXPIRES",
		[EVENT_QUALIFICATION_TIMEOUT] = "QUALIFICATION_TIMEOUT_EXPIRES",
		[EVENT_SYNCHRONIZATION_FAULT] = "SYNCHRONIZATION_FAULT",
		[EVENT_MASTER_CLOCK_SELECTED] = "MASTER_CLOCK_SELECTED",
		[EVENT_RS_GRAND_MASTER] = "RS_GRAND_MASTER",
		[EVENT_RS_MASTER] = "RS_MASTER",
		[EVENT_RS_PASSIVE] = "RS_PASSIVE",
		[EVENT_RS_SLAVE] = "RS_SLAVE",
		[EVENT_RS_NEW_SLAVE] = "RS_SLAVE",
	};

	return names[event];
}
