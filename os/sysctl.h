/* Reads the kernel's settings. */
#ifndef OS_SYSCTL_H
#define OS_SYSCTL_H

#include "base/util.h"

/* The number in a file under /proc/sys, or @otherwise if it cannot be read. */
int sysctl_read(int otherwise, const char *path_format, ...) PRINTF_LIKE(2, 3);

#endif
