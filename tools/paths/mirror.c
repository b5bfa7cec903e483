#include "tools/paths/mirror.h"

#include <stdlib.h>
#include <string.h>

#include "tools/paths/alloc.h"

struct candidate {
	const struct link_end *low, *high;
	int link;
	bool rising; /* Drawn from low to high. */
};

int port_compare(const char *a, const char *b)
{
	return strcmp(a ? a : "", b ? b : "");
}

static int by_ends(const struct candidate *a, const struct candidate *b)
{
	int order;

	if (a->low->node != b->low->node)
		return a->low->node - b->low->node;
	if (a->high->node != b->high->node)
		return a->high->node - b->high->node;
	order = port_compare(a->low->port, b->low->port);
	return order ? order : port_compare(a->high->port, b->high->port);
}

static int by_ends_then_link(const void *left, const void *right)
{
	const struct candidate *a = left, *b = right;
	int order = by_ends(a, b);

	return order ? order : a->link - b->link;
}

static int list_candidates(const struct map *map, struct candidate *list)
{
	int count = 0;

	for (int i = 0; i < map->link_count; i++) {
		const struct link_end *end = map->links[i].end;
		bool rising = end[0].node < end[1].node;

		if (map->links[i].directed || (end[0].port && end[1].port))
			list[count++] =
				(struct candidate){ &end[!rising], &end[rising],
						    i, rising };
	}
	qsort(list, count, sizeof(*list), by_ends_then_link);
	return count;
}

bool *mirror_find(const struct map *map)
{
	bool *mirrored = alloc_array(map->link_count, sizeof(*mirrored));
	struct candidate *list = alloc_array(map->link_count, sizeof(*list));
	int count = list_candidates(map, list);
	int unpaired = 0; /* Rising arrows, less falling ones. */

	for (int i = 0; i < count; i++) {
		const struct candidate *this = &list[i];
		bool first = i == 0 || by_ends(&list[i - 1], this);
		int direction = this->rising ? 1 : -1;

		if (first)
			unpaired = 0;
		if (this->low->port && this->high->port)
			mirrored[this->link] = !first;
		else
			mirrored[this->link] = unpaired * direction < 0;
		unpaired += direction;
	}
	free(list);
	return mirrored;
}
