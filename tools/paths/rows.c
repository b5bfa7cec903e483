#include "tools/paths/rows.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "tools/paths/alloc.h"

#define ROWS_SAMPLED 64

struct rows rows_open(const char *text, char separator)
{
	return (struct rows){ .next = text, .line = 1, .separator = separator };
}

void rows_close(struct rows *rows)
{
	free(rows->buffer);
}

const char *row_cell(const struct row *row, int column)
{
	return column >= 0 && column < row->count ? row->cells[column] : "";
}

static bool ends_row(char c)
{
	return c == '\0' || c == '\n';
}

/* The size of the blank at @s; 0 if there is none. */
static int blank_size(const char *s)
{
	return ends_row(*s) ? 0 : text_blank_length(s);
}

static bool at_separator(const struct rows *rows)
{
	return rows->separator == ROWS_BLANKS ? blank_size(rows->next)
					      : *rows->next == rows->separator;
}

static void skip_blanks(struct rows *rows)
{
	while (blank_size(rows->next) &&
	       (rows->separator == ROWS_BLANKS || !at_separator(rows)))
		rows->next += blank_size(rows->next);
}

static void skip_line(struct rows *rows)
{
	rows->next = strchrnul(rows->next, '\n');
	if (*rows->next)
		rows->next++;
	rows->line++;
}

static void keep(struct rows *rows, char c)
{
	APPEND(rows->buffer, rows->used) = c;
}

static int take_quoted(struct rows *rows, struct problem *problem)
{
	int first_line = rows->line;

	rows->saw_quotes = true;
	for (rows->next++;; rows->next++) {
		if (!*rows->next)
			return problem_set(problem, first_line,
					   "a quote is never closed");
		if (*rows->next == '"' && *++rows->next != '"')
			break;
		rows->line += *rows->next == '\n';
		keep(rows, *rows->next);
	}
	if (!at_separator(rows))
		skip_blanks(rows);
	if (!at_separator(rows) && !ends_row(*rows->next))
		return problem_set(
			problem, first_line,
			"text follows a closing quote; write a quote "
			"inside a name as \"\"");
	return 0;
}

static int take_cell(struct rows *rows, struct problem *problem)
{
	if (rows->next[0] == '"')
		return take_quoted(rows, problem);
	while (!ends_row(*rows->next) && !at_separator(rows))
		keep(rows, *rows->next++);
	return 0;
}

static bool at_comment(const struct rows *rows, int column)
{
	return *rows->next == '#' &&
	       (column == 0 || rows->separator == ROWS_BLANKS);
}

/* Fills the buffer with the row's cells, each ended by a NUL. */
static int take_cells(struct rows *rows, struct problem *problem)
{
	int count = 0;

	rows->used = 0;
	rows->saw_quotes = false;
	for (;;) {
		skip_blanks(rows);
		if (at_comment(rows, count) || ends_row(*rows->next))
			break;
		if (take_cell(rows, problem))
			return -1;
		keep(rows, '\0');
		count++;
		if (rows->separator != ROWS_BLANKS && at_separator(rows))
			rows->next++;
	}
	if (!count && rows->next[0] == '#' &&
	    isalnum((unsigned char)rows->next[1]) &&
	    rows->separator != ROWS_BLANKS && !rows->doubtful_comment)
		rows->doubtful_comment = rows->line;
	skip_line(rows);
	return count;
}

static int fill_row(struct row *row, char *cell, int count,
		    struct problem *problem)
{
	for (int i = 0; i < count; i++) {
		char *next = cell + strlen(cell) + 1;
		const char *text = text_trim(cell);

		if (*text && i >= ROWS_MAX_CELLS)
			return problem_set(problem, row->line,
					   "more than the limit of %d columns",
					   ROWS_MAX_CELLS);
		if (i < ROWS_MAX_CELLS)
			row->cells[i] = text;
		if (*text) {
			row->count = i + 1;
			row->filled++;
		}
		cell = next;
	}
	return 0;
}

int rows_next(struct rows *rows, struct row *row, struct problem *problem)
{
	row->count = row->filled = 0;
	while (!row->count && *rows->next) {
		int count;

		row->line = rows->line;
		count = take_cells(rows, problem);
		if (count < 0 || fill_row(row, rows->buffer, count, problem))
			return -1;
	}
	return row->count > 0;
}

/* Rows that split; between blanks, only those that look like a bare link. */
static int count_plausible_rows(const char *text, char separator)
{
	struct rows rows = rows_open(text, separator);
	struct problem ignored;
	struct row row;
	int score = 0;

	for (int i = 0; i < ROWS_SAMPLED; i++) {
		if (rows_next(&rows, &row, &ignored) <= 0)
			break;
		if (separator != ROWS_BLANKS)
			score += row.filled >= 2;
		else if (row.count == 2 || row.count == 3)
			score += rows.saw_quotes ||
				 (!strpbrk(row.cells[0], ",;|") &&
				  !strpbrk(row.cells[1], ",;|"));
	}
	rows_close(&rows);
	return score;
}

char rows_guess_separator(const char *text)
{
	/* The first of equals wins: "a;b;1,5" has a decimal comma. */
	static const char separators[] = { '\t', ';', '|', ',', ROWS_BLANKS };
	char best = ROWS_BLANKS;
	int best_score = 0;

	for (int i = 0; i < COUNT_OF(separators); i++) {
		int score = count_plausible_rows(text, separators[i]);

		if (score > best_score) {
			best = separators[i];
			best_score = score;
		}
	}
	return best;
}
