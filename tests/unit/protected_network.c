#include "tests/unit/protected_network.h"

#include <stdio.h>

#define LONGEST_SETTLING 300
#define SETTLED_ERROR 300
#define SETTLED_SECONDS 4

static const char tables[] =
	"[unicast_master_table]\ntable_id 1\nUDPv4 10.0.0.1\n"
	"[unicast_master_table]\ntable_id 2\nUDPv4 10.1.0.1\n";

struct role {
	const char *kind;
	const char *options;
	const char *p0;
	const char *p1;
	int ordinary_ports;
	int redundant_ports;
};

static const char *lines(const char *text)
{
	return text ? text : "";
}

static struct sim_node *add(struct sim *s, const struct blueprint *b,
			    struct role role)
{
	char ports[1024] = "";
	size_t length = 0;
	struct sim_node *n;

	for (int i = 0; i < role.ordinary_ports + role.redundant_ports; i++) {
		bool redundant = i >= role.ordinary_ports;

		length += snprintf(ports + length, sizeof(ports) - length,
				   "[eth%d]\nptpsec_redundant %d\n%s\n", i,
				   redundant,
				   lines(redundant ? role.p1 : role.p0));
	}
	n = sim_add_nodef(s,
			  "[global]\nlogging_level 5\nlogAnnounceInterval 0\n"
			  "logSyncInterval %d\nlogMinDelayReqInterval %d\n"
			  "%s\n%s\n%s\n%s%s",
			  b->log_sync_interval, b->log_delay_interval,
			  role.kind, lines(b->everywhere), lines(role.options),
			  tables, ports);
	assert_non_null(n);
	assert_true(!b->keys || sim_set_keys(n, b->keys));
	return n;
}

static struct sim_node *add_follower(struct protected_network *n,
				     const struct blueprint *b,
				     const char *kind, int ordinary_ports)
{
	n->slave = add(n->sim, b,
		       (struct role){ kind, b->slave, b->slave_p0, b->slave_p1,
				      ordinary_ports, n->path_count - 1 });
	n->followers[n->follower_count++] = n->slave;
	return n->slave;
}

/* Puts a two-port clock on @link, and returns the link that leads on. */
static struct sim_link *extend(struct sim *s, struct sim_link *link,
			       struct sim_node *clock)
{
	struct sim_link *next = sim_add_segment(s);

	sim_attach(link, clock, 0);
	sim_attach(next, clock, 1);
	return next;
}

static void add_hop(struct protected_network *n, const struct blueprint *b,
		    struct sim_link **ends)
{
	const struct role tc = { "priority1 254", b->tc, .ordinary_ports = 2 };
	struct sim_node *bc;

	if (b->shape == THROUGH_TCS) {
		for (int i = 0; i < n->path_count; i++) {
			n->tcs[i] = add(n->sim, b, tc);
			ends[i] = extend(n->sim, ends[i], n->tcs[i]);
		}
		return;
	}
	bc = add_follower(n, b, "", 2);
	ends[0] = extend(n->sim, ends[0], bc);
	for (int i = 1; i < n->path_count; i++)
		sim_attach(ends[i], bc, i + 1);
}

static void add_delay_server(struct sim *s, struct sim_node *client)
{
	/* The daemons of a machine share its card's timestamp slot. */
	sim_run(s, 0.1);
	assert_non_null(sim_add_daemon(
		client,
		"[global]\nfree_running 1\nslaveOnly 1\nfollow_up_info 1\n"
		"delay_mechanism P2P\ntransportSpecific 2\n"
		"uds_address /var/run/cmlds_server\nuds_ro_address /run/ro\n"
		"[eth0]\n"));
}

struct protected_network protected_network_build(const struct blueprint *b,
						 uint64_t seed)
{
	struct protected_network n = {
		.sim = wiretap_network(seed),
		.path_count = 1 + MAX(b->redundant_ports, 1),
	};
	int ordinary = 1 + b->plain_ports;
	struct sim_link *ends[MAX_PATHS] = { 0 };

	n.master = add(n.sim, b,
		       (struct role){ "priority1 10", b->master, NULL, NULL,
				      ordinary, n.path_count - ordinary });
	for (int i = 0; i < n.path_count; i++) {
		ends[i] = n.paths[i] = sim_add_segment(n.sim);
		sim_attach(ends[i], n.master, i);
	}
	for (int hop = 0; b->shape != DIRECT && hop < MAX(b->hops, 1); hop++)
		add_hop(&n, b, ends);
	for (int slave = 0; slave < MAX(b->slaves, 1); slave++) {
		add_follower(&n, b, "slaveOnly 1", 1);
		for (int i = 0; i < n.path_count; i++)
			sim_attach(ends[i], n.slave, i);
	}
	if (b->has_delay_servers) {
		add_delay_server(n.sim, n.master);
		add_delay_server(n.sim, n.slave);
	}
	n.last_hop = ends[0];
	if (b->shape == THROUGH_TCS && !b->attack_first_link)
		memcpy(n.paths, ends, sizeof(ends));
	return n;
}

struct sim_node *protected_network_join(struct protected_network *n,
					const struct blueprint *b,
					const char *options)
{
	struct sim_node *clock =
		add(n->sim, b,
		    (struct role){ options, .ordinary_ports = 1,
				   .redundant_ports = n->path_count - 1 });

	for (int i = 0; i < n->path_count; i++)
		sim_attach(n->paths[i], clock, i);
	return clock;
}

static struct sim_node *find_unsettled(const struct protected_network *n)
{
	for (int i = 0; i < n->follower_count; i++) {
		struct sim_node *f = n->followers[i];
		struct ptpsec_status status = sim_status(f);

		if (status.state != PTPSEC_SECURE || status.is_master ||
		    status.paths_answering != status.paths_configured ||
		    sim_port(f, 0)->state != PORT_SLAVE ||
		    fabs(sim_error(f, n->master)) > SETTLED_ERROR)
			return f;
	}
	return NULL;
}

void protected_network_settle(struct protected_network *n)
{
	struct sim_node *unsettled = NULL;
	int calm = 0;

	for (int second = 0; second < LONGEST_SETTLING; second++) {
		sim_run(n->sim, 1);
		unsettled = find_unsettled(n);
		calm = unsettled ? 0 : calm + 1;
		if (calm == SETTLED_SECONDS)
			return;
	}
	unsettled = unsettled ? unsettled : n->slave;
	fail_msg("still %s and %.0f ns off; last: %s",
		 ptpsec_state_name(sim_status(unsettled).state),
		 sim_error(unsettled, n->master),
		 sim_log_find(unsettled, "ptpsec:"));
}

void protected_network_settle_on(struct protected_network *n,
				 struct sim_node *master)
{
	n->master = master;
	protected_network_settle(n);
	for (int i = 0; i < n->follower_count; i++) {
		assert_int_equal(
			sim_data_sets(n->followers[i])->parent.grandmaster,
			clock_id_of(master));
		assert_int_equal(sim_status(n->followers[i]).attacks_detected,
				 0);
	}
}
