/* The flows, in ovs-ofctl's syntax, that hold PTPsec traffic to its paths. */
#ifndef PATHS_OPENFLOW_H
#define PATHS_OPENFLOW_H

#include "tools/paths/route.h"

struct openflow;

struct openflow *openflow_create(const struct map *map);
void openflow_destroy(struct openflow *flows);

/* Fails if the map lacks a port or an address that @path needs. */
int openflow_add_path(struct openflow *flows, const struct path *path,
		      struct problem *problem);

/* Call after the last path: adds the master's multicast. */
int openflow_finish(struct openflow *flows, struct problem *problem);

/* The lines for one switch; "" if no path crosses it. */
const char *openflow_table(struct openflow *flows, int node);

#endif
