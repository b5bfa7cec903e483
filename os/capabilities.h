/* The capabilities that a configuration takes. A set has a bit for each. */
#ifndef OS_CAPABILITIES_H
#define OS_CAPABILITIES_H

#include "base/log.h"
#include "config.h"

#define GRANT_ADVICE "run as root, or grant that capability"

#endif
