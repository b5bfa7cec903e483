/* Reads what rtnetlink says about links and addresses. */
#ifndef OS_LINK_MESSAGE_H
#define OS_LINK_MESSAGE_H

#include <net/if.h>

#include "base/bytes.h"

enum link_news {
	LINK_PRESENT,
	LINK_GONE,
	LINK_READDRESSED, /* Only the index is filled in. */
};

enum link_kind {
	LINK_PLAIN,
	LINK_VLAN, /* Or macvlan: it sends through its parent's card. */
	LINK_BOND,
};

/* An index of 0 means none. */
struct link_message {
	enum link_news news;
	int index;
	char name[IF_NAMESIZE];
	bool running;
	enum link_kind kind;
	int parent; /* None if it is in another network namespace. */
	int master;
	int active_member;
};

/* Steps over all other messages in @datagram. False at its end. */
bool link_message_next(struct reader *datagram, struct link_message *out);

#endif
