/* --format text: the paths, the port sections, and last the table. */
#include "tools/paths/writer.h"

#include <stdlib.h>
#include <string.h>
#include <wchar.h>

#include "tools/paths/alloc.h"
#include "tools/paths/quote.h"
#include "tools/paths/sections.h"

#define NAME_HEADING "SLAVE"
#define WIDEST_NAME_COLUMN 40

struct table_row {
	int slave;
	int path_count;
	char *limit;
};

struct text_output {
	const struct report *report;
	char **names; /* By node, made printable. */
	struct sections *sections;
	struct table_row *rows;
	int row_count;
};

static const char *plural(int count)
{
	return count == 1 ? "" : "s";
}

static int columns_of(const char *text)
{
	size_t length = strlen(text);
	wchar_t *wide = alloc_array(length + 1, sizeof(*wide));
	int width = -1;

	if (mbstowcs(wide, text, length + 1) != (size_t)-1)
		width = wcswidth(wide, length);
	free(wide);
	return width < 0 ? (int)length : width;
}

static void put_end(const struct text_output *text, FILE *out,
		    const struct link_end *end)
{
	char *port = end->port ? quote_for_terminal(end->port) : NULL;

	fputs_unlocked(text->names[end->node], out);
	if (port)
		fprintf(out, ":%s", port);
	free(port);
}

static void put_path(const struct text_output *text, const struct path *path)
{
	const struct map *map = text->report->map;
	FILE *out = text->report->out;
	int last = path->length;

	fprintf(out, "  P%d  ", path->number);
	put_end(text, out, map_end(map, path->links[0], path->nodes[0]));
	for (int i = 1; i < last; i++) {
		fputs_unlocked(" > ", out);
		fputs_unlocked(text->names[path->nodes[i]], out);
	}
	fputs_unlocked(" > ", out);
	put_end(text, out,
		map_end(map, path->links[last - 1], path->nodes[last]));
	fprintf(out, "  (cost %.12g)\n", path->cost);
}

static char *describe_limit(const struct text_output *text,
			    const struct route *route)
{
	const struct cut *cut = &route->cut;
	char *limit;
	size_t size;
	FILE *out = must(open_memstream(&limit, &size));

	for (int i = 0; i < cut->node_count; i++)
		fprintf(out, "%snode %s", i ? "; " : "",
			text->names[cut->nodes[i]]);
	for (int i = 0; i < cut->link_count; i++) {
		const struct link *link =
			&text->report->map->links[cut->links[i]];

		fputs(i || cut->node_count ? "; " : "", out);
		put_end(text, out, &link->end[0]);
		fputs(" -- ", out);
		put_end(text, out, &link->end[1]);
	}
	if (!route->path_count)
		fputs("unreachable", out);
	if (route->available > route->path_count)
		fprintf(out, " (allows %d paths)", route->available);
	if (cut->link_count + cut->node_count > route->available)
		fputs(" (the pinned P0 takes several of these)", out);
	fclose(out);
	return limit;
}

static void *begin(const struct report *report)
{
	struct text_output *text = alloc_array(1, sizeof(*text));
	const struct map *map = report->map;

	text->report = report;
	text->sections = sections_create(report);
	NEW(text->names, map->node_count);
	for (int i = 0; i < map->node_count; i++)
		text->names[i] = quote_for_terminal(map->nodes[i].name);

	fprintf(report->out, "Master %s; %d node%s, %d link%s",
		text->names[report->request->master], map->node_count,
		plural(map->node_count), map->link_count,
		plural(map->link_count));
	if (map->host_count)
		fprintf(report->out, "; %d host%s, which paths do not cross",
			map->host_count, plural(map->host_count));
	fputc('\n', report->out);
	return text;
}

static void add(void *state, const struct route *route)
{
	struct text_output *text = state;

	if (route->path_count)
		fprintf(text->report->out, "\nPaths to %s\n",
			text->names[route->slave]);
	for (int i = 0; i < route->path_count; i++)
		put_path(text, &route->paths[i]);
	sections_add(text->sections, route);
	APPEND(text->rows, text->row_count) =
		(struct table_row){ route->slave, route->path_count,
				    describe_limit(text, route) };
}

static int name_column_width(const struct text_output *text)
{
	int width = strlen(NAME_HEADING);

	for (int i = 0; i < text->row_count; i++) {
		int columns = columns_of(text->names[text->rows[i].slave]);

		if (columns > width && columns <= WIDEST_NAME_COLUMN)
			width = columns;
	}
	return width;
}

static void put_table(const struct text_output *text)
{
	FILE *out = text->report->out;
	int width = name_column_width(text), protected = 0;

	fprintf(out, "\n%-*s  PATHS  DETECTS  LOCATES  PACKETS  MINIMUM CUT\n",
		width, NAME_HEADING);
	for (int i = 0; i < text->row_count; i++) {
		const struct table_row *row = &text->rows[i];
		const char *name = text->names[row->slave];
		int padding = width - columns_of(name);

		fprintf(out, "%s%*s  %5d  %7d  %7d  %7d  %s\n", name,
			padding > 0 ? padding : 0, "", row->path_count,
			paths_detect(row->path_count),
			paths_locate(row->path_count),
			paths_packets(row->path_count), row->limit);
		protected += row->path_count > 1;
	}
	fprintf(out, "\nSlaves with a redundant path: %d of %d\n", protected,
		text->row_count);
}

static void put_requirement(const struct text_output *text)
{
	const struct report *report = text->report;
	const int *pair = report->suggestion.pairs;
	int required = report->request->required;
	int count = report->suggestion.link_count;

	fprintf(report->out, "Slaves with the required %d path%s: %d of %d\n",
		required, plural(required),
		text->row_count - report->short_count, text->row_count);
	if (count)
		fprintf(report->out, "\nAdd %d link%s:\n", count,
			plural(count));
	for (int i = 0; i < count; i++, pair += 2)
		fprintf(report->out, "  %s -- %s\n", text->names[pair[0]],
			text->names[pair[1]]);
}

static int end(void *state, struct problem *problem)
{
	struct text_output *text = state;

	(void)problem;
	sections_write(text->sections);
	put_table(text);
	if (text->report->request->required)
		put_requirement(text);

	for (int i = 0; i < text->row_count; i++)
		free(text->rows[i].limit);
	for (int i = 0; i < text->report->map->node_count; i++)
		free(text->names[i]);
	sections_destroy(text->sections);
	free(text->rows);
	free(text->names);
	free(text);
	return 0;
}

const struct writer text_writer = { "text", false, begin, add, end };
