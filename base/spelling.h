/* The known name that a misspelt word most likely stands for. */
#ifndef BASE_SPELLING_H
#define BASE_SPELLING_H

#include <stddef.h>

/* Start from { .typed = word } and offer every known name. */
struct spelling {
	const char *typed;
	const char *nearest; /* NULL while no name is close enough. */
	size_t distance;
};

/* Letter case does not count. Of equally near names the first stays. */
void spelling_offer(struct spelling *s, const char *name);

struct spelling_hint {
	char text[96];
};

/* "; did you mean NAME?" to end a message with, or "". */
struct spelling_hint spelling_hint(const struct spelling *s);

#endif
