#include "os/link_stack.h"

/* The kernel's own limit on stacking. */
#define MAX_DEPTH 8

struct link_stack link_stack_of(const struct device *device,
				bool (*query)(int index,
					      struct link_message *out))
{
	struct link_stack stack = { .lowest = device->index };
	int next = device->index;
	struct link_message link;

	memcpy(stack.stamper, device->name, IF_NAMESIZE);
	memcpy(stack.lowest_name, device->name, IF_NAMESIZE);
	for (int depth = 0; depth <= MAX_DEPTH && next && query(next, &link);
	     depth++) {
		stack.lowest = link.index;
		memcpy(stack.lowest_name, link.name, IF_NAMESIZE);
		if (stack.bond)
			memcpy(stack.stamper, link.name, IF_NAMESIZE);
		if (link.kind == LINK_BOND) {
			stack.bond = link.index;
			stack.lacks_card = !link.active_member;
		}
		next = link.kind == LINK_BOND ? link.active_member
					      : link.parent;
	}
	return stack;
}
