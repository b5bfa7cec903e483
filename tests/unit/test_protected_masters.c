/* PTPsec as clocks change roles, and as a master serves many. */
#include "tests/unit/protected_network.h"

#define ERROR_LIMIT 1000
#define STANDARD "ptpsec_exchange standard\n"

static void assert_protected(struct protected_network *n, struct sim_link *link)
{
	sim_delay(link, .types = SIM_TYPE(MSG_SYNC), .delay = 500e3);
	assert_near(sim_peak_error(n->slave, n->master, 3.1), 0, ERROR_LIMIT);
	assert_int_equal(sim_status(n->slave).state, PTPSEC_ATTACK);
	assert_near(sim_peak_error(n->slave, n->master, 10), 0, ERROR_LIMIT);
}

static void master_and_slave_swap_roles(void **state)
{
	struct protected_network n = protected_network_build(
		&(struct blueprint){ .slave = "slaveOnly 0\npriority1 20" }, 1);
	static const uint8_t set_priority1[] = {
		0, 1, 0, 4, 0x20, 0x05, 30, 0
	};
	const struct msg m = { .type = MSG_MANAGEMENT,
			       .peer = ANY_PORT,
			       .management.action = ACTION_SET,
			       .tlvs = set_priority1,
			       .tlvs_length = sizeof(set_priority1) };
	struct sim_node *former_slave = n.slave;
	uint8_t bytes[MSG_MAX_LENGTH];

	(void)state;
	protected_network_settle(&n);
	sim_inject_local(n.master, LOCAL_READ_WRITE, bytes,
			 msg_encode(&m, bytes, sizeof(bytes)));
	n.slave = n.followers[0] = n.master;
	sim_run(n.sim, 30);
	protected_network_settle_on(&n, former_slave);
	wiretap_record(10);
	assert_int_equal(SEEN(MSG_MEAS), 2 * 10);
	assert_true(sim_status(former_slave).is_master);
	assert_protected(&n, n.paths[0]);
}

struct upstream {
	bool p0_is_cut;
};

/* The slave's own master is a boundary clock, which reaches it on two ports. */
static void the_standard_exchange_follows_a_change_upstream(void **state)
{
	const struct upstream *row = *state;
	struct sim *s = wiretap_network(1);
	struct protected_network n = { .sim = s, .follower_count = 1 };
	struct sim_node *upstream =
		sim_add_node(s, "[global]\npriority1 5\n[a]\n");
	struct sim_node *bc =
		sim_add_node(s, "[global]\npriority1 20\n[a]\n[b]\n[c]\n"
				"logAnnounceInterval 2\n");

	n.slave = n.followers[0] =
		sim_add_node(s, "[global]\nslaveOnly "
				"1\n[a]\n[b]\nptpsec_redundant 1\n" STANDARD);
	sim_connect(upstream, 0, bc, 0);
	n.paths[0] = sim_connect(bc, 1, n.slave, 0);
	sim_connect(bc, 2, n.slave, 1);
	sim_run(s, 120);
	protected_network_settle_on(&n, upstream);
	sim_log_clear(n.slave);
	sim_wire(n.paths[0])->loss = row->p0_is_cut;
	sim_kill(upstream);
	assert_near(sim_peak_error(n.slave, bc, 40), 0, ERROR_LIMIT);
	assert_int_equal(sim_status(n.slave).state,
			 row->p0_is_cut ? PTPSEC_DEGRADED : PTPSEC_SECURE);
	assert_int_equal(sim_log_count(n.slave, "selected best master"), 1);
	sim_wire(n.paths[0])->loss = 0;
	protected_network_settle_on(&n, bc);
}

static void the_standard_exchange_ignores_another_grandmaster(void **state)
{
	const struct blueprint b = { .plain_ports = 1, .slave_p1 = STANDARD };
	struct protected_network n = protected_network_build(&b, 1);
	struct sim_node *stranger =
		sim_add_node(n.sim, "[global]\npriority1 1\n[a]\n");

	(void)state;
	sim_connect(stranger, 0, n.slave, 1);
	wiretap_record(60);
	assert_near(sim_error(n.slave, n.master), 0, ERROR_LIMIT);
	assert_int_equal(sim_status(n.slave).state, PTPSEC_DEGRADED);
	assert_int_equal(wiretap_count(&(struct sighting_filter){
				 .from = n.slave, .port_number = 2 }),
			 0);
	assert_true(sim_port(n.slave, 1)->dropped[DROP_FOREIGN] > 20);
}

static void one_redundant_port_serves_and_measures(void **state)
{
	struct protected_network n = protected_network_build(
		&(struct blueprint){ .shape = CHAIN, .slaves = 2 }, 1);
	struct sim_node *bc = n.followers[0];

	(void)state;
	sim_run(n.sim, 60);
	protected_network_settle_on(&n, n.master);
	wiretap_record(10);
	/* Its own requests, and the answers to two slaves. */
	assert_int_equal(SEEN(MSG_MEAS, bc, 3), 3 * 10);
	assert_int_equal(sim_status(bc).slaves_served, 2);
	assert_int_equal(sim_status(n.master).slaves_served, 1);
	assert_protected(&n, n.last_hop);
	assert_int_equal(sim_status(bc).state, PTPSEC_SECURE);
}

static void slaves_spread_out_for_one_timestamp_slot(void **state)
{
	const struct blueprint b = { .slaves = 60,
				     .everywhere = "hybrid_e2e 1" };
	struct protected_network n = protected_network_build(&b, 1);
	uint64_t lost = 0;

	(void)state;
	/* 60 answers at once would keep the last waiting for 30 ms. */
	sim_card(n.master, 1)->stamp_latency = 500e3;
	protected_network_settle_on(&n, n.master);
	for (int i = 0; i < b.slaves; i++)
		lost -= sim_path_status(n.followers[i], 1).rounds_lost;
	sim_run(n.sim, 10);
	for (int i = 0; i < b.slaves; i++)
		lost += sim_path_status(n.followers[i], 1).rounds_lost;
	assert_int_equal(lost, 0);
	assert_int_equal(sim_counters(n.master)->stamps_skipped, 0);
	assert_int_equal(sim_status(n.master).slaves_served, b.slaves);

	for (int i = 1; i < b.slaves; i++)
		sim_kill(n.followers[i]);
	sim_run(n.sim, 10);
	assert_int_equal(sim_status(n.master).slaves_served, 1);
}

#define UPSTREAM(...)                                                          \
	NETWORK_ROW(the_standard_exchange_follows_a_change_upstream, upstream, \
		    __VA_ARGS__)

int main(void)
{
	const struct CMUnitTest tests[] = {
		NETWORK_TEST(master_and_slave_swap_roles),
		UPSTREAM("the standard exchange, as the grandmaster goes",
			 false),
		UPSTREAM("the same while P0 is cut", true),
		NETWORK_TEST(the_standard_exchange_ignores_another_grandmaster),
		NETWORK_TEST(one_redundant_port_serves_and_measures),
		NETWORK_TEST(slaves_spread_out_for_one_timestamp_slot),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
