/* What management messages can see of a clock and do to it. */
#include "ptp/clock_private.h"

void clock_ptpsec_status(struct clock *c, struct ptpsec_status *out)
{
	c->instance.now = host_now(c->instance.host);
	*out = (struct ptpsec_status){ .bound.ns = BOUND_UNKNOWN,
				       .paths_configured = 1 };
	if (c->protection)
		protection_status(c->protection, out);
}

void clock_ptpsec_path_status(struct clock *c, int port,
			      struct ptpsec_path_status *out)
{
	*out = (struct ptpsec_path_status){ .verdict = PATH_SILENT };
	if (c->protection)
		protection_path_status(c->protection, port, out);
}

const struct instance *clock_data_sets(const struct clock *c)
{
	return &c->instance;
}

static void send_on_port(void *clock, int port, const struct msg *m)
{
	channel_relay(port_channel(((struct clock *)clock)->ports[port]), m);
}

static const struct unicast_master *unicast_master(void *clock, int port,
						   size_t index)
{
	return port_unicast_master(((struct clock *)clock)->ports[port], index);
}

static void status(void *clock, struct ptpsec_status *out)
{
	clock_ptpsec_status(clock, out);
}

static void path_status(void *clock, int port, struct ptpsec_path_status *out)
{
	clock_ptpsec_path_status(clock, port, out);
}

static void relearn(void *clock)
{
	struct clock *c = clock;

	if (c->protection)
		protection_relearn(c->protection);
}

const struct management_ops clock_management_ops = {
	.send = send_on_port,
	.settings_changed = clock_plan_decision,
	.unicast_master = unicast_master,
	.ptpsec_status = status,
	.ptpsec_path_status = path_status,
	.ptpsec_relearn = relearn,
};
