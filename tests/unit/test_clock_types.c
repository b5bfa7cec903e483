/* Boundary and transparent clocks, with PTPsec off. */
#include "tests/unit/wiretap.h"

#define LOCK_TIME 100
#define TOLERANCE 25

#define P2P "delay_mechanism P2P\n"
#define E2E_TC "clock_type E2E_TC\npriority1 254\n"
#define P2P_TC "clock_type P2P_TC\npriority1 254\n" P2P
#define TREE "tc_spanning_tree 1\n"
#define JBOD "boundary_clock_jbod 1\n"

/* A packet spends this long in the middle clock, but for the queue. */
#define RECEIVE_LATENCY 2e6
#define RESIDENCE (RECEIVE_LATENCY + 5000)

/* The master, a clock with three ports, and a slave behind its second port. */
struct line {
	struct sim *sim;
	struct sim_node *master;
	struct sim_node *middle;
	struct sim_node *slave;
	struct sim_link *upper; /* 10000 ns */
	struct sim_link *lower; /* 3000 ns */
};

static struct sim_node *end_node(struct sim *s, const char *role,
				 const char *options)
{
	return sim_add_nodef(s, "[global]\n%s\n%s\n[a]\n", role, options);
}

static struct sim_link *cable(struct sim_node *a, int port_a,
			      struct sim_node *b, int port_b, double delay)
{
	struct sim_link *link = sim_connect(a, port_a, b, port_b);

	*sim_wire(link) = (struct sim_wire){ .delay = delay };
	return link;
}

/* @middle may end in the start of a section [a]. */
static struct line line_of(const char *master, const char *middle,
			   const char *slave)
{
	struct line l = { .sim = wiretap_network(1) };

	l.master = end_node(l.sim, "priority1 10", master);
	l.middle =
		sim_add_nodef(l.sim, "[global]\n%s\n[a]\n[b]\n[c]\n", middle);
	l.slave = end_node(l.sim, "slaveOnly 1", slave);
	l.upper = cable(l.master, 0, l.middle, 0, 10000);
	l.lower = cable(l.middle, 1, l.slave, 0, 3000);
	for (int port = 0; port < 3; port++)
		sim_card(l.middle, port)->receive_latency = RECEIVE_LATENCY;
	sim_machine(l.middle)->cross_noise = 0;
	return l;
}

static double measured_delay(const struct sim_node *n)
{
	return (double)(sim_data_sets(n)->current.mean_path_delay.ns +
			sim_port(n, 0)->peer_delay.ns);
}

struct passage {
	const char *master;
	const char *middle;
	const char *slave;
	double correction; /* Of the Follow_Up. */
	double delay;	   /* As the slave measures it. */
	double asymmetry;  /* Of the upper link. */
};

static void corrects_for_the_residence(void **state)
{
	const struct passage *row = *state;
	struct line l = line_of(row->master, row->middle, row->slave);
	const struct sighting *sync, *follow_up;

	sim_wire(l.upper)->asymmetry = row->asymmetry;
	sim_run(l.sim, LOCK_TIME);
	wiretap_record(4);
	assert_near(sim_error(l.slave, l.master), 0, TOLERANCE);
	assert_near(measured_delay(l.slave), row->delay, TOLERANCE);

	assert_int_equal(SEEN(MSG_SYNC, l.middle),
			 2 * SEEN(MSG_SYNC, l.master));
	assert_int_equal(SEEN(MSG_SYNC, .source = clock_id_of(l.middle)), 0);
	assert_int_equal(SEEN(MSG_ANNOUNCE, .source = clock_id_of(l.middle)),
			 0);
	sync = FIRST(MSG_SYNC, l.middle, 2, clock_id_of(l.master));
	follow_up = FIRST(MSG_FOLLOW_UP, l.middle, 2, clock_id_of(l.master));
	assert_int_equal(sync->msg.sequence,
			 FIRST(MSG_SYNC, l.master)->msg.sequence);
	assert_int_equal(sync->msg.flags, FLAG_TWO_STEP);
	assert_int_equal(sync->msg.correction, 0);
	assert_int_equal(follow_up->msg.wire_length, 44);
	assert_near(correction_of(follow_up), row->correction, TOLERANCE);
}

