#ifndef BENCH_NUMBER_H
#define BENCH_NUMBER_H

#include <err.h>
#include <stdlib.h>

/* Ends the program unless @text is a number within these limits. */
static inline int number_of(const char *text, int least, int most)
{
	char *end;
	long number = strtol(text, &end, 10);

	if (end == text || *end || number < least || number > most)
		errx(EXIT_FAILURE, "'%s' is not a number from %d to %d", text,
		     least, most);
	return (int)number;
}

#endif
