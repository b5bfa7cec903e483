/* The master's side of the Meas / Meas_Fup exchange, for all its ports. */
#ifndef PTP_MEAS_SERVER_H
#define PTP_MEAS_SERVER_H

#include "ptp/channel.h"

struct meas_server;

/* NULL if out of memory. */
struct meas_server *meas_server_create(struct instance *instance);
void meas_server_destroy(struct meas_server *s); /* Accepts NULL. */

/* A slave's Meas or Meas_Fup. */
void meas_server_receive(struct meas_server *s, struct channel *ch,
			 const struct received *rx);

/* A Delay_Req from anyone, which an answer may be waiting for. */
void meas_server_note_delay_req(struct meas_server *s,
				const struct msg *request);

unsigned int meas_server_slaves(const struct meas_server *s);
bool meas_server_has_served(const struct meas_server *s);
/* Whether a slave has lately been answered on @port. */
bool meas_server_is_serving(const struct meas_server *s, int port);

#endif
