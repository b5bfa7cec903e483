/* A port's way into and out of FAULTY. */
#include <errno.h>
#include <math.h>
#include <string.h>

#include "tests/unit/fault_rig.h"

#define SPARE_CARD 2

static enum port_state state_of(struct sim_node *n, int port)
{
	return sim_port(n, port)->state;
}

/* To 1/16 s. */
static double seconds_until(struct sim *s, struct sim_node *n, bool faulty)
{
	double start = sim_time(s);

	while ((state_of(n, 0) == PORT_FAULTY) != faulty) {
		assert_on(n, sim_time(s) - start < 100);
		sim_run(s, 0.0625);
	}
	return sim_time(s) - start;
}

static bool answers_management(struct sim_node *n)
{
	static const uint8_t get_default_data_set[] = { 0, 1, 0, 2, 0x20, 0 };
	struct msg get = stranger_message(MSG_MANAGEMENT, 1, 0);
	struct sim_datagram answer;

	get.tlvs = get_default_data_set;
	get.tlvs_length = sizeof(get_default_data_set);
	sim_inject_local(n, LOCAL_READ_ONLY, answer.bytes,
			 msg_encode(&get, answer.bytes, sizeof(answer.bytes)));
	return sim_take_local(n, &answer);
}

struct timed_option {
	const char *option;
	double value;
};

static void a_driver_without_tx_stamps_faults_only_its_port(void **state)
{
	const struct timed_option *row = *state;
	struct fault_rig r = fault_rig_settled(row->option);

	sim_card(r.master, 0)->tx_stamp_loss = 1;
	assert_in_range(seconds_until(r.sim, r.master, true), 3, 4);
	assert_logged(r.master, "timed out while polling for tx timestamp");
	assert_logged(r.master, "increasing tx_timestamp_timeout");
	assert_logged(r.master, "port 1 (a): send sync failed");
	assert_logged(r.master, "port 1 (a): MASTER to FAULTY on "
				"FAULT_DETECTED (FT_UNSPECIFIED)");
	assert_true(answers_management(r.master));
	assert_int_equal(state_of(r.master, 1), PORT_PASSIVE);

	assert_true(fabs(seconds_until(r.sim, r.master, false) - row->value) <
		    0.1);
	sim_card(r.master, 0)->tx_stamp_loss = 0;
	assert_true(sim_peak_error(r.slave, r.master, 30) < LOCKED);
	assert_never_logged(r.slave, "HOLDOVER");
	fault_rig_finish(&r);
}

static void a_master_that_is_deaf_to_arp_faults_no_slave(void **state)
{
	struct fault_rig r = fault_rig_settled("hybrid_e2e 1");
	struct msg m = stranger_message(MSG_ANNOUNCE, 1, 0);

	(void)state;
	sim_card(r.slave, 0)->waits_for_arp = true;
	m.announce.priority1 = 0;
	for (; m.sequence < 60; m.sequence++) {
		sim_inject_msg(r.slave, 0, &m);
		sim_run(r.sim, 1);
	}
	assert_never_logged(r.slave, "FAULTY");
	assert_on(r.slave,
		  sim_data_sets(r.slave)->parent.grandmaster == m.source.clock);
	assert_true(sim_port(r.slave, 0)->dropped[DROP_NO_TX_TIMESTAMP] > 20);
	sim_run(r.sim, 60);
	assert_on(r.slave, state_of(r.slave, 0) == PORT_SLAVE);
	assert_true(sim_peak_error(r.slave, r.master, 10) < LOCKED);
	sim_destroy(r.sim);
}

static void a_hybrid_slave_without_tx_stamps_is_faulted(void **state)
{
	struct fault_rig r = fault_rig_settled("hybrid_e2e 1");

	(void)state;
	sim_card(r.slave, 0)->tx_stamp_loss = 1;
	seconds_until(r.sim, r.slave, true);
	/* Three to the master, and four to the group. */
	assert_int_equal(sim_port(r.slave, 0)->dropped[DROP_NO_TX_TIMESTAMP],
			 3 + 4);
	assert_logged(r.slave, "port 1 (a): send delay request failed");
	sim_card(r.slave, 0)->tx_stamp_loss = 0;
	sim_run(r.sim, 60);
	fault_rig_finish(&r);
}

