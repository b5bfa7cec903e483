/* The way down from an interface, through VLANs and bonds, to its card. */
#ifndef OS_LINK_STACK_H
#define OS_LINK_STACK_H

#include "os/device.h"
#include "os/link_message.h"

struct link_stack {
	/* Who takes timestamps: a bond's active member, else the interface. */
	char stamper[IF_NAMESIZE];
	int lowest;	 /* The index of the last interface on the way. */
	int bond;	 /* That of a bond on the way, or 0. */
	bool lacks_card; /* The bond has no active member now. */
	char lowest_name[IF_NAMESIZE];
};

/* @query is netlink_query(). */
struct link_stack link_stack_of(const struct device *device,
				bool (*query)(int index,
					      struct link_message *out));

#endif
