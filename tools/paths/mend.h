/* Suggests few links that give every slave the paths it requires. */
#ifndef PATHS_MEND_H
#define PATHS_MEND_H

#include "tools/paths/progress.h"
#include "tools/paths/request.h"

struct suggestion {
	int *pairs; /* Two nodes for each link; the caller frees them. */
	int link_count;
};

struct suggestion mend(const struct map *map, const struct request *request,
		       struct progress *progress);

#endif
