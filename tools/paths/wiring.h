/* Checks that a map says enough, and nothing contradictory, to write flows. */
#ifndef PATHS_WIRING_H
#define PATHS_WIRING_H

#include "tools/paths/route.h"

/* No node has two links on one port, and no two hosts' ports share a MAC. */
int wiring_check_map(const struct map *map, struct problem *problem);

/* Warns of the first port with two links, since paths may then share it. */
void wiring_note_shared_port(struct map *map);

/* @path has a MAC at both ends and a usable port at every switch. */
int wiring_check_path(const struct map *map, const struct path *path,
		      struct problem *problem);

/* Whether @port is an OpenFlow port number rather than a name. */
bool wiring_is_port_number(const char *port);

#endif