static void a_delay_resp_goes_only_towards_the_requester(void **state)
{
	struct line l = line_of("", E2E_TC, "");
	size_t requests;

	(void)state;
	sim_run(l.sim, LOCK_TIME);
	wiretap_record(20);
	requests = SEEN(MSG_DELAY_REQ, l.slave);
	assert_int_equal(SEEN(MSG_DELAY_RESP, l.middle, 2), requests);
	assert_int_equal(SEEN(MSG_DELAY_RESP, l.middle), requests);
	assert_near(correction_of(FIRST(MSG_DELAY_RESP, l.middle)), RESIDENCE,
		    TOLERANCE);
	/* It is a slave too. */
	assert_near(sim_error(l.middle, l.master), 0, TOLERANCE);
}

struct forwarding {
	const char *middle;
	int port;
	struct msg message;
	unsigned int egress; /* Bit n for port n. */
	int steps_removed;
};

static void forwards_to_these_ports(void **state)
{
	const struct forwarding *row = *state;
	struct line l = line_of("", row->middle, "");
	struct msg m = row->message;
	unsigned int egress = 0;

	sim_run(l.sim, 20);
	m.source = (struct port_id){ 0xabc, 1 };
	m.announce.priority1 = 255;
	sim_inject_msg(l.middle, row->port, &m);
	wiretap_record(0.1);
	for (int port = 0; port < 3; port++)
		egress |= SEEN(m.type, l.middle, port + 1, 0xabc) << port;
	assert_int_equal(egress, row->egress);
	if (egress)
		assert_int_equal(FIRST(m.type, .source = 0xabc)
					 ->msg.announce.steps_removed,
				 row->steps_removed);
}

static void a_follow_up_may_overtake_its_sync(void **state)
{
	struct line l = line_of("", E2E_TC, "");

	(void)state;
	sim_delay(l.upper, SIM_BOTH, .delay = 5e6);
	sim_run(l.sim, LOCK_TIME);
	assert_near(sim_error(l.slave, l.master), 0, TOLERANCE);
	assert_near(measured_delay(l.slave), 5e6 + 13000, TOLERANCE);
}

static void a_lost_timestamp_withholds_only_that_follow_up(void **state)
{
	struct line l = line_of("", E2E_TC, "delay_mechanism NONE");

	(void)state;
	sim_run(l.sim, 20);
	sim_card(l.middle, 1)->lose_stamps = 1;
	wiretap_record(5);
	assert_int_equal(SEEN(MSG_SYNC, l.middle, 2), 5);
	assert_int_equal(SEEN(MSG_FOLLOW_UP, l.middle, 2), 4);
	assert_int_equal(SEEN(MSG_FOLLOW_UP, l.middle, 3), 5);
}

struct ring {
	const char *options;
};

static void a_ring_of_transparent_clocks_does_not_storm(void **state)
{
	const struct ring *row = *state;
	struct line l = line_of("", row->options, "");
	struct sim_node *second =
		sim_add_nodef(l.sim, "[global]\n%s\n[a]\n[b]\n", row->options);
	const struct msg query = { .type = MSG_MANAGEMENT,
				   .source = { 0xabc, 1 },
				   .peer = ANY_PORT };

	sim_attach(l.upper, second, 0);
	sim_connect(second, 1, l.middle, 2);
	sim_run(l.sim, 20);
	sim_send(l.master, 0, &query, NULL);
	wiretap_record(4);
	/* Once from the master, and once from each other port of each clock. */
	assert_in_range(SEEN(MSG_MANAGEMENT), 1, 4);
	assert_in_range(SEEN(MSG_ANNOUNCE), 2, 2 * 4);
	assert_in_range(SEEN(MSG_SYNC), 4, 4 * 4);
	assert_int_equal(SEEN(MSG_SYNC, l.middle, 2), 4);
	sim_run(l.sim, LOCK_TIME);
	assert_near(sim_peak_error(l.slave, l.master, 20), 0, 2 * TOLERANCE);
}

