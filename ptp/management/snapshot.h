/* From an instance's data sets to management data, and back for a SET. */
#ifndef PTP_MANAGEMENT_SNAPSHOT_H
#define PTP_MANAGEMENT_SNAPSHOT_H

#include "ptp/management/data.h"

/* Fills in what concerns the whole clock, and zeroes the rest. */
void snapshot_clock(const struct instance *instance,
		    struct management_data *out);

/* These two add to it. @key is below ALTERNATE_TIME_KEYS. */
void snapshot_port(const struct instance *instance, int port,
		   struct management_data *out);
void snapshot_alternate_time(const struct instance *instance, uint8_t key,
			     struct management_data *out);

/*
 * Stores the members of @data that the ID @number carries. False, with nothing
 * changed, if their values are not allowed.
 */
bool settings_apply(struct instance *instance, int port, uint16_t number,
		    const struct management_data *data);

#endif