static void asap_clears_a_fault_without_a_pause(void **state)
{
	struct fault_rig r = fault_rig_settled("fault_reset_interval ASAP");

	(void)state;
	sim_card(r.slave, 0)->lose_stamps = 4;
	sim_run(r.sim, 10);
	assert_logged(r.slave, "port 1 (a): clearing fault immediately");
	assert_never_logged(r.slave, "to FAULTY");
	fault_rig_finish(&r);
}

static void a_fault_that_keeps_coming_back_makes_nothing_spin(void **state)
{
	struct fault_rig r = fault_rig_of(1, *state, "");
	struct sim_card *card = sim_card(r.master, 0);
	int *const errors[] = { &card->send_error, &card->open_error,
				&card->describe_error };

	fault_rig_settle(&r);
	for (size_t i = 0; i < ARRAY_SIZE(errors); i++) {
		uint64_t before = sim_counters(r.master)->wakeups;

		*errors[i] = ENODEV;
		sim_run(r.sim, 10);
		assert_in_range(sim_counters(r.master)->wakeups - before, 1,
				10 * 50);
	}
	card->send_error = card->open_error = card->describe_error = 0;
	sim_run(r.sim, 30);
	fault_rig_finish(&r);
}

static void a_full_send_buffer_loses_packets_and_not_the_port(void **state)
{
	struct fault_rig r = fault_rig_settled("");

	(void)state;
	sim_card(r.master, 0)->send_error = ENOBUFS;
	sim_run(r.sim, 30);
	assert_in_range(sim_log_count(r.master, "could not send"), 1, 5 + 3);
	assert_never_logged(r.master, "FAULTY");
	sim_card(r.master, 0)->send_error = 0;
	sim_run(r.sim, 20);
	fault_rig_finish(&r);
}

static void tx_timestamp_timeout_is_how_long_a_stamp_may_take(void **state)
{
	const struct timed_option *row = *state;
	struct fault_rig r = fault_rig_settled(row->option);
	const uint64_t *dropped = sim_port(r.master, 0)->dropped;
	struct sim_card *card = sim_card(r.master, 0);

	for (int late = 0; late <= 1; late++) {
		card->delay_stamps = 1;
		card->lateness = row->value * (late ? 1.1e9 : 0.9e9);
		sim_run(r.sim, 3);
		assert_int_equal(dropped[DROP_NO_TX_TIMESTAMP], late);
	}
	fault_rig_finish(&r);
}

static void a_link_that_is_down_at_boot_is_waited_for(void **state)
{
	struct fault_rig r = fault_rig_create("");
	int path = *(const int *)*state;

	sim_set_link(r.links[path], false);
	sim_run(r.sim, 60);
	assert_int_equal(state_of(r.slave, path), PORT_FAULTY);
	assert_int_equal(sim_log_count(r.slave, "waiting for the link"), 1);
	assert_never_logged(r.slave, "priority1");
	sim_set_link(r.links[path], true);
	sim_run(r.sim, 85);
	fault_rig_finish(&r);
}

static void an_interface_that_is_missing_at_boot_is_named(void **state)
{
	struct fault_rig r = fault_rig_create("");

	(void)state;
	sim_card(r.slave, 1)->describe_error = ENODEV;
	assert_false(sim_start(r.slave));
	assert_logged(r.slave, "cannot use interface 'b': No such device");
	sim_destroy(r.sim);
}

static void ordinary_ports_with_different_clocks_need_jbod(void **state)
{
	struct sim *s = sim_create(1);
	struct sim_node *plain = sim_add_node(s, "[a]\n[b]\n");
	struct sim_node *jbod =
		sim_add_node(s, "[global]\nboundary_clock_jbod 1\n[a]\n[b]\n");

	(void)state;
	sim_interface(plain, 1)->clock = sim_interface(jbod, 1)->clock = 1;
	assert_false(sim_start(plain));
	assert_logged(plain, "port 2 (b): PHC device mismatch");
	assert_logged(plain, "boundary_clock_jbod");
	assert_true(sim_start(jbod));
	sim_destroy(s);
}

static void fail_over(struct sim_node *n, int port)
{
	struct interface *bond = sim_interface(n, port);

	strcpy(bond->name, "member2");
	bond->card = bond->clock = SPARE_CARD;
	sim_interface_changed(n, port);
}