static void a_boundary_clock_passes_on_time_and_data_sets(void **state)
{
	struct line l =
		line_of("clockClass 6\nutc_offset 39", "[b]\n" P2P, P2P);
	const struct instance *slave;

	(void)state;
	/* Its ports are b, a and c, in the order of their first mention. */
	sim_attach(l.upper, l.middle, 1);
	sim_attach(l.lower, l.middle, 0);
	sim_run(l.sim, LOCK_TIME);
	wiretap_record(4);
	slave = sim_data_sets(l.slave);
	assert_int_equal(sim_port(l.middle, 0)->state, PORT_MASTER);
	assert_int_equal(sim_port(l.middle, 1)->state, PORT_SLAVE);
	assert_int_equal(slave->parent.port.clock, clock_id_of(l.middle));
	assert_int_equal(slave->parent.grandmaster, clock_id_of(l.master));
	assert_int_equal(slave->parent.quality.class, 6);
	assert_int_equal(slave->time.utc_offset, 39);
	assert_int_equal(slave->current.steps_removed, 2);
	assert_int_equal(SEEN(MSG_SYNC, l.middle, 0, clock_id_of(l.master)), 0);
	assert_near(measured_delay(l.slave), 3000, TOLERANCE);
	assert_near(sim_error(l.slave, l.master), 0, TOLERANCE);

	sim_stop(l.master);
	sim_run(l.sim, 20);
	assert_int_equal(slave->parent.grandmaster, clock_id_of(l.middle));
	assert_int_equal(slave->current.steps_removed, 1);
}

static void jbod_steers_the_clock_of_the_slave_port(void **state)
{
	struct line l = line_of("", JBOD, "");
	struct sim_node *backup =
		end_node(l.sim, "priority1 20", "clockClass 6");

	(void)state;
	cable(backup, 0, l.middle, 2, 10000);
	sim_run(l.sim, LOCK_TIME);
	assert_int_equal(sim_main_clock(l.middle), 0);
	assert_near(sim_error(l.middle, l.master), 0, TOLERANCE);
	/* Each port serves its own clock, which phc2sys would keep in step. */
	assert_near(sim_adjustment(l.middle, 1), 0, 0);
	assert_near(sim_clock_offset(l.slave, 0), sim_clock_offset(l.middle, 1),
		    TOLERANCE);

	sim_stop(l.master);
	sim_run(l.sim, LOCK_TIME);
	assert_int_equal(sim_main_clock(l.middle), 2);
	assert_near(sim_error(l.middle, backup), 0, TOLERANCE);
}

static void ports_on_different_clocks_need_jbod(void **state)
{
	struct line l = line_of("", "clock_type BC", "");

	(void)state;
	sim_interface(l.middle, 1)->clock = 1;
	assert_false(sim_start(l.middle));
	assert_non_null(sim_log_find(l.middle, "PHC device mismatch"));
	assert_non_null(sim_log_find(l.middle, "boundary_clock_jbod"));
}

#define CORRECTS(...) \
	NETWORK_ROW(corrects_for_the_residence, passage, __VA_ARGS__)
#define FORWARDS(...) \
	NETWORK_ROW(forwards_to_these_ports, forwarding, __VA_ARGS__)
#define RING(...)                                                      \
	NETWORK_ROW(a_ring_of_transparent_clocks_does_not_storm, ring, \
		    __VA_ARGS__)

