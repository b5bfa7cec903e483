/* A port's way into and out of FAULTY: start, faults and link events. */
#include "ptp/port_private.h"
#include "ptp/port_settings.h"

/* A fault that comes back at once must not make the daemon spin. */
#define LEAST_TIME_BETWEEN_RESETS span_ms(100)

static void shut(struct port *p)
{
	cmlds_stop(&p->cmlds);
	p2p_stop(&p->p2p);
	unicast_client_stop(p->unicast_client);
	channel_close(&p->channel);
	foreign_clear(&p->foreign);
}

static void go_faulty(struct port *p, enum fault fault)
{
	struct span wait = port_settings_fault_time(&p->channel, fault);

	wait.ns = MAX(wait.ns, LEAST_TIME_BETWEEN_RESETS.ns);
	shut(p);
	p->channel.fault = fault;
	port_raise(p, EVENT_FAULT_DETECTED);
	timer_start(&p->fault_reset,
		    instant_add(p->channel.instance->now, wait));
}

/* Steering the system clock by a card's time would make it run away. */
static bool has_clock_for_its_stamps(const struct channel *ch)
{
	enum time_stamping stamping = channel_option(ch, OPT_TIME_STAMPING);

	if (ch->timebase->clock != SYSTEM_CLOCK ||
	    stamping == STAMPING_SOFTWARE || stamping == STAMPING_LEGACY ||
	    channel_option(ch, OPT_FREE_RUNNING))
		return true;
	channel_log(ch, LEVEL_ERROR,
		    "the card has no PTP hardware clock (see 'ethtool -T'): "
		    "name one with -p, or use software timestamps (-S)");
	return false;
}

static bool initialize(struct port *p)
{
	timer_stop(&p->fault_reset);
	port_settings_restore(&p->channel);
	p->sync.log_interval_is_known = false;
	if (!p->ops->interface_changed(p->clock, p)) {
		go_faulty(p, FAULT_SWITCH_PHC);
		return false;
	}
	if (!channel_open(&p->channel) ||
	    !has_clock_for_its_stamps(&p->channel)) {
		go_faulty(p, FAULT_UNSPECIFIED);
		return false;
	}
	port_raise(p, EVENT_INIT_COMPLETE);
	p2p_start(&p->p2p);
	cmlds_start(&p->cmlds);
	unicast_client_start(p->unicast_client);
	return true;
}

/* An interface that has gone counts as one whose link is down. */
static void read_interface(struct port *p)
{
	struct interface now;

	if (host_call(p->channel.instance->host, describe, p->channel.index,
		      &now))
		p->ds->interface.link_up = false;
	else
		p->ds->interface = now;
}

bool port_start(struct port *p)
{
	if (p->ds->interface.link_up)
		return initialize(p);
	channel_log(&p->channel, LEVEL_NOTICE, "link down");
	channel_log(&p->channel, LEVEL_WARNING,
		    "waiting for the link; check the cable, and `ip link set "
		    "%s up`",
		    config_port_name(p->channel.instance->config,
				     p->channel.index));
	go_faulty(p, FAULT_UNSPECIFIED);
	return true;
}

void port_failed(void *port)
{
	struct port *p = port;
	struct instant now = p->channel.instance->now;

	if (port_settings_fault_time(&p->channel, p->channel.fault).ns ||
	    !p->ds->interface.link_up ||
	    instant_diff(now, p->last_immediate_reset).ns <
		    LEAST_TIME_BETWEEN_RESETS.ns) {
		go_faulty(p, p->channel.fault);
		return;
	}
	channel_complain(&p->channel, &p->log_limit, LEVEL_NOTICE,
			 "clearing fault immediately");
	p->last_immediate_reset = now;
	shut(p);
	p->ds->state = PORT_INITIALIZING;
	initialize(p);
}

void port_fault_reset_due(void *port)
{
	struct port *p = port;

	/* Without link events, this is how a link is found to be back. */
	read_interface(p);
	if (p->ds->interface.link_up)
		initialize(p);
	else
		go_faulty(p, p->channel.fault);
}

void port_reopen(struct port *p)
{
	channel_close(&p->channel);
	if (!channel_open(&p->channel))
		go_faulty(p, FAULT_UNSPECIFIED);
}

void port_link_changed(struct port *p)
{
	const struct interface before = p->ds->interface;
	const struct interface *now = &p->ds->interface;
	bool replaced;

	read_interface(p);
	replaced = now->clock != before.clock || now->card != before.card ||
		   strcmp(now->name, before.name) != 0;
	if (now->link_up == before.link_up && !(replaced && now->link_up))
		return;
	channel_log(&p->channel, LEVEL_NOTICE, "link %s",
		    now->link_up ? "up" : "down");
	if (p->ds->state != PORT_FAULTY)
		go_faulty(p, FAULT_UNSPECIFIED);
	if (now->link_up)
		initialize(p);
}
