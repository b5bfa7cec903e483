/* What timestamps an interface can take, and how sockets ask for them. */
#ifndef OS_STAMPING_H
#define OS_STAMPING_H

#include "os/sockets.h"

#define NO_PHC (-1)

/* Whether the timestamps of this configuration are read from PHCs. */
bool stamping_uses_phc(const struct config *config);

/* The index of the interface's PHC, or NO_PHC. */
int stamping_phc(const char *interface);

/* Whether it offers the configured kind. Logs the cause and the cure if not. */
bool stamping_is_offered(const char *interface, const struct config *config,
			 const struct log *log);

/* What to ask of the sockets. @virtual_clock is a PHC index or NO_PHC. */
struct stamp_request stamping_request(const struct config *config,
				      int virtual_clock);

#endif
