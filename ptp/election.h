/* The clock's own offer, and the data sets that a state decision loads. */
#ifndef PTP_ELECTION_H
#define PTP_ELECTION_H

#include "port.h"

/* The default data set and the grandmaster settings, from the configuration. */
void election_configure(struct instance *instance);

/* The best master of all @ports, and the port that hears it; or NULLs. */
const struct candidate *election_best(const struct instance *instance,
				      struct port *const *ports,
				      struct port **port);

/* What @port should become, given the @best of all ports. */
enum port_event election_recommend(const struct instance *instance,
				   struct port *port,
				   const struct candidate *best);

/* The parent, current and time properties data sets. */
void election_load_own(struct instance *instance);
void election_load_master(struct instance *instance, const struct port *port);

#endif
