#include "os/host_port.h"

#include <errno.h>
#include <stdio.h>

#include "os/hwtstamp.h"
#include "os/netlink.h"
#include "os/stamping.h"

void host_port_init(struct host_port *p, const struct config *config,
		    int number, const struct log *log)
{
	*p = (struct host_port){
		.config = config,
		.log = log,
		.number = number,
		.name = config_port_name(config, number),
		.sockets = SOCKETS_CLOSED,
	};
}

static int look_up(struct host_port *p)
{
	int error = device_find(p->name, &p->device);

	if (error)
		return error;
	p->stack = link_stack_of(&p->device, netlink_query);
	/* It can change while the link is up, and goes into each frame. */
	memcpy(p->sockets.device.mac, p->device.mac, MAC_LENGTH);
	return 0;
}

struct port_clocks {
	int card;    /* NO_PHC without hardware timestamps. */
	int virtual; /* On top of the card's, or NO_PHC. */
	int stamps;  /* As struct interface has it. */
};

static struct port_clocks clocks_of(const struct host_port *p)
{
	int named = (int)config_int(p->config, p->number, OPT_PHC_INDEX);
	struct port_clocks clocks = { NO_PHC, NO_PHC, SYSTEM_CLOCK };

	if (!stamping_uses_phc(p->config))
		return clocks;
	clocks.card = stamping_phc(p->stack.stamper);
	if (clocks.card != NO_PHC)
		clocks.stamps = clocks.card;
	if (named != NO_PHC)
		clocks.stamps = named;
	/* If it is not one, the kernel says so when a socket is bound to it. */
	if (clocks.card != NO_PHC && named != clocks.card)
		clocks.virtual = named;
	return clocks;
}

/*
 * A PHC shows the card even where that is in another network namespace. Those
 * numbers are negative, so that none equals an interface's index.
 */
static int card_of(const struct host_port *p, int phc)
{
	return phc == NO_PHC ? p->stack.lowest : -1 - phc;
}

bool host_port_is_usable(struct host_port *p)
{
	int error = look_up(p);

	if (error) {
		device_explain(p->name, error, p->log);
		return false;
	}
	/* Such a bond is waited for, like any link that is down. */
	if (p->stack.lacks_card && !p->device.running)
		return true;
	if (p->stack.lacks_card && stamping_uses_phc(p->config)) {
		log_error(p->log,
			  "%s: the bond has no active member to take hardware "
			  "timestamps: use its mode active-backup",
			  p->name);
		return false;
	}
	return stamping_is_offered(p->stack.stamper, p->config, p->log);
}

static bool link_is_up(const struct host_port *p)
{
	/* Without news of a carrier, we would wait for one for ever. */
	if (!p->hears_link_news)
		return p->device.up;
	return p->device.running && !p->link_was_lost;
}

int host_port_describe(struct host_port *p, struct interface *out)
{
	enum transport transport =
		config_int(p->config, p->number, OPT_NETWORK_TRANSPORT);
	struct port_clocks clocks;
	int error = look_up(p);

	if (error)
		return error;
	clocks = clocks_of(p);
	*out = (struct interface){
		.address = device_address(&p->device, transport, NULL),
		.clock = clocks.stamps,
		.virtual_clock = clocks.virtual != NO_PHC,
		.card = card_of(p, clocks.card),
		.link_up = link_is_up(p),
		.speed_mbps = device_speed_mbps(p->stack.stamper),
	};
	snprintf(out->name, sizeof(out->name), "%s", p->stack.stamper);
	memcpy(out->mac, p->device.mac, MAC_LENGTH);
	return 0;
}

int host_port_open(struct host_port *p)
{
	struct sockets_setup setup = { .config = p->config,
				       .port = p->number,
				       .device = &p->device,
				       .log = p->log };
	int card_error;
	int error;

	host_port_close(p);
	if (!host_port_is_usable(p))
		return -ENODEV;
	setup.stamps = stamping_request(p->config, clocks_of(p).virtual);
	/* Both are tried, so that one run names all that is missing. */
	card_error = hwtstamp_enable(p->stack.lowest_name, p->config, p->number,
				     p->log);
	error = sockets_open(&p->sockets, &setup);
	if (card_error)
		host_port_close(p);
	return card_error ? card_error : error;
}

void host_port_close(struct host_port *p)
{
	if (p->outbox)
		outbox_flush(p->outbox, &p->sockets);
	sockets_close(&p->sockets);
	p->generation++;
}

int host_port_send(struct host_port *p, const struct outgoing *packet)
{
	return p->outbox ? outbox_send(p->outbox, &p->sockets, packet)
			 : sockets_send(&p->sockets, packet);
}

bool host_port_is_stamping(const struct host_port *p)
{
	return config_int(p->config, GLOBAL, OPT_TIME_STAMPING) ==
		       STAMPING_SOFTWARE ||
	       !hwtstamp_is_switched_off(p->stack.stamper);
}

bool host_port_depends_on(const struct host_port *p,
			  const struct link_message *link)
{
	return link->index == p->device.index || link->index == p->stack.bond ||
	       link->index == p->stack.lowest || !strcmp(link->name, p->name);
}
