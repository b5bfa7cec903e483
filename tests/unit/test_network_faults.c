/* Networks and peers that are set up wrongly, or that hold packets back. */
#include <string.h>

#include "tests/unit/fault_rig.h"

static void a_master_that_returns_in_any_phase_is_followed(void **state)
{
	struct fault_rig r = fault_rig_settled("");

	(void)state;
	for (int i = 0; i < 16; i++) {
		sim_kill(r.master);
		sim_run(r.sim, 20 + i / 16.0);
		assert_true(sim_start(r.master));
		sim_run(r.sim, 30);
		assert_on(r.slave, sim_status(r.slave).state == PTPSEC_SECURE);
	}
	fault_rig_finish(&r);
}

static void a_follow_up_that_comes_late_is_no_jump_of_the_clock(void **state)
{
	struct fault_rig r = fault_rig_settled(*state);

	for (int tenths = 1; tenths <= 25; tenths++) {
		sim_delay(r.links[0], .types = SIM_TYPE(MSG_FOLLOW_UP),
			  .delay = tenths * 100e6,
			  .until = sim_time(r.sim) + 1);
		assert_true(sim_peak_error(r.slave, r.master, 6) < LOCKED);
	}
	assert_never_logged(r.slave, "clockcheck");
	assert_never_logged(r.slave, "SLAVE to");
	fault_rig_finish(&r);
}

static void a_late_sync_that_is_alone_in_its_round_moves_nothing(void **state)
{
	struct fault_rig r = fault_rig_create("");
	const uint64_t *sent = sim_counters(r.master)->sent;
	double sync;

	(void)state;
	sim_crystal(r.slave, 0)->frequency = -50e3;
	fault_rig_settle(&r);
	for (uint64_t before = sent[MSG_SYNC]; sent[MSG_SYNC] == before;)
		sim_run(r.sim, 0.01);
	/* The slave has a round of its own before this Follow_Up comes. */
	sync = sim_time(r.sim) + 1;
	sim_delay(r.links[0], .types = SIM_TYPE(MSG_FOLLOW_UP), .delay = 800e6,
		  .from = sync - 0.1, .until = sync + 0.1);
	for (int path = 0; path < PATHS; path++)
		sim_drop(r.links[path], .direction = SIM_UP, .from = sync + 0.7,
			 .until = sync + 0.9);
	assert_on(r.slave, sim_peak_error(r.slave, r.master, 10) < LOCKED);
	fault_rig_finish(&r);
}

static void dropped_delay_requests_draw_one_warning(void **state)
{
	struct fault_rig r = fault_rig_create("");
	struct sim_node *plain =
		sim_add_node(r.sim, "[global]\nslaveOnly 1\n[a]\n");

	(void)state;
	sim_attach(r.links[0], plain, 0);
	sim_drop(r.links[0], .types = SIM_TYPE(MSG_DELAY_REQ), .until = 300);
	sim_run(r.sim, 380);
	assert_int_equal(sim_log_count(plain, "go unanswered"), 1);
	assert_int_equal(sim_log_count(r.slave, "go unanswered"), 1);
	assert_true(sim_peak_error(plain, r.master, 5) < LOCKED);
	fault_rig_finish(&r);
}

struct mismatch {
	const char *master_option;
	const char *heard;
};

static void a_slave_without_a_master_says_what_it_hears(void **state)
{
	const struct mismatch *row = *state;
	struct fault_rig r = fault_rig_of(1, row->master_option, "");
	const uint64_t *sent = sim_counters(r.master)->sent;

	sim_run(r.sim, 300.5);
	assert_int_equal(sim_port(r.slave, 0)->dropped[DROP_OTHER_DOMAIN],
			 sent[MSG_ANNOUNCE] + sent[MSG_SYNC] +
				 sent[MSG_FOLLOW_UP]);
	assert_int_equal(sim_port(r.slave, 0)->state, PORT_LISTENING);
	assert_in_range(sim_log_count(r.slave, row->heard), 1, 5 + 30);
	sim_destroy(r.sim);
}

