/* Edge lists and CSV: one link a row. */
#include "tools/paths/read.h"

#include <stdlib.h>
#include <string.h>

#include "tools/paths/decimal.h"
#include "tools/paths/layout.h"

static int check_shape(const struct layout *layout, const struct row *row,
		       struct problem *problem)
{
	const char *a = row_cell(row, layout->node_column[0]);
	const char *b = row_cell(row, layout->node_column[1]);

	if (!*a && !*b)
		return problem_set(
			problem, row->line,
			"a link needs two nodes, but columns %d and %d are "
			"empty",
			layout->node_column[0] + 1, layout->node_column[1] + 1);
	if (!*a || !*b)
		return problem_set(
			problem, row->line,
			"a link needs two nodes, but there is only \"%s\"",
			*a ? a : b);
	if (row->count <= layout->column_count)
		return 0;
	return problem_set(
		problem, row->line, "\"%s\" is one column too many: %s",
		row->cells[row->count - 1],
		layout->has_header ? "the header has no name for it"
				   : "expected \"a b [cost]\", or a header "
				     "that names the columns");
}

static int set_cost(struct map *map, struct link *link,
		    const struct layout *layout, const char *cell,
		    struct problem *problem)
{
	char mark = layout->decimal_mark, plain[DECIMAL_SIZE];

	/* Only where semicolons separate cells do points group thousands. */
	if (mark == DECIMAL_UNKNOWN && layout->separator != ';' &&
	    !strchr(cell, ','))
		mark = '.';
	if (strlen(cell) >= sizeof(plain))
		return problem_set(problem, link->line,
				   "the cost \"%s\" is too long", cell);
	if (!decimal_rewrite(cell, mark, plain))
		return problem_set(
			problem, link->line,
			"the cost %s may have decimals or thousands; add a 0 "
			"to the decimals, or drop the separator",
			cell);
	if (!*cell && layout->has_header)
		map_note(map, link->line, "an empty cost counts as 1");
	return attribute_set(map, link, (struct attribute){ FIELD_COST, 0 },
			     plain, problem);
}

static int add_row(struct map *map, const struct layout *layout,
		   const struct row *row, struct problem *problem)
{
	struct link *link;
	int node[2];

	if (check_shape(layout, row, problem))
		return -1;
	for (int side = 0; side < 2; side++) {
		node[side] = map_add_node(
			map, row_cell(row, layout->node_column[side]),
			row->line, problem);
		if (node[side] < 0)
			return -1;
	}
	link = map_add_link(map, node[0], node[1], row->line, problem);
	if (!link)
		return -1;
	for (int i = 0; i < row->count; i++)
		if (layout->columns[i].field < FIELD_COST &&
		    attribute_set(map, link, layout->columns[i], row->cells[i],
				  problem))
			return -1;
	if (layout->cost_column == NONE)
		return 0;
	return set_cost(map, link, layout, row_cell(row, layout->cost_column),
			problem);
}

static bool same_cells(const struct row *a, const struct row *b)
{
	for (int i = 0; i < a->count; i++)
		if (strcmp(a->cells[i], row_cell(b, i)) != 0)
			return false;
	return a->count == b->count;
}

int read_table(struct map *map, const char *text, struct problem *problem)
{
	struct row header = { 0 }, row;
	struct rows preamble, body;
	struct layout layout;
	int result;

	layout_detect(&layout, text);
	if (layout.guessed)
		map_note(map, layout.last_preamble_line,
			 "the rows up to here are taken as titles and "
			 "headings, not as links");

	preamble = rows_open(text, layout.separator);
	while (header.line < layout.last_preamble_line &&
	       rows_next(&preamble, &header, problem) > 0)
		;
	body = rows_open(preamble.next, layout.separator);
	body.line = preamble.line;
	/* The header comes again where two exports were joined. */
	while ((result = rows_next(&body, &row, problem)) > 0)
		if (!same_cells(&header, &row) &&
		    add_row(map, &layout, &row, problem))
			break;
	if (body.doubtful_comment)
		map_note(map, body.doubtful_comment,
			 "taken as a comment; if it is a link, put the name in "
			 "quotes");
	rows_close(&preamble);
	rows_close(&body);
	return result ? -1 : 0;
}
