/* What the fuzz targets share. docs/fuzzing.md says what each one checks. */
#ifndef TESTS_FUZZ_HARNESS_H
#define TESTS_FUZZ_HARNESS_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/log.h"

int LLVMFuzzerTestOneInput(const uint8_t *input, size_t size);

#define REQUIRE(condition)                                             \
	do {                                                           \
		if (!(condition)) {                                    \
			fprintf(stderr, "%s:%d: broken promise: %s\n", \
				__FILE__, __LINE__, #condition);       \
			abort();                                       \
		}                                                      \
	} while (0)

#define FUZZED_FILE "input"

/* What a parser has said about FUZZED_FILE. */
struct complaints {
	unsigned int errors;
	unsigned int naming_the_file;
};

static inline void count_complaint(void *context, enum log_level level,
				   const char *text)
{
	struct complaints *complaints = context;

	if (level != LEVEL_ERROR)
		return;
	complaints->errors++;
	complaints->naming_the_file += strstr(text, FUZZED_FILE) == text;
}

static inline struct log log_into(struct complaints *complaints)
{
	return (struct log){ LEVEL_DEBUG, count_complaint, complaints };
}

/* A refusal gives its reason and names the file; an acceptance has no error. */
static inline void require_explained(bool accepted, const struct complaints *c)
{
	REQUIRE(accepted ? !c->errors : c->naming_the_file > 0);
}

#endif
