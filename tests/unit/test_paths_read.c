/* The map readers on memory buffers, where the sanitizers can watch them. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "tools/paths/read.h"

struct row {
	const char *text;
	const char *links; /* As describe() writes them. */
};

static void describe_end(FILE *out, const struct map *map,
			 const struct link_end *end)
{
	fputs(map->nodes[end->node].id, out);
	if (end->port)
		fprintf(out, ":%s", end->port);
	if (end->mac)
		fprintf(out, " %s", end->mac);
	if (end->ips)
		fprintf(out, " %s", end->ips);
}

static void describe(const struct map *map, char *text, size_t size)
{
	FILE *out = fmemopen(text, size, "w");

	for (int i = 0; i < map->link_count; i++) {
		fputc('[', out);
		describe_end(out, map, &map->links[i].end[0]);
		fputc('|', out);
		describe_end(out, map, &map->links[i].end[1]);
		fprintf(out, "|%g]", map->links[i].cost);
	}
	fclose(out);
}

/* From a copy of exactly @size bytes, so that an overrun is caught. */
static struct map *read_prefix(const char *text, size_t size,
			       struct problem *problem)
{
	char *bytes = memcpy(malloc(size), text, size);
	struct map *map = read_map(bytes, size, MAP_FORMAT_DETECT, problem);

	free(bytes);
	return map;
}

static void read_cut_short_then_whole(void **state)
{
	const struct row *row = *state;
	struct problem problem;
	char links[256] = "";
	struct map *map;

	for (size_t size = 1; size < strlen(row->text); size++) {
		problem.text[0] = '\0';
		map = read_prefix(row->text, size, &problem);
		assert_true(map || problem.text[0]);
		map_destroy(map);
	}

	problem.text[0] = '\0';
	map = read_prefix(row->text, strlen(row->text), &problem);
	assert_string_equal(problem.text, "");
	describe(map, links, sizeof(links));
	map_destroy(map);
	assert_string_equal(links, row->links);
}

#define ROW(sentence, ...)                                                \
	{                                                                 \
		.name = sentence, .test_func = read_cut_short_then_whole, \
		.initial_state = &(struct row)                            \
		{                                                         \
			__VA_ARGS__                                       \
		}                                                         \
	}

static const struct CMUnitTest tests[] = {
	ROW("a and b are nodes among single letters", "a,b\nc,d\n",
	    "[a|b|1][c|d|1]"),
	ROW("a and b are headings above other names", "a,b\ngm,sw\n",
	    "[gm|sw|1]"),
	ROW("source and target are nodes if they recur",
	    "source target\nsource x\n", "[source|target|1][source|x|1]"),
	ROW("node1 and node2 are nodes beside node3",
	    "node1 node2\nnode3 node4\n", "[node1|node2|1][node3|node4|1]"),
	ROW("a lone row is a link", "from to", "[from|to|1]"),
	ROW("a node may be called graph", "graph x\n", "[graph|x|1]"),
	ROW("names in CSV may hold spaces", "New York,Los Angeles\n",
	    "[New York|Los Angeles|1]"),
	ROW("a doubled quote is a quote", "\"a \"\"b\"\"\" , \"c,d\",2",
	    "[a \"b\"|c,d|2]"),
	ROW("a comma beside semicolons marks decimals", "x;y;0,125\n",
	    "[x|y|0.125]"),
	ROW("a decimal comma makes points group thousands",
	    "x;y;1.200\nx;y;1,5\nx;y;1,250", "[x|y|1200][x|y|1.5][x|y|1.25]"),
	ROW("a decimal point makes commas group thousands",
	    "x,y,\"1,200\"\nx,y,\"2,000.5\"\nx,y,1.250",
	    "[x|y|1200][x|y|2000.5][x|y|1.25]"),
	ROW("outside sheets a point marks decimals", "x y 1.200", "[x|y|1.2]"),
	ROW("a loop is no link", "x x\nx y\n", "[x|y|1]"),
	ROW("cost outranks a delay column", "from,to,delay,cost\nx,y,slow,2",
	    "[x|y|2]"),
	ROW("addresses are written one way",
	    "a,b,MAC A,IP A\nx,y,0A00.27FF.0001,10.0.0.1/24 FD00:0::1\n",
	    "[x 0a:00:27:ff:00:01 10.0.0.1 fd00::1|y|1]"),
	ROW("a compass point is no port", "graph { x:eth0:ne -- y:s }",
	    "[x:eth0|y|1]"),
	ROW("a DOT subgraph stands for its nodes",
	    "graph g { edge [cost=2]; x -- { y z } }", "[x|y|2][x|z|2]"),
	ROW("a DOT name may start with a percent sign",
	    "graph { \"%1\" -- \"%x\" }", "[%1|%x|1]"),
	ROW("an arrow pairs with only one opposite",
	    "digraph { x -> y; x -> y; y -> x }", "[x|y|1][x|y|1]"),
	ROW("GraphML data is trimmed and unescaped",
	    "<graphml><key id='p' attr.name='target_port'/><graph><node "
	    "id='x'/>"
	    "<node id='&lt;'/><edge source='x' target='&lt;'>"
	    "<data key='p'> 7 </data></edge></graph></graphml>",
	    "[x|<:7|1]"),
};

int main(void)
{
	return cmocka_run_group_tests(tests, NULL, NULL);
}
