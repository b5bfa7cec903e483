/* Asks the daemon for a report. */
#ifndef TOOLS_STATUS_QUERY_H
#define TOOLS_STATUS_QUERY_H

#include "tools/status/report.h"

/* Through the `uds_ro_address` of @config. Takes 2 s at most to fail. */
void query_daemon(const struct config *config, struct report *out);

#endif
