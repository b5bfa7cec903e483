/*
 * A path is known by the MAC addresses at its ends. Every flow also matches
 * the port of arrival, so nothing can loop or leak from one path into another.
 */
#include "tools/paths/openflow.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tools/paths/alloc.h"
#include "tools/paths/fanout.h"
#include "tools/paths/quote.h"
#include "tools/paths/wiring.h"

#define COOKIE "0x707470736563" /* "ptpsec" */
#define PRIORITY 40000
#define PRIORITY_CATCH_ALL 39999
#define GROUP_ADDRESS "dl_dst=01:00:00:00:00:00/01:00:00:00:00:00"
#define UNTAGGED 0xffff
#define ARP "arp"
#define NEIGHBOUR_SOLICITATION "icmp6,icmp_type=135"
#define ARP_FOR ARP ",arp_tpa"
#define SOLICITATION_FOR NEIGHBOUR_SOLICITATION ",nd_target"

static const char *const ptp_matches[] = {
	"dl_type=0x88f7",  "udp,tp_dst=319",  "udp,tp_dst=320",
	"udp6,tp_dst=319", "udp6,tp_dst=320",
};

struct master_port {
	int link;
	struct fanout fanout;
	bool slave_lacks_ip;
};

/* One direction of one path through one switch. */
struct hop {
	const char *in_port;
	const char *out_port;
	const struct link_end *sender;
	const struct link_end *receiver;
};

/* What is to be written for one switch. */
struct table {
	FILE *out;
	char *text;
	size_t size;
};

struct openflow {
	const struct map *map;
	struct table *tables; /* By node. */
	struct master_port *ports;
	int port_count;
};

static FILE *table_of(struct table *tables, int node)
{
	struct table *table = &tables[node];

	if (!table->out)
		table->out = must(open_memstream(&table->text, &table->size));
	return table->out;
}

static void put_port(FILE *out, const char *before, const char *port)
{
	const char *quote = wiring_is_port_number(port) ? "" : "\"";

	fprintf(out, "%s%s%s%s", before, quote, port, quote);
}

static void begin_flow(FILE *out, int priority, const char *in_port,
		       const char *source)
{
	fprintf(out, "cookie=" COOKIE ",priority=%d", priority);
	put_port(out, ",in_port=", in_port);
	fprintf(out, ",dl_src=%s,", source);
}

static void end_flow(FILE *out, const struct hop *hop)
{
	put_port(out, ",actions=output:", hop->out_port);
	fputc('\n', out);
}

static void put_group_flow(FILE *out, const struct hop *hop, const char *match)
{
	begin_flow(out, PRIORITY, hop->in_port, hop->sender->mac);
	fprintf(out, GROUP_ADDRESS ",%s", match);
	end_flow(out, hop);
}

/* Unicast, and the ARP requests and solicitations that must come first. */
static void put_addressed_flows(FILE *out, const struct hop *hop)
{
	const char *ip = hop->receiver->ips;

	begin_flow(out, PRIORITY, hop->in_port, hop->sender->mac);
	fprintf(out, "dl_dst=%s", hop->receiver->mac);
	end_flow(out, hop);
	while (ip && *ip) {
		int length = strcspn(ip, " ");

		begin_flow(out, PRIORITY, hop->in_port, hop->sender->mac);
		fprintf(out, GROUP_ADDRESS ",%s=%.*s",
			memchr(ip, ':', length) ? SOLICITATION_FOR : ARP_FOR,
			length, ip);
		end_flow(out, hop);
		ip += length + (ip[length] == ' ');
	}
}

static void put_path_flows(const struct map *map, const struct path *path,
			   struct table *tables)
{
	const struct link_end *master =
		map_end(map, path->links[0], path->nodes[0]);
	const struct link_end *slave = map_end(
		map, path->links[path->length - 1], path->nodes[path->length]);

	for (int i = 1; i < path->length; i++) {
		int node = path->nodes[i];
		const char *upper =
			map_end(map, path->links[i - 1], node)->port;
		const char *lower = map_end(map, path->links[i], node)->port;
		struct hop down = { upper, lower, master, slave };
		struct hop up = { lower, upper, slave, master };
		FILE *out = table_of(tables, node);
		char *name = quote_json(map->nodes[slave->node].name);

		fprintf(out, "# P%d of %s\n", path->number, name);
		free(name);
		put_addressed_flows(out, &down);
		put_addressed_flows(out, &up);
		for (int m = 0; m < COUNT_OF(ptp_matches); m++)
			put_group_flow(out, &up, ptp_matches[m]);
		if (!master->ips) {
			put_group_flow(out, &up, ARP);
			put_group_flow(out, &up, NEIGHBOUR_SOLICITATION);
		}
	}
}

