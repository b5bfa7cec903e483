/*
 * Lines written to a descriptor without ever waiting for its reader. Those that
 * it cannot take yet are kept, up to OUTLET_BACKLOG bytes.
 */
#ifndef OS_OUTLET_H
#define OS_OUTLET_H

#include <stdbool.h>
#include <stddef.h>

#define OUTLET_BACKLOG ((size_t)256 * 1024)

struct outlet {
	int fd; /* Negative if closed. */
	bool owns_fd;
	bool write_can_block;
	bool broken; /* The last write failed for good. */
	/* Lines, each ended by a NUL, from @start to @end. */
	char *backlog;
	size_t start;
	size_t end;
};

#define OUTLET_CLOSED ((struct outlet){ .fd = -1 })

/*
 * For a descriptor that other processes may share. Its flags stay as they are.
 */
struct outlet outlet_of_stream(int fd);

/* Takes over a socket that is non-blocking. Each line is one datagram. */
struct outlet outlet_of_socket(int fd);

/* False if there was no room for @line, which is then lost. */
bool outlet_write(struct outlet *o, const char *line);

/* Writes what the reader will take now. True if nothing is left. */
bool outlet_flush(struct outlet *o);

/* Gives the reader about a second to take the rest. */
void outlet_close(struct outlet *o);

#endif
