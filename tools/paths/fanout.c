#include "tools/paths/fanout.h"

#include <stdlib.h>

#include "tools/paths/alloc.h"

static int add_branch(struct fanout *fanout, const struct path *path, int hop,
		      int next_sibling)
{
	APPEND(fanout->branches, fanout->count) = (struct branch){
		.link = path->links[hop],
		.node = path->nodes[hop + 1],
		.first_child = NONE,
		.next_sibling = next_sibling,
	};
	return fanout->count - 1;
}

void fanout_add(struct fanout *fanout, const struct path *path)
{
	int parent = fanout->count ? 0 : add_branch(fanout, path, 0, NONE);

	for (int hop = 1; hop < path->length; hop++) {
		int first = fanout->branches[parent].first_child, child = first;

		while (child != NONE &&
		       fanout->branches[child].link != path->links[hop])
			child = fanout->branches[child].next_sibling;
		if (child == NONE) {
			child = add_branch(fanout, path, hop, first);
			fanout->branches[parent].first_child = child;
		}
		parent = child;
	}
}

static int by_way(const struct branch *a, const struct branch *b)
{
	return a->link != b->link ? a->link - b->link : a->node - b->node;
}

static int by_way_then_age(const void *left, const void *right, void *context)
{
	const struct branch *branches = context;
	int a = *(const int *)left, b = *(const int *)right;
	int order = by_way(&branches[a], &branches[b]);

	return order ? order : a - b;
}

int fanout_assign_tags(struct fanout *fanout)
{
	int *order = alloc_array(fanout->count, sizeof(*order));
	int highest = 0;

	for (int i = 0; i < fanout->count; i++)
		order[i] = i;
	qsort_r(order, fanout->count, sizeof(*order), by_way_then_age,
		fanout->branches);
	for (int i = 1; i < fanout->count; i++) {
		struct branch *previous = &fanout->branches[order[i - 1]];
		struct branch *branch = &fanout->branches[order[i]];

		if (by_way(previous, branch))
			continue;
		previous->shares_link = branch->shares_link = true;
		branch->tag = previous->tag + 1;
		if (branch->tag > highest)
			highest = branch->tag;
	}
	free(order);
	return highest;
}

void fanout_free(struct fanout *fanout)
{
	free(fanout->branches);
}
