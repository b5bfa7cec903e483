#include "os/socket_option.h"

#include <errno.h>
#include <string.h>

#include "os/capabilities.h"

int setup_failed(const struct sockets_setup *setup, const char *action,
		 const char *capability)
{
	const char *name = setup->device->name;
	int error = errno;

	if (capability && (error == EPERM || error == EACCES))
		log_error(setup->log, "%s: cannot %s without %s: " GRANT_ADVICE,
			  name, action, capability);
	else if (error == EADDRINUSE)
		log_error(setup->log,
			  "%s: cannot %s: another program holds it; 'ss -ulp' "
			  "shows which one to stop",
			  name, action);
	else
		log_error(setup->log, "%s: cannot %s: %s", name, action,
			  strerror(error));
	return -error;
}
