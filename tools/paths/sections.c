#include "tools/paths/sections.h"

#include <ctype.h>
#include <net/if.h>
#include <stdlib.h>
#include <string.h>

#include "config.h"
#include "tools/paths/alloc.h"
#include "tools/paths/quote.h"

struct port_use {
	int link;
	bool redundant;
};

struct clock_ports {
	struct port_use *uses;
	int count;
};

struct sections {
	const struct report *report;
	struct clock_ports *clocks; /* By node. */
	int *master_use; /* By link: 1 + its index in the master's. */
};

struct sections *sections_create(const struct report *report)
{
	struct sections *sections = alloc_array(1, sizeof(*sections));

	sections->report = report;
	NEW(sections->clocks, report->map->node_count);
	NEW(sections->master_use, report->map->link_count);
	return sections;
}

void sections_destroy(struct sections *sections)
{
	for (int i = 0; i < sections->report->map->node_count; i++)
		free(sections->clocks[i].uses);
	free(sections->clocks);
	free(sections->master_use);
	free(sections);
}

/* A port that carries any slave's P0 has to be an ordinary one. */
static void add_to_master(struct sections *sections, const struct path *path)
{
	struct clock_ports *master = &sections->clocks[path->nodes[0]];
	int *use = &sections->master_use[path->links[0]];

	if (!*use) {
		APPEND(master->uses, master->count) =
			(struct port_use){ path->links[0], true };
		*use = master->count;
	}
	if (path->number == 0)
		master->uses[*use - 1].redundant = false;
}

void sections_add(struct sections *sections, const struct route *route)
{
	const struct report *report = sections->report;
	struct clock_ports *slave = &sections->clocks[route->slave];

	if (!request_is_clock(report->request, report->map, route->slave))
		return;
	for (int i = 0; i < route->path_count; i++) {
		const struct path *path = &route->paths[i];

		add_to_master(sections, path);
		APPEND(slave->uses, slave->count) =
			(struct port_use){ path->links[path->length - 1],
					   i > 0 };
	}
}

static const char *port_name(const struct sections *sections, int node, int use)
{
	return map_end(sections->report->map,
		       sections->clocks[node].uses[use].link, node)
		->port;
}

/* What Linux allows, less what would mean something else to ptp4l. */
static bool is_interface_name(const char *name)
{
	for (const char *c = name; *c; c++)
		if (!isgraph((unsigned char)*c) || strchr("/[]#", *c))
			return false;
	return strlen(name) < IFNAMSIZ && strcasecmp(name, "global") != 0;
}

static void write_port(FILE *out, const char *name, int redundant_number)
{
	char *quoted = quote_json(name);

	if (!is_interface_name(name))
		fprintf(out, "# %s cannot be the name of an interface\n",
			quoted);
	else if (redundant_number > MAX_REDUNDANT_PORTS)
		fprintf(out,
			"# %s is left out: ptp4l takes %d redundant ports\n",
			quoted, MAX_REDUNDANT_PORTS);
	else
		fprintf(out, "[%s]\n%s", name,
			redundant_number ? "ptpsec_redundant 1\n" : "");
	free(quoted);
}

static bool write_clock(const struct sections *sections, int node)
{
	const struct report *report = sections->report;
	const struct clock_ports *clock = &sections->clocks[node];
	int only = report->request->only_node, ordinary = 0, redundant = 0;

	if (!clock->count || (only != NONE && only != node))
		return false;
	for (int i = 0; i < clock->count; i++)
		if (!port_name(sections, node, i))
			return false;

	fputs("\n# ptp4l ports of ", report->out);
	report_put_name(report, node);
	fputc('\n', report->out);
	for (int i = 0; i < clock->count; i++) {
		if (clock->uses[i].redundant)
			continue;
		write_port(report->out, port_name(sections, node, i), 0);
		ordinary++;
	}
	for (int i = 0; i < clock->count; i++)
		if (clock->uses[i].redundant)
			write_port(report->out, port_name(sections, node, i),
				   ++redundant);
	if (ordinary > 1)
		fputs("# Several ports send Sync. On separate cards they need\n"
		      "# boundary_clock_jbod; planning with --sync-port avoids "
		      "that.\n",
		      report->out);
	return true;
}

int sections_write(const struct sections *sections)
{
	const struct request *request = sections->report->request;
	int written = write_clock(sections, request->master);

	for (int i = 0; i < request->slave_count; i++)
		written += write_clock(sections, request->slaves[i]);
	return written;
}
