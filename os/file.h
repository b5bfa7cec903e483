/* Reads a small file whole. */
#ifndef OS_FILE_H
#define OS_FILE_H

#include <stddef.h>
#include <sys/types.h>

#include "base/log.h"

struct file {
	char *bytes; /* Followed by a NUL that @length does not count. */
	size_t length;
	mode_t mode;
};

/*
 * "-" is standard input. False after logging the cause, which may be a length
 * of more than @limit bytes.
 */
bool file_read(const char *path, size_t limit, const struct log *log,
	       struct file *out);

/* Wipes the bytes first, since they may be keys. */
void file_release(struct file *file);

#endif
