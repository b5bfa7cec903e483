/* --watch: plans again whenever the map changes. */
#ifndef PATHS_WATCH_H
#define PATHS_WATCH_H

#include "tools/paths/options.h"

/* Returns only if the first plan fails. Later failures keep the last output. */
enum status watch(const struct options *options);

#endif
