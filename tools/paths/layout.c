/*
 * "a b" may be a header or a link, and "Core network" a title or a link. What
 * tells them apart is whether the rest of the table has such nodes.
 */
#include "tools/paths/layout.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "tools/paths/decimal.h"

#define PREAMBLE_ROWS 12
#define BARE_COLUMNS 3

static int kind_of(unsigned char c)
{
	return isdigit(c) ? '0' : islower(c) ? 'a' : isupper(c) ? 'A' : c;
}

/* Equal, or of one series, like "a" and "c" or "node1" and "node7". */
static bool alike(const char *a, const char *b)
{
	size_t length = strlen(a);

	return length && length == strlen(b) && !strncmp(a, b, length - 1) &&
	       kind_of(a[length - 1]) == kind_of(b[length - 1]);
}

static int first_filled(const struct row *row)
{
	int column = 0;

	while (!*row->cells[column])
		column++;
	return column;
}

/* Whether a later row has a node like one of @row's first two cells. */
static bool names_nodes(const struct row *row, const struct rows *after)
{
	struct rows rows = rows_open(after->next, after->separator);
	int first = first_filled(row);
	const char *a = row_cell(row, first), *b = row_cell(row, first + 1);
	struct problem ignored;
	struct row later;
	bool found = false, any = false;

	while (!found && rows_next(&rows, &later, &ignored) > 0) {
		const char *c = row_cell(&later, first);
		const char *d = row_cell(&later, first + 1);

		if (!strcmp(a, c) && !strcmp(b, d))
			continue;
		any = true;
		found = alike(a, c) || alike(a, d) || alike(b, c) ||
			alike(b, d);
	}
	rows_close(&rows);
	return found || !any;
}

static bool is_cost(enum field field)
{
	return field >= FIELD_COST;
}

/* Takes the columns from @row. Returns how many headings are known. */
static int read_headings(struct layout *layout, const struct row *row)
{
	struct attribute *columns = layout->columns, *cost = NULL;
	int known = 0;

	layout->node_column[0] = layout->node_column[1] = NONE;
	layout->column_count = row->count;
	for (int i = 0; i < row->count; i++) {
		columns[i] = attribute_named(row->cells[i]);
		known += columns[i].field != FIELD_UNKNOWN;
		if (columns[i].field == FIELD_NODE &&
		    layout->node_column[columns[i].side] == NONE)
			layout->node_column[columns[i].side] = i;
		if (is_cost(columns[i].field) &&
		    (!cost || columns[i].field < cost->field))
			cost = &columns[i];
	}
	layout->cost_column = cost ? cost - columns : NONE;
	return known;
}

static bool has_node_columns(const struct layout *layout)
{
	return layout->node_column[0] != NONE && layout->node_column[1] != NONE;
}

static void assume_bare_columns(struct layout *layout, int first)
{
	if (first > ROWS_MAX_CELLS - BARE_COLUMNS)
		first = 0;
	memset(layout->columns, 0, sizeof(layout->columns));
	layout->node_column[0] = first;
	layout->node_column[1] = first + 1;
	layout->cost_column = first + 2;
	layout->column_count = first + BARE_COLUMNS;
}

static bool is_word(const char *cell)
{
	return *cell && !strchr("0123456789+-.,", *cell);
}

static bool is_digits(const char *cell)
{
	return *cell && !cell[strspn(cell, "0123456789.,+-")];
}

static bool is_known_header(struct layout *layout, const struct row *row,
			    const struct rows *after)
{
	const char *third = row_cell(row, first_filled(row) + 2);
	int known = read_headings(layout, row);

	/* "1" and "2" name ends too, but in "a b 1" it is a cost. */
	if (!has_node_columns(layout) || is_digits(third))
		return false;
	if (known > 2 || is_word(third))
		return true;
	return row->filled == 2 && !names_nodes(row, after);
}

/* Like "Gerät A" and "Gerät B". */
static bool are_lettered_pair(const char *a, const char *b)
{
	size_t stem = strlen(a) - 1;

	return stem > 0 && strchr(" _", a[stem - 1]) && !strncmp(a, b, stem) &&
	       !strcasecmp(a + stem, "a") && !strcasecmp(b + stem, "b");
}

/*
 * That, or three words such as "Quelle;Ziel;Kosten", stand for a, b and cost.
 */
static bool is_foreign_header(const struct row *row, const struct rows *after)
{
	int first = first_filled(row);
	bool fits =
		row->filled == BARE_COLUMNS
			? is_word(row_cell(row, first + 2))
			: row->filled == 2 &&
				  are_lettered_pair(row->cells[first],
						    row_cell(row, first + 1));

	return fits && !names_nodes(row, after);
}

/* In "from,to,km", numbers in the third column are the cost by position. */
static void adopt_third_column(struct layout *layout, struct rows *rows)
{
	int third = BARE_COLUMNS - 1;
	struct problem ignored;
	struct row row;

	if (layout->column_count != BARE_COLUMNS ||
	    layout->cost_column != NONE ||
	    layout->columns[third].field != FIELD_UNKNOWN)
		return;
	if (rows_next(rows, &row, &ignored) > 0 && row.count == BARE_COLUMNS &&
	    !row.cells[third][strspn(row.cells[third], "0123456789.,")])
		layout->cost_column = third;
}

static bool find_known_header(struct layout *layout, const char *text)
{
	struct rows rows = rows_open(text, layout->separator);
	struct problem ignored;
	struct row row;

	layout->guessed = false;
	for (int i = 0; i < PREAMBLE_ROWS; i++) {
		if (rows_next(&rows, &row, &ignored) <= 0)
			break;
		if (is_known_header(layout, &row, &rows)) {
			layout->has_header = true;
			layout->last_preamble_line = row.line;
			adopt_third_column(layout, &rows);
			break;
		}
		if (row.filled > 1 && names_nodes(&row, &rows))
			break;
		layout->guessed |= row.filled > 1;
	}
	rows_close(&rows);
	return layout->has_header;
}

static void find_first_link(struct layout *layout, const char *text)
{
	struct rows rows = rows_open(text, layout->separator);
	struct problem ignored;
	struct row row;
	int first = 0;

	for (int i = 0; i < PREAMBLE_ROWS; i++) {
		if (rows_next(&rows, &row, &ignored) <= 0)
			break;
		if (row.filled == 1 && !names_nodes(&row, &rows)) {
			layout->last_preamble_line = row.line;
			continue;
		}
		if (is_foreign_header(&row, &rows)) {
			layout->last_preamble_line = row.line;
			first = first_filled(&row);
		}
		break;
	}
	rows_close(&rows);
	layout->guessed = layout->last_preamble_line > 0;
	assume_bare_columns(layout, first);
}

static char find_decimal_mark(const struct layout *layout, const char *text)
{
	struct rows rows = rows_open(text, layout->separator);
	char mark = DECIMAL_UNKNOWN;
	struct problem ignored;
	struct row row;

	while (mark == DECIMAL_UNKNOWN && rows_next(&rows, &row, &ignored) > 0)
		if (!is_word(row_cell(&row, layout->cost_column)))
			mark = decimal_mark_of(
				row_cell(&row, layout->cost_column));
	rows_close(&rows);
	return mark;
}

void layout_detect(struct layout *layout, const char *text)
{
	*layout = (struct layout){ .separator = rows_guess_separator(text) };
	if (!find_known_header(layout, text))
		find_first_link(layout, text);
	layout->decimal_mark = find_decimal_mark(layout, text);
}
