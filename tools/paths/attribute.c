#include "tools/paths/attribute.h"

#include <arpa/inet.h>
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "tools/paths/alloc.h"

#define LONGEST_KEY 48
#define MIN_COST 1e-30
#define MAX_COST 1e30
#define MAC_DIGITS 12
#define MAC_TEXT_SIZE sizeof("00:00:00:00:00:00")

static const char *const side_words[][2] = {
	{ "a", "b" },		{ "1", "2" },
	{ "u", "v" },		{ "from", "to" },
	{ "source", "target" }, { "src", "dst" },
	{ "tail", "head" },	{ "local", "remote" },
	{ "start", "end" },	{ "left", "right" },
	{ "origin", "dest" },	{ "source", "destination" },
	{ "a", "z" },		{ "von", "nach" },
};

static const struct word {
	const char *text;
	enum field field;
} end_words[] = {
	{ "", FIELD_NODE },	     { "node", FIELD_NODE },
	{ "device", FIELD_NODE },    { "switch", FIELD_NODE },
	{ "host", FIELD_NODE },	     { "site", FIELD_NODE },
	{ "end", FIELD_NODE },	     { "name", FIELD_NODE },
	{ "port", FIELD_PORT },	     { "interface", FIELD_PORT },
	{ "iface", FIELD_PORT },     { "if", FIELD_PORT },
	{ "mac", FIELD_MAC },	     { "macaddress", FIELD_MAC },
	{ "ip", FIELD_IP },	     { "ipaddress", FIELD_IP },
	{ "role", FIELD_ROLE },	     { "side", FIELD_NODE },
	{ "termination", FIELD_PORT },
}, cost_words[] = {
	{ "cost", FIELD_COST },	      { "weight", FIELD_WEIGHT },
	{ "metric", FIELD_MEASURE },  { "delay", FIELD_MEASURE },
	{ "latency", FIELD_MEASURE }, { "length", FIELD_MEASURE },
	{ "distance", FIELD_MEASURE },
};

/* A unit in brackets, as in "Cost (ms)", is no part of the key. */
static void make_key(const char *name, char key[LONGEST_KEY])
{
	int length = 0;

	for (; *name && !strchr("([", *name) && length < LONGEST_KEY - 1;
	     name++) {
		unsigned char c = *name;

		if (isalnum(c) || !isascii(c))
			key[length++] = tolower(c);
	}
	key[length] = '\0';
}

static bool is_joined(const char *key, const char *first, const char *second)
{
	size_t length = strlen(first);

	return !strncmp(key, first, length) && !strcmp(key + length, second);
}

static enum field field_for_side(const char *key, const char *side)
{
	for (int i = 0; i < COUNT_OF(end_words); i++)
		if (is_joined(key, side, end_words[i].text) ||
		    is_joined(key, end_words[i].text, side))
			return end_words[i].field;
	return FIELD_UNKNOWN;
}

struct attribute attribute_named(const char *name)
{
	char key[LONGEST_KEY] = "";

	make_key(name, key);
	for (int i = 0; i < COUNT_OF(cost_words); i++)
		if (!strcmp(key, cost_words[i].text))
			return (struct attribute){ cost_words[i].field, 0 };
	for (int i = 0; i < 2 * COUNT_OF(side_words); i++) {
		enum field field =
			field_for_side(key, side_words[i / 2][i % 2]);

		if (field != FIELD_UNKNOWN)
			return (struct attribute){ field, i % 2 };
	}
	for (int i = 0; i < COUNT_OF(cost_words); i++)
		if (strstr(key, cost_words[i].text))
			return (struct attribute){ FIELD_MEASURE, 0 };
	return (struct attribute){ FIELD_UNKNOWN, 0 };
}

static int set_cost(struct link *link, const char *value,
		    struct problem *problem)
{
	char *end;

