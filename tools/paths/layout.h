/* Works out where a table's links begin and what its columns mean. */
#ifndef PATHS_LAYOUT_H
#define PATHS_LAYOUT_H

#include "tools/paths/attribute.h"
#include "tools/paths/rows.h"

struct layout {
	char separator;
	int last_preamble_line; /* Titles and the header end here; 0 if none. */
	bool has_header;
	bool guessed; /* Something skipped could have been meant as a link. */
	int node_column[2];
	int cost_column;   /* Or NONE. */
	char decimal_mark; /* See decimal.h. */
	int column_count;
	struct attribute columns[ROWS_MAX_CELLS];
};

void layout_detect(struct layout *layout, const char *text);

#endif
