/* Builds a clock from its configuration, and chooses the clock to steer. */
#include <stdlib.h>

#include "ptp/auth.h"
#include "ptp/clock_private.h"
#include "ptp/election.h"

static int64_t option(const struct clock *c, int port, enum option_id id)
{
	return config_int(c->instance.config, port, id);
}

static bool describe_ports(struct clock *c)
{
	struct instance *instance = &c->instance;

	for (int i = 0; i < instance->port_count; i++) {
		int error = host_call(instance->host, describe, i,
				      &instance->ports[i].interface);

		if (error) {
			log_error(instance->log,
				  "cannot use interface '%s': %s",
				  config_port_name(instance->config, i),
				  strerror(-error));
			return false;
		}
	}
	return true;
}

static int first_ordinary_port(const struct clock *c)
{
	int port = 0;

	while (option(c, port, OPT_PTPSEC_REDUNDANT))
		port++;
	return port;
}

static bool may_have_own_clock(const struct clock *c, int port)
{
	return c->clock_is_given || option(c, port, OPT_PTPSEC_REDUNDANT) ||
	       option(c, port, OPT_BOUNDARY_CLOCK_JBOD);
}

static void complain_of_mismatch(struct clock *c, const struct channel *ch)
{
	channel_log(ch, LEVEL_ERROR, "PHC device mismatch");
	channel_log(ch, LEVEL_ERROR,
		    "/dev/ptp%d requested, ptp%d attached; set "
		    "boundary_clock_jbod 1 and run phc2sys -a, or "
		    "ptpsec_redundant 1 if this port is a second path",
		    c->timebase.clock, ch->ds->interface.clock);
}

bool clock_take_interface(void *clock, struct port *p)
{
	struct clock *c = clock;
	const struct channel *ch = port_channel(p);
	int port_clock = ch->ds->interface.clock;

	if (port_clock == c->timebase.clock || may_have_own_clock(c, ch->index))
		return true;
	/*
	 * A bond has failed over, or the card has come back under a new number.
	 */
	if (ch->index == first_ordinary_port(c))
		return clock_switch_to(c, port_clock);
	complain_of_mismatch(c, ch);
	return false;
}

static void warn_if_unauthenticated(const struct clock *c)
{
	for (int port = 0; port < c->instance.port_count; port++) {
		if (option(c, port, OPT_SPP) == NO_SPP) {
			log_warning(c->instance.log,
				    "ptpsec: %s is unauthenticated, so forged "
				    "packets can still move the clock; set "
				    "sa_file, spp and active_key_id",
				    config_port_name(c->instance.config, port));
			return;
		}
	}
}

/* False if out of memory. */
static bool create_parts(struct clock *c)
{
	struct instance *instance = &c->instance;

	c->monitor.instance = instance;
	c->tx_queues = tx_queues_create(instance, &channel_tx_ops);
	if (!c->tx_queues || !tsproc_init(&c->tsproc, instance))
		return false;
	for (int i = 0; i < instance->port_count; i++) {
		c->ports[i] = port_create(i, &c->timebase, c->tx_queues,
					  &clock_port_ops, c);
		if (!c->ports[i])
			return false;
	}
	if (clock_type_is_transparent(instance->type)) {
		c->transparent = transparent_create(instance, c->ports);
		if (!c->transparent)
			return false;
	}
	if (option(c, GLOBAL, OPT_PTPSEC_MODE) != PTPSEC_OFF) {
		c->protection =
			protection_create(&c->timebase, c->ports, &c->tsproc,
					  &clock_protection_ops, c);
		if (!c->protection)
			return false;
		warn_if_unauthenticated(c);
	}
	c->management = management_create(instance, &clock_management_ops, c);
	return c->management;
}

static bool start(struct clock *c, const struct clock_setup *setup)
{
	struct instance *instance = &c->instance;

	if (!describe_ports(c))
		return false;
	election_configure(instance);
	c->clock_is_given = setup->clock_is_given;
	c->timebase.instance = instance;
	c->timebase.clock = setup->clock_is_given
				    ? setup->clock
				    : instance->ports[first_ordinary_port(c)]
					      .interface.clock;
	if (c->timebase.clock != SYSTEM_CLOCK &&
	    !option(c, GLOBAL, OPT_FREE_RUNNING))
		log_info(instance->log, "selected /dev/ptp%d as PTP clock",
			 c->timebase.clock);
	c->timebase.discipline = discipline_create(instance, c->timebase.clock);
	if (!c->timebase.discipline)
		return false;
	if (!create_parts(c)) {
		log_error(instance->log, "out of memory");
		return false;
	}
	for (int i = 0; i < instance->port_count; i++) {
		if (!port_start(c->ports[i]))
			return false;
	}
	/* linuxptp's last line of start-up, for scripts that wait for it. */
	log_notice(instance->log,
		   "port 0 (%s): INITIALIZING to LISTENING on INIT_COMPLETE",
		   config_string(instance->config, GLOBAL, OPT_UDS_ADDRESS));
	return true;
}

struct clock *clock_create(const struct clock_setup *setup)
{
	int port_count = config_port_count(setup->config);
	struct clock *c =
		calloc(1, sizeof(*c) + port_count * sizeof(c->port_data[0]));

	if (!c) {
		log_error(setup->log, "out of memory");
		return NULL;
	}
	c->instance = (struct instance){
		.config = setup->config,
		.host = setup->host,
		.log = setup->log,
		.keys = setup->keys,
		.rng = { host_random(setup->host) },
		.now = host_now(setup->host),
		.type = config_int(setup->config, GLOBAL, OPT_CLOCK_TYPE),
		.port_count = port_count,
		.ports = c->port_data,
	};
	timer_init(&c->decision, &c->instance.timers, clock_decide, c);
	if (start(c, setup))
		return c;
	clock_destroy(c);
	return NULL;
}

void clock_destroy(struct clock *c)
{
	if (!c)
		return;
	for (int i = 0; i < MAX_PORTS && c->ports[i]; i++)
		port_stop(c->ports[i]);
	management_destroy(c->management);
	protection_destroy(c->protection);
	transparent_destroy(c->transparent);
	for (int i = 0; i < MAX_PORTS; i++)
		port_destroy(c->ports[i]);
	tsproc_release(&c->tsproc);
	tx_queues_destroy(c->tx_queues);
	discipline_destroy(c->timebase.discipline);
	free(c);
}
