#include "tools/paths/map.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "tools/paths/alloc.h"
#include "tools/paths/mirror.h"

#define FIRST_SLOT_COUNT 64
#define FNV_BASIS 2166136261u
#define FNV_PRIME 16777619u

static int *slot_of(const struct map *map, const char *id)
{
	uint32_t hash = FNV_BASIS;

	for (const char *c = id; *c; c++)
		hash = (hash ^ (unsigned char)*c) * FNV_PRIME;
	for (hash ^= hash >> 16;; hash++) {
		int *slot = &map->slots[hash & (map->slot_count - 1)];

		if (*slot == NONE || !strcmp(map->nodes[*slot].id, id))
			return slot;
	}
}

static void rehash(struct map *map, int slot_count)
{
	free(map->slots);
	NEW(map->slots, slot_count);
	map->slot_count = slot_count;
	for (int i = 0; i < slot_count; i++)
		map->slots[i] = NONE;
	for (int i = 0; i < map->node_count; i++)
		*slot_of(map, map->nodes[i].id) = i;
}

struct map *map_create(void)
{
	struct map *map = alloc_array(1, sizeof(*map));

	rehash(map, FIRST_SLOT_COUNT);
	return map;
}

static void free_link(struct link *link)
{
	for (int side = 0; side < 2; side++) {
		free(link->end[side].port);
		free(link->end[side].mac);
		free(link->end[side].ips);
	}
}

void map_destroy(struct map *map)
{
	if (!map)
		return;
	for (int i = 0; i < map->node_count; i++) {
		free(map->nodes[i].id);
		free(map->nodes[i].label);
	}
	for (int i = 0; i < map->link_count; i++)
		free_link(&map->links[i]);
	free(map->nodes);
	free(map->links);
	free(map->slots);
	free(map->incidence);
	free(map);
}

int map_find_id(const struct map *map, const char *id)
{
	return *slot_of(map, id);
}

static int append_node(struct map *map, const char *id)
{
	int node = map->node_count;

	APPEND(map->nodes, map->node_count) =
		(struct node){ .id = alloc_copy(id) };
	*slot_of(map, id) = node;
	if (2 * map->node_count > map->slot_count)
		rehash(map, 2 * map->slot_count);
	return node;
}

int map_add_node(struct map *map, const char *id, int line,
		 struct problem *problem)
{
	int node = map_find_id(map, id);

	if (node != NONE)
		return node;
	if (!*id)
		return problem_set(problem, line, "a node has an empty name");
	if (strlen(id) > MAP_MAX_NAME)
		return problem_set(
			problem, line,
			"a name is longer than the limit of %d bytes",
			MAP_MAX_NAME);
	if (map->node_count == MAP_MAX_NODES)
		return problem_set(problem, line,
				   "more than the limit of %d nodes",
				   MAP_MAX_NODES);
	return append_node(map, id);
}

static struct link *append_link(struct map *map, int a, int b, double cost)
{
	APPEND(map->links, map->link_count) = (struct link){
		.end = { { .node = a }, { .node = b } },
		.cost = cost,
	};
	return &map->links[map->link_count - 1];
}

struct link *map_add_link(struct map *map, int a, int b, int line,
			  struct problem *problem)
{
	struct link *link;

	if (map->link_count == MAP_MAX_LINKS) {
		problem_set(problem, line, "more than the limit of %d links",
			    MAP_MAX_LINKS);
		return NULL;
	}
	link = append_link(map, a, b, 1);
	link->line = line;
	return link;
}

void map_note(struct map *map, int line, const char *text)
{
	for (int i = 0; i < map->note_count; i++)
		if (!strcmp(map->notes[i].text, text))
			return;
	if (map->note_count < MAP_MAX_NOTES)
		problem_set(&map->notes[map->note_count++], line, "%s", text);
}

static void drop_loops_and_mirrors(struct map *map)
{
	bool *mirrored = mirror_find(map);
	int kept = 0;

	for (int i = 0; i < map->link_count; i++) {
		struct link *link = &map->links[i];

		if (mirrored[i])
			map_note(map, link->line,
				 "this repeats a link from its other end or on "
				 "the same ports; such pairs count once");
		if (mirrored[i] || link->end[0].node == link->end[1].node)
			free_link(link);
		else
			map->links[kept++] = *link;
	}
	map->link_count = kept;
	free(mirrored);
}

static void index_links(struct map *map)
{
	int *next = NEW(map->incidence, 2 * map->link_count);

	for (int i = 0; i < 2 * map->link_count; i++)
		map->nodes[map->links[i / 2].end[i % 2].node].degree++;
	for (int i = 0; i < map->node_count; i++) {
		map->nodes[i].links = next;
		next += map->nodes[i].degree;
		map->nodes[i].degree = 0;
	}
	for (int i = 0; i < 2 * map->link_count; i++) {
		struct node *node =
			&map->nodes[map->links[i / 2].end[i % 2].node];

		node->links[node->degree++] = i / 2;
	}
}

/* Flows need the MAC addresses of the hosts and of nothing else. */
static void settle_roles(struct map *map)
{
	for (int i = 0; i < 2 * map->link_count; i++) {
		const struct link_end *end = &map->links[i / 2].end[i % 2];

		if (end->mac && map->nodes[end->node].role == ROLE_UNSTATED)
			map->nodes[end->node].role = ROLE_HOST;
	}
	for (int i = 0; i < map->node_count; i++)
		map->host_count += map->nodes[i].role == ROLE_HOST;
}

static int by_label(const void *a, const void *b, void *context)
{
	const struct node *nodes = context;

	return strcmp(nodes[*(const int *)a].label,
		      nodes[*(const int *)b].label);
}

static void settle_names(struct map *map)
{
	int *order = alloc_array(map->node_count, sizeof(*order));
	int count = 0;

	for (int i = 0; i < map->node_count; i++) {
		map->nodes[i].name = map->nodes[i].id;
		if (map->nodes[i].label)
			order[count++] = i;
	}
	qsort_r(order, count, sizeof(*order), by_label, map->nodes);
	for (int i = 0; i < count; i++) {
		struct node *node = &map->nodes[order[i]];

		if (i > 0 && !by_label(&order[i - 1], &order[i], map->nodes))
			continue;
		if (i + 1 < count &&
		    !by_label(&order[i], &order[i + 1], map->nodes))
			continue;
		if (map_find_id(map, node->label) == NONE)
			node->name = node->label;
	}
	free(order);
}

void map_finish(struct map *map)
{
	drop_loops_and_mirrors(map);
	index_links(map);
	settle_roles(map);
	settle_names(map);
}

struct map *map_extend(const struct map *map, const int *pairs, int pair_count)
{
	struct map *copy = map_create();

	for (int i = 0; i < map->node_count; i++) {
		append_node(copy, map->nodes[i].id);
		copy->nodes[i].role = map->nodes[i].role;
	}
	for (int i = 0; i < map->link_count; i++)
		append_link(copy, map->links[i].end[0].node,
			    map->links[i].end[1].node, map->links[i].cost);
	for (int i = 0; i < pair_count; i++)
		append_link(copy, pairs[2 * i], pairs[2 * i + 1], 1);
	map_finish(copy);
	return copy;
}

const struct link_end *map_end(const struct map *map, int link, int node)
{
	const struct link_end *end = map->links[link].end;

	return end[0].node == node ? &end[0] : &end[1];
}

int map_across(const struct map *map, int link, int node)
{
	const struct link_end *end = map->links[link].end;

	return end[0].node == node ? end[1].node : end[0].node;
}
