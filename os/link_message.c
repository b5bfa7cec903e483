#include "os/link_message.h"

#include <linux/rtnetlink.h>

#include "base/util.h"

/* Takes the @length bytes of a body, and the padding after them. */
static struct reader take_body(struct reader *r, size_t length)
{
	const uint8_t *body = reader_skip(r, length);

	reader_skip(r, MIN(NLMSG_ALIGN(length) - length, r->left));
	return reader_of(body, body ? length : 0);
}

/* The body of the first attribute of that @type; empty if there is none. */
static struct reader find_attribute(struct reader r, unsigned int type)
{
	struct nlattr header;

	for (;;) {
		struct reader body;

		reader_copy(&r, &header, sizeof(header));
		if (header.nla_len < sizeof(header))
			return reader_of(NULL, 0);
		body = take_body(&r, header.nla_len - sizeof(header));
		if ((header.nla_type & NLA_TYPE_MASK) == type)
			return body;
	}
}

static int find_index(struct reader attributes, unsigned int type)
{
	struct reader body = find_attribute(attributes, type);
	int32_t index;

	reader_copy(&body, &index, sizeof(index));
	return index;
}

static void find_text(struct reader attributes, unsigned int type,
		      char out[IF_NAMESIZE])
{
	struct reader body = find_attribute(attributes, type);

	memset(out, 0, IF_NAMESIZE);
	reader_copy(&body, out, MIN(body.left, IF_NAMESIZE - 1));
}

static void read_kind(struct reader attributes, struct link_message *out)
{
	struct reader info = find_attribute(attributes, IFLA_LINKINFO);
	char kind[IF_NAMESIZE];

	find_text(info, IFLA_INFO_KIND, kind);
	if (!strcmp(kind, "bond")) {
		out->kind = LINK_BOND;
		out->active_member =
			find_index(find_attribute(info, IFLA_INFO_DATA),
				   IFLA_BOND_ACTIVE_SLAVE);
	} else if (!strcmp(kind, "vlan") || !strcmp(kind, "macvlan")) {
		out->kind = LINK_VLAN;
		if (!find_attribute(attributes, IFLA_LINK_NETNSID).left)
			out->parent = find_index(attributes, IFLA_LINK);
	}
}

static bool read_link(struct reader body, bool gone, struct link_message *out)
{
	struct ifinfomsg link;

	reader_copy(&body, &link, sizeof(link));
	/* A bridge tells of its ports in the same form, under AF_BRIDGE. */
	if (body.overrun || link.ifi_family != AF_UNSPEC)
		return false;
	*out = (struct link_message){
		.news = gone ? LINK_GONE : LINK_PRESENT,
		.index = link.ifi_index,
		.running = !gone && link.ifi_flags & IFF_RUNNING,
		.master = find_index(body, IFLA_MASTER),
	};
	find_text(body, IFLA_IFNAME, out->name);
	read_kind(body, out);
	return true;
}

static bool read_address(struct reader body, struct link_message *out)
{
	struct ifaddrmsg address;

	reader_copy(&body, &address, sizeof(address));
	*out = (struct link_message){ .news = LINK_READDRESSED,
				      .index = (int)address.ifa_index };
	return !body.overrun;
}

bool link_message_next(struct reader *datagram, struct link_message *out)
{
	for (;;) {
		struct nlmsghdr header;
		struct reader body;
		unsigned int type;

		reader_copy(datagram, &header, sizeof(header));
		if (header.nlmsg_len < sizeof(header))
			return false;
		body = take_body(datagram, header.nlmsg_len - sizeof(header));
		type = header.nlmsg_type;
		if ((type == RTM_NEWLINK || type == RTM_DELLINK) &&
		    read_link(body, type == RTM_DELLINK, out))
			return true;
		if ((type == RTM_NEWADDR || type == RTM_DELADDR) &&
		    read_address(body, out))
			return true;
	}
}
