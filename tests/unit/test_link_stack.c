/* VLANs and bonds, on rtnetlink messages that are built here by hand. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>
#include <linux/rtnetlink.h>

#include "os/link_stack.h"

struct link {
	const char *name;
	const char *kind;
	uint32_t parent;
	uint32_t active_member;
	bool parent_is_elsewhere;
};

enum {
	ETH0 = 2,
	ETH1,
	VLAN,
	DOUBLE_VLAN,
	BOND,
	VLAN_ON_BOND,
	EMPTY_BOND,
	MOVED_VLAN,
	VETH,
	LOOP,
	LINKS
};

static const struct link links[LINKS] = {
	[ETH0] = { .name = "eth0" },
	[ETH1] = { .name = "eth1" },
	[VLAN] = { "eth0.10", "vlan", .parent = ETH0 },
	[DOUBLE_VLAN] = { "eth0.10.20", "vlan", .parent = VLAN },
	[BOND] = { "bond0", "bond", .active_member = ETH1 },
	[VLAN_ON_BOND] = { "bond0.7", "vlan", .parent = BOND },
	[EMPTY_BOND] = { .name = "bond1", .kind = "bond" },
	[MOVED_VLAN] = { "moved", "vlan", ETH0, .parent_is_elsewhere = true },
	[VETH] = { "veth0", "veth", .parent = ETH1 },
	[LOOP] = { "loop", "vlan", .parent = LOOP },
};

static size_t begin_attribute(struct writer *w, uint16_t type)
{
	writer_copy(w, &(struct nlattr){ .nla_type = type }, 4);
	return w->length - 4;
}

static void end_attribute(struct writer *w, size_t start)
{
	uint16_t length = w->length - start;

	memcpy(w->start + start, &length, sizeof(length));
	writer_zeros(w, (4 - length % 4) % 4);
}

static void put_attribute(struct writer *w, uint16_t type, const void *value,
			  size_t length)
{
	size_t start = begin_attribute(w, type);

	writer_copy(w, value, length);
	end_attribute(w, start);
}

static void put_kind(struct writer *w, const struct link *link)
{
	size_t info = begin_attribute(w, IFLA_LINKINFO | NLA_F_NESTED);
	size_t data;

	put_attribute(w, IFLA_INFO_KIND, link->kind, strlen(link->kind) + 1);
	data = begin_attribute(w, IFLA_INFO_DATA);
	put_attribute(w, IFLA_BOND_MODE, "\1", 1);
	if (link->active_member)
		put_attribute(w, IFLA_BOND_ACTIVE_SLAVE, &link->active_member,
			      4);
	end_attribute(w, data);
	end_attribute(w, info);
}

static void put_link(struct writer *w, uint16_t type, struct ifinfomsg header)
{
	const struct link *link = &links[header.ifi_index];
	size_t start = w->length;
	uint32_t length;

	writer_copy(w, &(struct nlmsghdr){ .nlmsg_type = type }, 16);
	writer_copy(w, &header, sizeof(header));
	put_attribute(w, IFLA_IFNAME, link->name, strlen(link->name) + 1);
	if (link->parent)
		put_attribute(w, IFLA_LINK, &link->parent, 4);
	if (link->parent_is_elsewhere)
		put_attribute(w, IFLA_LINK_NETNSID, &(int32_t){ 0 }, 4);
	if (link->kind)
		put_kind(w, link);
	length = w->length - start;
	memcpy(w->start + start, &length, sizeof(length));
}

static bool query(int index, struct link_message *out)
{
	uint8_t bytes[256];
	struct writer w = writer_of(bytes, sizeof(bytes));
	struct reader r;

	put_link(&w, RTM_NEWLINK, (struct ifinfomsg){ .ifi_index = index });
	r = reader_of(bytes, w.length);
	return link_message_next(&r, out);
}

struct row {
	int top;
	struct link_stack stack;
};

static void resolves(void **state)
{
	const struct row *row = *state;
	struct device device = { .index = row->top };
	struct link_stack stack;

	memcpy(device.name, links[row->top].name, strlen(links[row->top].name));
	stack = link_stack_of(&device, query);
	assert_string_equal(stack.stamper, row->stack.stamper);
	assert_int_equal(stack.lowest, row->stack.lowest);
	assert_string_equal(stack.lowest_name, row->stack.lowest_name);
	assert_int_equal(stack.bond, row->stack.bond);
	assert_int_equal(stack.lacks_card, row->stack.lacks_card);
}

static void expect_news(struct reader *r, enum link_news news, int index,
			bool running)
{
	struct link_message link;

	assert_true(link_message_next(r, &link));
	assert_int_equal(link.news, news);
	assert_int_equal(link.index, index);
	assert_int_equal(link.running, running);
}

static void one_datagram_may_hold_several_messages(void **state)
{
	struct ifinfomsg up = { .ifi_index = ETH0, .ifi_flags = IFF_RUNNING };
	struct ifinfomsg bridged = { .ifi_family = AF_BRIDGE,
				     .ifi_index = ETH0 };
	uint8_t bytes[512];
	struct writer w = writer_of(bytes, sizeof(bytes));
	struct reader r;

	(void)state;
	put_link(&w, RTM_NEWLINK, (struct ifinfomsg){ .ifi_index = BOND });
	put_link(&w, RTM_DELLINK, bridged);
	put_link(&w, RTM_NEWLINK, up);
	writer_copy(&w, &(struct nlmsghdr){ 24, RTM_NEWADDR, 0, 0, 0 }, 16);
	writer_copy(&w, &(struct ifaddrmsg){ .ifa_index = ETH1 }, 8);
	put_link(&w, RTM_DELLINK, up);
	r = reader_of(bytes, w.length);

	expect_news(&r, LINK_PRESENT, BOND, false);
	expect_news(&r, LINK_PRESENT, ETH0, true);
	expect_news(&r, LINK_READDRESSED, ETH1, false);
	expect_news(&r, LINK_GONE, ETH0, false);
	assert_false(link_message_next(&r, &(struct link_message){ 0 }));
}

/* On a copy of just that size, so that the sanitizer sees any overrun. */
static bool parse_copy(const uint8_t *bytes, size_t length,
		       struct link_message *out)
{
	uint8_t *copy = memcpy(malloc(length), bytes, length);
	struct reader r = reader_of(copy, length);
	bool found = link_message_next(&r, out);

