/* Asks the masters of a port's unicast master table for service. */
#ifndef PTP_UNICAST_CLIENT_H
#define PTP_UNICAST_CLIENT_H

#include "ptp/bmc.h"
#include "ptp/sync.h"

struct unicast_client;

/* It does nothing on a port without a table. NULL if out of memory. */
struct unicast_client *unicast_client_create(struct channel *ch,
					     struct sync_receiver *sync);
void unicast_client_destroy(struct unicast_client *c); /* Accepts NULL. */

void unicast_client_start(struct unicast_client *c);
/* Forgets all grants, without a word to the masters. */
void unicast_client_stop(struct unicast_client *c);
/* Gives all grants back. */
void unicast_client_cancel(struct unicast_client *c);

/* Sync is wanted from @master and no other. It may be NULL. */
void unicast_client_select(struct unicast_client *c,
			   const struct candidate *master);

/* False for an Announce from outside the table, if there is a table. */
bool unicast_client_admits(struct unicast_client *c,
			   const struct received *announce);

void unicast_client_receive(struct unicast_client *c,
			    const struct received *signaling);

/* NULL past the end of the table. */
const struct unicast_master *unicast_client_row(const struct unicast_client *c,
						size_t index);

#endif