	link->cost = strtod(value, &end);
	if (*end || value[strspn(value, "0123456789.eE+-")])
		return problem_set(problem, link->line,
				   "the cost \"%s\" is not a plain number",
				   value);
	if (link->cost < 0)
		return problem_set(problem, link->line,
				   "the cost %s is negative", value);
	if (link->cost > MAX_COST || (link->cost && link->cost < MIN_COST))
		return problem_set(problem, link->line,
				   "the cost %s is outside the range %g to %g",
				   value, MIN_COST, MAX_COST);
	return 0;
}

static int set_mac(struct link_end *end, const char *value, int line,
		   struct problem *problem)
{
	char mac[MAC_TEXT_SIZE] = "00:00:00:00:00:00";
	const char *c;
	int digits = 0;

	for (c = value; *c; c++) {
		if (strchr(":-.", *c))
			continue;
		if (!isxdigit((unsigned char)*c) || digits == MAC_DIGITS)
			break;
		mac[digits + digits / 2] = tolower((unsigned char)*c);
		digits++;
	}
	if (*c || digits != MAC_DIGITS)
		return problem_set(problem, line, "\"%s\" is not a MAC address",
				   value);
	if (strtol(mac, NULL, 16) & 1)
		return problem_set(
			problem, line,
			"%s is a multicast address, not an interface's", value);
	free(end->mac);
	end->mac = alloc_copy(mac);
	return 0;
}

/* A prefix length is dropped: flows match single addresses. */
static bool write_ip(FILE *out, char *address)
{
	int family = strchr(address, ':') ? AF_INET6 : AF_INET;
	char text[INET6_ADDRSTRLEN];
	struct in6_addr binary;

	address[strcspn(address, "/")] = '\0';
	if (inet_pton(family, address, &binary) != 1)
		return false;
	fprintf(out, "%s%s", ftell(out) ? " " : "",
		inet_ntop(family, &binary, text, sizeof(text)));
	return true;
}

static int set_ips(struct link_end *end, const char *value, int line,
		   struct problem *problem)
{
	char *list = alloc_copy(value), *rest = list, *address;
	int result = 0;
	size_t size;
	FILE *out;

	free(end->ips);
	out = must(open_memstream(&end->ips, &size));
	while (!result && (address = strtok_r(NULL, " ,;", &rest)))
		if (!write_ip(out, address))
			result = problem_set(problem, line,
					     "\"%s\" is not an IP address",
					     address);
	fclose(out);
	free(list);
	return result;
}

int attribute_set_role(struct map *map, int node, const char *value, int line,
		       struct problem *problem)
{
	enum role *role = &map->nodes[node].role;
	enum role stated;

	if (!*value)
		return 0;
	if (!strcasecmp(value, "host") || !strcasecmp(value, "server")) {
		stated = ROLE_HOST;
	} else if (!strcasecmp(value, "switch") ||
		   !strcasecmp(value, "router")) {
		stated = ROLE_SWITCH;
	} else {
		map_note(map, line,
			 "a role other than \"host\" or \"switch\" is ignored");
		return 0;
	}
	if (*role != ROLE_UNSTATED && *role != stated)
		return problem_set(problem, line,
				   "\"%s\" is called both a host and a switch",
				   map->nodes[node].id);
	*role = stated;
	return 0;
}

int attribute_set(struct map *map, struct link *link,
		  struct attribute attribute, const char *value,
		  struct problem *problem)
{
	struct link_end *end = &link->end[attribute.side];

	if (!*value)
		return 0;
	switch (attribute.field) {
	case FIELD_PORT:
		free(end->port);
		end->port = alloc_copy(value);
		return 0;
	case FIELD_MAC:
		return set_mac(end, value, link->line, problem);
	case FIELD_IP:
		return set_ips(end, value, link->line, problem);
	case FIELD_ROLE:
		return attribute_set_role(map, end->node, value, link->line,
					  problem);
	case FIELD_COST:
	case FIELD_WEIGHT:
	case FIELD_MEASURE:
		return set_cost(link, value, problem);
	default:
		return 0;
	}
}