int main(void)
{
	const struct CMUnitTest tests[] = {
		CORRECTS("E2E_TC", "", E2E_TC, "", RESIDENCE, 13000, 0),
		CORRECTS("P2P_TC adds the upper link", P2P, P2P_TC, P2P,
			 RESIDENCE + 10000, 3000, 0),
		CORRECTS("one-step Sync through E2E_TC", "twoStepFlag 0",
			 E2E_TC, "", RESIDENCE, 13000, 0),
		CORRECTS("one-step Sync through P2P_TC",
			 P2P "time_stamping p2p1step", P2P_TC, P2P,
			 RESIDENCE + 10000, 3000, 0),
		CORRECTS("E2E_TC on a clock per port", "", E2E_TC JBOD, "",
			 RESIDENCE, 13000, 0),
		CORRECTS("P2P_TC on a clock per port", P2P, P2P_TC JBOD, P2P,
			 RESIDENCE + 10000, 3000, 0),
		CORRECTS("a free-running P2P_TC knows the master's rate", P2P,
			 P2P_TC "free_running 1", P2P, RESIDENCE + 10000, 3000,
			 0),
		CORRECTS("a free-running E2E_TC knows the master's rate", "",
			 E2E_TC "free_running 1", "", RESIDENCE, 13000, 0),
		CORRECTS("E2E_TC with a spanning tree", "", E2E_TC TREE, "",
			 RESIDENCE, 13000, 0),
		CORRECTS("delayAsymmetry of an E2E_TC", "",
			 E2E_TC "[a]\ndelayAsymmetry 1000", "",
			 RESIDENCE + 1000, 14000, 2000),
		CORRECTS("delayAsymmetry of a P2P_TC", P2P,
			 P2P_TC "[a]\ndelayAsymmetry 1000", P2P,
			 RESIDENCE + 12000, 3000, 2000),
		NETWORK_TEST(a_delay_resp_goes_only_towards_the_requester),
		FORWARDS("Announce passes unchanged", E2E_TC, 1,
			 { .type = MSG_ANNOUNCE }, 05, 0),
		FORWARDS("another domain passes", E2E_TC, 0,
			 { .type = MSG_SYNC, .domain = 9 }, 06, 0),
		FORWARDS("Signaling passes", E2E_TC, 2,
			 { .type = MSG_SIGNALING }, 03, 0),
		FORWARDS("Management passes", P2P_TC, 1,
			 { .type = MSG_MANAGEMENT }, 05, 0),
		FORWARDS("unicast is dropped", E2E_TC, 0,
			 { .type = MSG_SYNC, .flags = FLAG_UNICAST }, 0, 0),
		FORWARDS("peer delay stays on its link", E2E_TC, 0,
			 { .type = MSG_PDELAY_REQ }, 0, 0),
		FORWARDS("P2P_TC drops Delay_Req", P2P_TC, 1,
			 { .type = MSG_DELAY_REQ }, 0, 0),
		FORWARDS("a Delay_Resp without its request is dropped", E2E_TC,
			 0, { .type = MSG_DELAY_RESP }, 0, 0),
		FORWARDS("a tree counts the step of an Announce", E2E_TC TREE,
			 0, { .type = MSG_ANNOUNCE }, 06, 1),
		FORWARDS("a tree lets no Sync go up", E2E_TC TREE, 1,
			 { .type = MSG_SYNC }, 0, 0),
		FORWARDS("a tree sends Delay_Req up alone", E2E_TC TREE, 1,
			 { .type = MSG_DELAY_REQ }, 01, 0),
		FORWARDS("a tree does not bind another domain", E2E_TC TREE, 1,
			 { .type = MSG_SYNC, .domain = 9 }, 05, 0),
		NETWORK_TEST(a_follow_up_may_overtake_its_sync),
		NETWORK_TEST(a_lost_timestamp_withholds_only_that_follow_up),
		RING("a ring with a spanning tree", E2E_TC TREE),
		RING("a ring without a spanning tree", E2E_TC),
		NETWORK_TEST(a_boundary_clock_passes_on_time_and_data_sets),
		NETWORK_TEST(jbod_steers_the_clock_of_the_slave_port),
		NETWORK_TEST(ports_on_different_clocks_need_jbod),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
