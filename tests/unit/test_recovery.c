/*
 * A few forged packets, and then none: the slave must come back to its master.
 * Each case is a state that the network fuzzer once reached and never left.
 */
#include "tests/unit/transcript.h"
#include "tools/sim/sim.h"

#define PORTS "[a]\n[b]\nptpsec_redundant 1\n"
#define STRANGER 0x0100000000000001

struct pair {
	struct sim *sim;
	struct sim_node *master;
	struct sim_node *slave;
	struct sim_link *paths[2];
	/* The last of each type that went down or up, without its TLVs. */
	struct msg down[MSG_TYPE_COUNT];
	struct msg up[MSG_TYPE_COUNT];
};

static void remember(void *pair, const struct sim_packet *packet)
{
	struct pair *p = pair;
	struct msg *kept = packet->direction == SIM_DOWN ? p->down : p->up;

	kept[packet->msg->type] = *packet->msg;
	kept[packet->msg->type].tlvs_length = 0;
}

static void settle(struct pair *p, const char *master, const char *slave)
{
	*p = (struct pair){ .sim = sim_create(1) };
	p->master = sim_add_nodef(p->sim, "[global]\npriority1 64\n%s", master);
	p->slave = sim_add_nodef(p->sim, "[global]\n%s", slave);
	for (int i = 0; i < 2; i++)
		p->paths[i] = sim_connect(p->master, i, p->slave, i);
	sim_tap_departures(p->sim, remember, p);
	sim_run(p->sim, 60);
	assert_int_equal(sim_status(p->slave).state, PTPSEC_SECURE);
}

static void expect_recovery(struct pair *p)
{
	uint64_t lost;

	sim_run(p->sim, 90);
	lost = sim_path_status(p->slave, 1).rounds_lost;
	sim_run(p->sim, 20);
	assert_int_equal(sim_port(p->slave, 0)->state, PORT_SLAVE);
	assert_true(port_id_equal(sim_data_sets(p->slave)->parent.port,
				  sim_port(p->master, 0)->identity));
	assert_int_equal(sim_status(p->slave).state, PTPSEC_SECURE);
	assert_int_equal(sim_path_status(p->slave, 1).rounds_lost, lost);
	sim_destroy(p->sim);
}

static void announce_thrice(struct pair *p, struct sim_node *to, struct msg m)
{
	for (int i = 0; i < 3; i++) {
		m.sequence += 1000;
		sim_inject_msg(to, 0, &m);
		sim_run(p->sim, 0.01);
	}
	assert_true(port_id_equal(sim_data_sets(to)->parent.port, m.source));
}

static void a_stand_in_does_not_keep_a_vanished_master(void **state)
{
	struct pair p;
	struct msg m;

	(void)state;
	settle(&p, "[a]\n[b]\n", PORTS "ptpsec_exchange standard\n");
	m = p.down[MSG_ANNOUNCE];
	m.source.clock = STRANGER;
	announce_thrice(&p, p.slave, m);
	expect_recovery(&p);
}

static void meas_does_not_keep_a_vanished_port_of_the_master(void **state)
{
	struct pair p;
	struct msg m;

	(void)state;
	settle(&p, PORTS, PORTS);
	m = p.down[MSG_ANNOUNCE];
	m.source.number = 0;
	announce_thrice(&p, p.slave, m);
	expect_recovery(&p);
}

static double belittle_master(void *pair, const struct sim_packet *packet)
{
	struct pair *p = pair;
	struct msg m = *packet->msg;

	if (m.type != MSG_MEAS_FUP || packet->direction != SIM_DOWN)
		return 0;
	m.announce.priority1 = 255;
	sim_inject_msg(p->slave, 1, &m);
	sim_set_attacker(p->paths[1], NULL, NULL);
	return SIM_DROP;
}

static void an_announce_outweighs_an_earlier_meas_fup(void **state)
{
	struct pair p;

	(void)state;
	settle(&p, "logAnnounceInterval 0\n" PORTS, PORTS);
	sim_set_attacker(p.paths[1], belittle_master, &p);
	sim_run(p.sim, 2);
	assert_int_equal(sim_log_count(p.slave, "SLAVE to GRAND_MASTER"), 1);
	expect_recovery(&p);
}

static void two_slaves_do_not_keep_each_other_alive(void **state)
{
	struct pair p;
	struct msg m;

	(void)state;
	settle(&p, PORTS, PORTS);
	m = p.down[MSG_ANNOUNCE];
	m.source = sim_port(p.slave, 0)->identity;
	m.announce.grandmaster = STRANGER;
	m.announce.priority1 = 1;
	announce_thrice(&p, p.master, m);
	sim_run(p.sim, 30);
	assert_true(port_state_is_master(sim_port(p.master, 0)->state));
	expect_recovery(&p);
}

static void ignore_source_id_survives_a_stray_sync(void **state)
{
	struct pair p;
	struct msg m;

	(void)state;
	settle(&p, PORTS, "ignore_source_id 1\n" PORTS);
	m = p.down[MSG_SYNC];
	m.source.clock = STRANGER;
	m.flags = 0;
	m.timestamp = sim_read_clock(p.master, 0);
	sim_inject_msg(p.slave, 0, &m);
	expect_recovery(&p);
}

static void a_round_from_the_far_future_is_soon_forgotten(void **state)
{
	struct pair p;
	struct msg m;

	(void)state;
	settle(&p, PORTS, PORTS);
	m = p.up[MSG_MEAS];
	m.meas.round += 1000000;
	sim_inject_msg(p.master, 1, &m);
	expect_recovery(&p);
}

static void a_grant_for_a_century_is_renewed_all_the_same(void **state)
{
	static const uint8_t grant[] = {
		0, 5, 0, 8, 0, 0, 0xff, 0, 0, 0, 0, 1
	};
	uint8_t bytes[MSG_MAX_LENGTH];
	struct pair p;
	struct msg m;

	(void)state;
	settle(&p, "unicast_listen 1\ninhibit_multicast_service 1\n" PORTS,
	       "slaveOnly 1\nunicast_req_duration 20\n"
	       "[unicast_master_table]\ntable_id 1\nUDPv4 10.0.0.1\n"
	       "[a]\nunicast_master_table 1\n[b]\nptpsec_redundant 1\n");
	sim_run(p.sim, 0.5);
	m = p.down[MSG_SIGNALING];
	m.tlvs = grant;
	m.tlvs_length = sizeof(grant);
	sim_inject(p.slave, 0, bytes, msg_encode(&m, bytes, sizeof(bytes)),
		   &sim_interface(p.master, 0)->address);
	expect_recovery(&p);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_stand_in_does_not_keep_a_vanished_master),
		cmocka_unit_test(
			meas_does_not_keep_a_vanished_port_of_the_master),
		cmocka_unit_test(an_announce_outweighs_an_earlier_meas_fup),
		cmocka_unit_test(two_slaves_do_not_keep_each_other_alive),
		cmocka_unit_test(ignore_source_id_survives_a_stray_sync),
		cmocka_unit_test(a_round_from_the_far_future_is_soon_forgotten),
		cmocka_unit_test(a_grant_for_a_century_is_renewed_all_the_same),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
