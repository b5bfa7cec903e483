/* Splits CSV, or lines of words, into rows of cells. */
#ifndef PATHS_ROWS_H
#define PATHS_ROWS_H

#include <stdbool.h>

#include "tools/paths/problem.h"

/* As a separator: any run of spaces and tabs. */
#define ROWS_BLANKS ' '
#define ROWS_MAX_CELLS 256

struct row {
	int line;
	int count; /* Up to the last cell that is not empty. */
	int filled;
	const char *cells[ROWS_MAX_CELLS]; /* Trimmed; valid until the next. */
};

struct rows {
	const char *next;
	int line;
	char separator;
	char *buffer;
	int doubtful_comment; /* The first line like "#1,x", or 0. */
	bool saw_quotes;      /* In the latest row. */
	int used;
};

/* @text must outlive the reader. */
struct rows rows_open(const char *text, char separator);
void rows_close(struct rows *rows);

/* Skips comments and empty rows. 1 for a row, 0 at the end, -1 if broken. */
int rows_next(struct rows *rows, struct row *row, struct problem *problem);

/* The separator that explains the first rows of @text best. */
char rows_guess_separator(const char *text);

/* Cell number @column, or "" if the row has none. */
const char *row_cell(const struct row *row, int column);

#endif
