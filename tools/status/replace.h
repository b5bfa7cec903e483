/* Replaces a file in one step, so that its readers never see half of it. */
#ifndef TOOLS_STATUS_REPLACE_H
#define TOOLS_STATUS_REPLACE_H

#include <stddef.h>

/* 0, or -errno with the old file untouched. Writes into a device or a pipe. */
int replace_file(const char *path, const char *bytes, size_t length);

#endif