static void a_slave_that_hears_only_version_1_says_so(void **state)
{
	static const uint8_t sync[124] = { 0x00, 0x01, 0x00, 0x01,
					   '_',	 'D',  'F',  'L' };
	struct fault_rig r = fault_rig_create("");

	(void)state;
	sim_stop(r.master);
	for (int i = 0; i < 20; i++) {
		sim_run(r.sim, 1);
		sim_inject(r.slave, 0, sync, sizeof(sync), NULL);
	}
	assert_logged(r.slave, "of another PTP version");
	sim_destroy(r.sim);
}

/* Hands the slave a copy of each general message, padded, as its only one. */
static double pad(void *unused, const struct sim_packet *p)
{
	uint8_t padded[MSG_MAX_LENGTH];

	(void)unused;
	if (p->direction != SIM_DOWN || msg_is_event(p->msg->type))
		return 0;
	memset(padded, 0xa5, sizeof(padded));
	memcpy(padded, p->bytes, p->length);
	sim_inject(p->to, p->to_port, padded, MAX(p->length + 2, 70),
		   &sim_interface(p->from, p->from_port)->address);
	return SIM_DROP;
}

static void padding_after_message_length_is_ignored(void **state)
{
	struct fault_rig r = fault_rig_create("");

	(void)state;
	for (int path = 0; path < PATHS; path++)
		sim_set_attacker(r.links[path], pad, NULL);
	fault_rig_settle(&r);
	assert_int_equal(sim_port(r.slave, 0)->dropped[DROP_MALFORMED], 0);
	fault_rig_finish(&r);
}

/* As when ARP has named the wrong card: Meas arrives on the master's port 0. */
static double misdeliver(void *unused, const struct sim_packet *p)
{
	(void)unused;
	if (p->direction != SIM_UP)
		return 0;
	sim_inject(p->to, 0, p->bytes, p->length,
		   &sim_interface(p->from, 0)->address);
	return SIM_DROP;
}

static void meas_that_takes_the_primary_path_is_not_used(void **state)
{
	struct fault_rig r = fault_rig_settled("");

	(void)state;
	sim_set_attacker(r.links[1], misdeliver, NULL);
	assert_true(sim_peak_error(r.slave, r.master, 20) < LOCKED);
	assert_int_equal(sim_status(r.slave).state, PTPSEC_DEGRADED);
	assert_in_range(sim_port(r.slave, 0)->dropped[DROP_WRONG_PATH], 2 * 19,
			2 * 21);
	assert_logged(r.slave, "set arp_ignore to 1 and rp_filter to 2");
	sim_set_attacker(r.links[1], NULL, NULL);
	sim_run(r.sim, 20);
	fault_rig_finish(&r);
}

#define HEARS(option, heard)                                           \
	TEST_WITH(a_slave_without_a_master_says_what_it_hears, option, \
		  (&(struct mismatch){ option, "the last with " heard }))

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST_WITH(a_follow_up_that_comes_late_is_no_jump_of_the_clock,
			  "mitigate", (char[]){ "" }),
		TEST_WITH(a_follow_up_that_comes_late_is_no_jump_of_the_clock,
			  "detect", (char[]){ "ptpsec_mode detect" }),
		cmocka_unit_test(
			a_late_sync_that_is_alone_in_its_round_moves_nothing),
		cmocka_unit_test(
			a_master_that_returns_in_any_phase_is_followed),
		cmocka_unit_test(dropped_delay_requests_draw_one_warning),
		HEARS("domainNumber 24",
		      "domainNumber 24 and transportSpecific 0"),
		HEARS("transportSpecific 1",
		      "domainNumber 0 and transportSpecific 1"),
		cmocka_unit_test(a_slave_that_hears_only_version_1_says_so),
		cmocka_unit_test(padding_after_message_length_is_ignored),
		cmocka_unit_test(meas_that_takes_the_primary_path_is_not_used),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
