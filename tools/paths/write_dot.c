/* --format dot: the map with its paths coloured. It reads back as a map. */
#include "tools/paths/writer.h"

#include <stdlib.h>

#include "tools/paths/alloc.h"
#include "tools/paths/quote.h"

/* Okabe and Ito's palette, which colour-blind readers can tell apart. */
static const char *const path_colours[] = {
	"#0072b2", "#e69f00", "#009e73", "#cc79a7",
	"#56b4e9", "#d55e00", "#f0e442", "#000000",
};

struct dot_output {
	const struct report *report;
	unsigned char *colours; /* By link, a bit for each that it bears. */
	const char **fills;	/* By node. */
};

static void *begin(const struct report *report)
{
	struct dot_output *dot = alloc_array(1, sizeof(*dot));

	dot->report = report;
	NEW(dot->colours, report->map->link_count);
	NEW(dot->fills, report->map->node_count);
	dot->fills[report->request->master] = "gold";
	return dot;
}

static void add(void *state, const struct route *route)
{
	struct dot_output *dot = state;
	int required = dot->report->request->required;

	dot->fills[route->slave] =
		route->path_count >= (required ? required : 2) ? "palegreen"
							       : "lightpink";
	for (int i = 0; i < route->path_count; i++)
		for (int hop = 0; hop < route->paths[i].length; hop++)
			dot->colours[route->paths[i].links[hop]] |=
				1 << (i % COUNT_OF(path_colours));
}

static void put_and_free(FILE *out, const char *before, char *text)
{
	fprintf(out, "%s%s", before, text);
	free(text);
}

static void put_id(const struct report *report, const char *before, int node)
{
	put_and_free(report->out, before,
		     quote_dot_id(report->map->nodes[node].id, node));
}

static void put_node(const struct dot_output *dot, int index)
{
	const struct node *node = &dot->report->map->nodes[index];
	FILE *out = dot->report->out;

	put_id(dot->report, "\t", index);
	put_and_free(out, " [label=",
		     quote_dot_label(node->label ? node->label : node->id));
	if (node->role == ROLE_HOST)
		fputs(", role=host, shape=box", out);
	if (node->role == ROLE_SWITCH)
		fputs(", role=switch", out);
	if (dot->fills[index])
		fprintf(out, ", style=filled, fillcolor=%s", dot->fills[index]);
	fputs("];\n", out);
}

static void put_end(FILE *out, const struct link_end *end, char side, int link)
{
	if (end->port) {
		fprintf(out, ", %c_port=", side);
		put_and_free(out, "", quote_dot_id(end->port, link));
		put_and_free(out, side == 'a' ? ", taillabel=" : ", headlabel=",
			     quote_dot_label(end->port));
	}
	if (end->mac)
		fprintf(out, ", %c_mac=\"%s\"", side, end->mac);
	if (end->ips)
		fprintf(out, ", %c_ip=\"%s\"", side, end->ips);
}

static void put_colours(FILE *out, unsigned int colours)
{
	const char *before = ", penwidth=2, color=\"";

	for (int i = 0; i < COUNT_OF(path_colours); i++) {
		if (colours & 1u << i) {
			fprintf(out, "%s%s", before, path_colours[i]);
			before = ":";
		}
	}
	if (colours)
		fputc('"', out);
}

static void put_link(const struct dot_output *dot, int index)
{
	const struct link *link = &dot->report->map->links[index];
	FILE *out = dot->report->out;

	put_id(dot->report, "\t", link->end[0].node);
	put_id(dot->report, " -- ", link->end[1].node);
	fprintf(out, " [cost=\"%.15g\"", link->cost);
	put_end(out, &link->end[0], 'a', index);
	put_end(out, &link->end[1], 'b', index);
	put_colours(out, dot->colours[index]);
	fputs("];\n", out);
}

static int end(void *state, struct problem *problem)
{
	struct dot_output *dot = state;
	const struct report *report = dot->report;
	const int *pair = report->suggestion.pairs;

	(void)problem;
	fputs("graph paths {\n\tedge [color=gray, fontsize=9];\n", report->out);
	for (int i = 0; i < report->map->node_count; i++)
		put_node(dot, i);
	for (int i = 0; i < report->map->link_count; i++)
		put_link(dot, i);
	for (int i = 0; i < report->suggestion.link_count; i++, pair += 2) {
		put_id(report, "\t", pair[0]);
		put_id(report, " -- ", pair[1]);
		fputs(" [style=dashed, color=red, label=add];\n", report->out);
	}
	fputs("}\n", report->out);
	free(dot->colours);
	free(dot->fills);
	free(dot);
	return 0;
}

const struct writer dot_writer = { "dot", false, begin, add, end };
