/* Gives up, after start-up, what `ptpsec_user` and `ptpsec_seccomp` say. */
#ifndef OS_PRIVILEGES_H
#define OS_PRIVILEGES_H

#include "config.h"

/* False after logging the cause. The daemon must not run on then. */
bool privileges_drop(const struct config *config, const struct log *log);

#endif
