/* Hands samples to an NTP daemon, if `clock_servo` is one that does. */
#ifndef OS_EXPORTER_H
#define OS_EXPORTER_H

#include "base/host.h"
#include "config.h"

struct exporter;

/* NULL after logging the cause. */
struct exporter *exporter_create(const struct config *config,
				 const struct log *log);
void exporter_destroy(struct exporter *e); /* Accepts NULL. */

void exporter_send(struct exporter *e, const struct exported_sample *sample);

#endif
