/* Preloaded, it writes a line to stderr at each allocation, libc's own too. */
#include <stdlib.h>
#include <unistd.h>

#define EXPORTED __attribute__((visibility("default")))

/* dlsym() would itself allocate. */
void *libc_malloc(size_t size) __asm__("__libc_malloc");
void *libc_calloc(size_t count, size_t size) __asm__("__libc_calloc");
void *libc_realloc(void *block, size_t size) __asm__("__libc_realloc");

static void *tell(void *block)
{
	static const char line[] = "allocation\n";

	if (write(STDERR_FILENO, line, sizeof(line) - 1) < 0)
		abort();
	return block;
}

EXPORTED void *malloc(size_t size)
{
	return tell(libc_malloc(size));
}

EXPORTED void *calloc(size_t nmemb, size_t size)
{
	return tell(libc_calloc(nmemb, size));
}

EXPORTED void *realloc(void *ptr, size_t size)
{
	return tell(libc_realloc(ptr, size));
}
