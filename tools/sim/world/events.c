#include "tools/sim/world/events.h"

static bool precedes(const struct event *a, const struct event *b)
{
	if (a->time != b->time)
		return a->time < b->time;
	if (a->kind != b->kind)
		return a->kind < b->kind;
	return a->serial < b->serial;
}

void events_add(struct events *q, const struct event *e)
{
	struct event added = *e;
	size_t at = q->heap.count;
	struct event *heap;

	added.serial = q->scheduled++;
	vector_push(&q->heap, added);
	heap = q->heap.items;
	for (; at && precedes(&added, &heap[(at - 1) / 2]); at = (at - 1) / 2)
		heap[at] = heap[(at - 1) / 2];
	heap[at] = added;
}

bool events_take(struct events *q, int64_t time, struct event *out)
{
	struct event *heap = q->heap.items;
	size_t at = 0;
	size_t last;

	if (!q->heap.count || heap[0].time > time)
		return false;
	*out = heap[0];
	last = --q->heap.count;
	for (size_t child = 1; child < last; child = 2 * at + 1) {
		if (child + 1 < last &&
		    precedes(&heap[child + 1], &heap[child]))
			child++;
		if (!precedes(&heap[child], &heap[last]))
			break;
		heap[at] = heap[child];
		at = child;
	}
	heap[at] = heap[last];
	return true;
}
