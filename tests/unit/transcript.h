/* For tests of file readers: collects what they log or print. */
#ifndef TESTS_UNIT_TRANSCRIPT_H
#define TESTS_UNIT_TRANSCRIPT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "base/log.h"

struct transcript {
	struct log log;
	char text[16384]; /* Each line with its newline. */
};

/* A table's row: @function gets a struct @type made of the other arguments. */
#define TABLE_ROW(function, type, sentence, ...)             \
	{                                                    \
		.name = (sentence), .test_func = (function), \
		.initial_state = &(struct type)              \
		{                                            \
			__VA_ARGS__                          \
		}                                            \
	}

/* Empties @t and returns its log. */
const struct log *transcript_start(struct transcript *t);

void transcript_add(void *transcript, const char *line);

/* Fails the test unless @t contains @part or, if that is NULL, is empty. */
void transcript_expect(const struct transcript *t, const char *part);

#endif