	free(copy);
	return found;
}

static void damaged_messages_are_read_within_bounds(void **state)
{
	uint8_t bytes[256];
	struct writer w = writer_of(bytes, sizeof(bytes));
	struct link_message link;

	(void)state;
	put_link(&w, RTM_NEWLINK, (struct ifinfomsg){ .ifi_index = BOND });
	for (size_t length = 1; length < w.length; length++)
		assert_false(parse_copy(bytes, length, &link));
	for (size_t at = 0; at < w.length; at++) {
		/* The last step leaves the byte as it was. */
		for (int step = 0; step < 256; step++) {
			bytes[at]++;
			if (parse_copy(bytes, w.length, &link))
				assert_non_null(
					memchr(link.name, 0, IF_NAMESIZE));
		}
	}
}

#define ROW(sentence, ...)                                 \
	{                                                  \
		.name = (sentence), .test_func = resolves, \
		.initial_state = &(struct row)             \
		{                                          \
			__VA_ARGS__                        \
		}                                          \
	}

int main(void)
{
	const struct CMUnitTest tests[] = {
		ROW("a card stands for itself", ETH0,
		    { "eth0", ETH0, 0, false, "eth0" }),
		ROW("a VLAN shares its parent's card", VLAN,
		    { "eth0.10", ETH0, 0, false, "eth0" }),
		ROW("so does a VLAN in a VLAN", DOUBLE_VLAN,
		    { "eth0.10.20", ETH0, 0, false, "eth0" }),
		ROW("a bond stamps on its active member", BOND,
		    { "eth1", ETH1, BOND, false, "eth1" }),
		ROW("so does a VLAN on a bond", VLAN_ON_BOND,
		    { "eth1", ETH1, BOND, false, "eth1" }),
		ROW("a bond without an active member has no card", EMPTY_BOND,
		    { "bond1", EMPTY_BOND, EMPTY_BOND, true, "bond1" }),
		ROW("a parent's index from another namespace is not followed",
		    MOVED_VLAN, { "moved", MOVED_VLAN, 0, false, "moved" }),
		ROW("the peer of a veth is not its parent", VETH,
		    { "veth0", VETH, 0, false, "veth0" }),
		ROW("a loop ends", LOOP, { "loop", LOOP, 0, false, "loop" }),
		cmocka_unit_test(one_datagram_may_hold_several_messages),
		cmocka_unit_test(damaged_messages_are_read_within_bounds),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