static void put_copies(FILE *out, const struct map *map,
		       const struct fanout *fanout, const struct branch *branch)
{
	const char *before = "actions=";
	int tag = branch->tag;

	for (int i = branch->first_child; i != NONE;
	     i = fanout->branches[i].next_sibling) {
		const struct branch *child = &fanout->branches[i];

		fputs(before, out);
		if (child->tag != tag && child->tag)
			fprintf(out, "mod_vlan_vid:%d,", child->tag);
		else if (child->tag != tag)
			fputs("strip_vlan,", out);
		tag = child->tag;
		put_port(out, "output:",
			 map_end(map, child->link, branch->node)->port);
		before = ",";
	}
	fputc('\n', out);
}

static void put_fanout_flows(const struct map *map,
			     const struct master_port *port, const char *match,
			     int priority, struct table *tables)
{
	const struct fanout *fanout = &port->fanout;
	int master = map_across(map, port->link, fanout->branches[0].node);

	for (int i = 0; i < fanout->count; i++) {
		const struct branch *branch = &fanout->branches[i];
		FILE *out;

		if (branch->first_child == NONE)
			continue;
		out = table_of(tables, branch->node);
		if (match == ptp_matches[0])
			fputs("# multicast from the master\n", out);
		begin_flow(out, priority,
			   map_end(map, branch->link, branch->node)->port,
			   map_end(map, port->link, master)->mac);
		if (branch->shares_link)
			fprintf(out, "dl_vlan=%#x,",
				branch->tag ? branch->tag : UNTAGGED);
		fprintf(out, GROUP_ADDRESS ",%s,", match);
		put_copies(out, map, fanout, branch);
	}
}

static void put_master_port_flows(const struct map *map,
				  const struct master_port *port,
				  struct table *tables)
{
	for (int m = 0; m < COUNT_OF(ptp_matches); m++)
		put_fanout_flows(map, port, ptp_matches[m], PRIORITY, tables);
	if (!port->slave_lacks_ip)
		return;
	put_fanout_flows(map, port, ARP, PRIORITY_CATCH_ALL, tables);
	put_fanout_flows(map, port, NEIGHBOUR_SOLICITATION, PRIORITY_CATCH_ALL,
			 tables);
}

struct openflow *openflow_create(const struct map *map)
{
	struct openflow *flows = alloc_array(1, sizeof(*flows));

	flows->map = map;
	NEW(flows->tables, map->node_count);
	return flows;
}

void openflow_destroy(struct openflow *flows)
{
	for (int i = 0; i < flows->map->node_count; i++) {
		if (flows->tables[i].out)
			fclose(flows->tables[i].out);
		free(flows->tables[i].text);
	}
	for (int i = 0; i < flows->port_count; i++)
		fanout_free(&flows->ports[i].fanout);
	free(flows->tables);
	free(flows->ports);
	free(flows);
}

static struct master_port *master_port_on(struct openflow *flows, int link)
{
	for (int i = 0; i < flows->port_count; i++)
		if (flows->ports[i].link == link)
			return &flows->ports[i];
	APPEND(flows->ports, flows->port_count) =
		(struct master_port){ .link = link };
	return &flows->ports[flows->port_count - 1];
}

int openflow_add_path(struct openflow *flows, const struct path *path,
		      struct problem *problem)
{
	int last = path->length;
	struct master_port *port;

	if (last == 1)
		return 0;
	if (wiring_check_path(flows->map, path, problem))
		return -1;
	put_path_flows(flows->map, path, flows->tables);
	port = master_port_on(flows, path->links[0]);
	fanout_add(&port->fanout, path);
	if (!map_end(flows->map, path->links[last - 1], path->nodes[last])->ips)
		port->slave_lacks_ip = true;
	return 0;
}

int openflow_finish(struct openflow *flows, struct problem *problem)
{
	for (int i = 0; i < flows->port_count; i++) {
		if (fanout_assign_tags(&flows->ports[i].fanout) >
		    FANOUT_MAX_TAG)
			return problem_set(
				problem, 0,
				"more paths meet on one link than VLAN "
				"tags can keep apart");
		put_master_port_flows(flows->map, &flows->ports[i],
				      flows->tables);
	}
	return 0;
}

const char *openflow_table(struct openflow *flows, int node)
{
	struct table *table = &flows->tables[node];

	if (!table->out)
		return "";
	return must(fflush(table->out) ? NULL : table->text);
}
