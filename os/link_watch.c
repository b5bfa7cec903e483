#include "os/link_watch.h"

#include "os/netlink.h"

struct audience {
	struct linux_host *host;
	struct clock *clock;
};

static void tell(struct clock *clock, struct host_port *p, bool link_was_lost)
{
	/* However short, a loss of link may have reset the card. */
	p->link_was_lost = link_was_lost;
	clock_link_changed(clock, p->number);
	p->link_was_lost = false;
	if (!host_port_is_open(p) || p->sockets.device.index == p->device.index)
		return;
	log_error(p->log, "%s is now another interface", p->name);
	clock_socket_failed(clock, p->number);
}

static void hear(void *context, const struct link_message *link)
{
	const struct audience *to = context;
	bool is_down = link->news != LINK_READDRESSED && !link->running;

	for (int i = 0; i < to->host->port_count; i++) {
		struct host_port *p = &to->host->ports[i];

		if (host_port_depends_on(p, link))
			tell(to->clock, p,
			     is_down && link->index == p->device.index);
	}
}

void link_watch_read(struct linux_host *host, struct clock *clock)
{
	if (netlink_read(host->netlink, hear,
			 &(struct audience){ host, clock }))
		return;
	for (int i = 0; i < host->port_count; i++)
		tell(clock, &host->ports[i], false);
}
