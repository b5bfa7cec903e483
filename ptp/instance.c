#include "ptp/instance.h"

const char *port_state_name(enum port_state state)
{
	static const char *const names[] = {
		"NONE",		"INITIALIZING", "FAULTY",	"DISABLED",
		"LISTENING",	"PRE_MASTER",	"MASTER",	"PASSIVE",
		"UNCALIBRATED", "SLAVE",	"GRAND_MASTER",
	};

	return names[state < ARRAY_SIZE(names) ? state : 0];
}