static void a_bond_fails_over_with_a_tx_stamp_outstanding(void **state)
{
	int port = *(const int *)*state;
	struct fault_rig r = fault_rig_settled("tx_timestamp_timeout 500");
	struct sim_card *old = sim_card(r.slave, port);
	uint64_t wakeups;

	old->lose_stamps = 1;
	while (old->lose_stamps)
		sim_run(r.sim, 0.1);
	fail_over(r.slave, port);
	wakeups = sim_counters(r.slave)->wakeups;
	sim_run(r.sim, 60);
	assert_true(sim_counters(r.slave)->wakeups - wakeups < 60 * 10);
	assert_int_equal(sim_main_clock(r.slave), port ? 0 : SPARE_CARD);
	assert_string_equal(sim_port(r.slave, port)->interface.name, "member2");
	assert_never_logged(r.slave, "tx timestamp");
	fault_rig_finish(&r);
}

static void a_new_members_clock_that_cannot_be_steered_is_retried(void **state)
{
	struct fault_rig r = fault_rig_settled("");

	(void)state;
	sim_machine(r.slave)->adjust_error = EACCES;
	fail_over(r.slave, 0);
	sim_run(r.sim, 10);
	assert_logged(r.slave, "cannot steer clock 2");
	assert_int_equal(state_of(r.slave, 0), PORT_FAULTY);
	sim_machine(r.slave)->adjust_error = 0;
	sim_run(r.sim, 70);
	assert_int_equal(sim_main_clock(r.slave), SPARE_CARD);
	fault_rig_finish(&r);
}

static void three_p2p_nodes_complain_and_recover_when_one_leaves(void **state)
{
	const struct timed_option *row = *state;
	struct fault_rig r = fault_rig_settled(row->option);
	struct sim_node *third = sim_add_node(
		r.sim, "[global]\ndelay_mechanism P2P\nslaveOnly 1\n"
		       "inhibit_delay_req 1\n[a]\n");

	sim_attach(r.links[0], third, 0);
	seconds_until(r.sim, r.slave, true);
	assert_logged(r.slave, "P2P needs a single peer");
	assert_logged(r.slave, "FAULT_DETECTED (FT_BAD_PEER_NETWORK)");
	sim_stop(third);
	assert_true(fabs(seconds_until(r.sim, r.slave, false) - row->value) <
		    0.1);
	sim_run(r.sim, 40);
	fault_rig_finish(&r);
}

#define TIMED(f, option, value) \
	TEST_WITH(f, #value " s", (&(struct timed_option){ option, value }))
#define ON_EACH_PATH(f)                       \
	TEST_WITH(f, "primary", &(int){ 0 }), \
		TEST_WITH(f, "redundant", &(int){ 1 })
#define RESET(interval)                                                        \
	TEST_WITH(a_fault_that_keeps_coming_back_makes_nothing_spin, interval, \
		  (char[]){ "BMCA noop\nserverOnly 1\n"                        \
			    "fault_reset_interval " interval })
#define P2P "delay_mechanism P2P\n"

int main(void)
{
	const struct CMUnitTest tests[] = {
		TIMED(a_driver_without_tx_stamps_faults_only_its_port, "", 16),
		TIMED(a_driver_without_tx_stamps_faults_only_its_port,
		      "fault_reset_interval 1", 2),
		cmocka_unit_test(a_master_that_is_deaf_to_arp_faults_no_slave),
		cmocka_unit_test(a_hybrid_slave_without_tx_stamps_is_faulted),
		cmocka_unit_test(asap_clears_a_fault_without_a_pause),
		RESET("ASAP"),
		RESET("-20"),
		cmocka_unit_test(
			a_full_send_buffer_loses_packets_and_not_the_port),
		TIMED(tx_timestamp_timeout_is_how_long_a_stamp_may_take, "",
		      0.01),
		TIMED(tx_timestamp_timeout_is_how_long_a_stamp_may_take,
		      "tx_timestamp_timeout 300", 0.3),
		ON_EACH_PATH(a_link_that_is_down_at_boot_is_waited_for),
		cmocka_unit_test(an_interface_that_is_missing_at_boot_is_named),
		cmocka_unit_test(
			ordinary_ports_with_different_clocks_need_jbod),
		ON_EACH_PATH(a_bond_fails_over_with_a_tx_stamp_outstanding),
		cmocka_unit_test(
			a_new_members_clock_that_cannot_be_steered_is_retried),
		TIMED(three_p2p_nodes_complain_and_recover_when_one_leaves, P2P,
		      16),
		TIMED(three_p2p_nodes_complain_and_recover_when_one_leaves,
		      P2P "fault_badpeernet_interval 5", 5),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
