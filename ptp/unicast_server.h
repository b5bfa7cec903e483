/* Grants unicast service under `unicast_listen`, and sends what was granted. */
#ifndef PTP_UNICAST_SERVER_H
#define PTP_UNICAST_SERVER_H

#include "ptp/master.h"

/* Per port. Further clients are denied until a grant runs out. */
#ifndef UNICAST_CLIENTS_MAX
#define UNICAST_CLIENTS_MAX 1024
#endif

struct unicast_server;

/* NULL if out of memory. */
struct unicast_server *unicast_server_create(struct master *master);
void unicast_server_destroy(struct unicast_server *s); /* Accepts NULL. */

void unicast_server_receive(struct unicast_server *s,
			    const struct received *signaling);

#endif
