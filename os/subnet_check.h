/* Two ports in one IPv4 subnet: Linux by default treats them as one path. */
#ifndef OS_SUBNET_CHECK_H
#define OS_SUBNET_CHECK_H

#include "config.h"

/* Warns of each setting that would send Meas down the wrong path or drop it. */
void subnet_check(const struct config *config, const struct log *log);

#endif
