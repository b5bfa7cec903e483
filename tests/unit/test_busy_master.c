/* A master whose card has fewer TX timestamps to give than slaves ask for. */
#include "tests/unit/transcript.h"
#include "tools/sim/sim.h"

#define REDUNDANT_PORT 1
#define REGULAR 1
#define FIRST_STRANGER 100
#define STRANGERS 200

static struct rig {
	struct sim *sim;
	struct sim_node *master;
	struct sim_card *card;
	uint32_t round;
	double asked_at;
	int answers;
	double last_answer; /* Since asked_at, like the next. */
	double regulars_answer;
} rig;

static void note_answer(void *unused, const struct sim_packet *p)
{
	(void)unused;
	if (p->msg->type != MSG_MEAS_FUP || p->msg->meas.round != rig.round)
		return;
	rig.answers++;
	rig.last_answer = p->time - rig.asked_at;
	if (p->msg->peer.clock == REGULAR)
		rig.regulars_answer = rig.last_answer;
}

static void ask(clock_id slave, uint8_t host)
{
	static const enum msg_type types[] = { MSG_MEAS, MSG_MEAS_FUP };
	const struct address from = { TRANSPORT_UDP4, 4, { 10, 1, 1, host } };
	uint8_t bytes[MSG_MAX_LENGTH];
	struct msg m = {
		.source = { slave, 2 },
		.peer = { sim_data_sets(rig.master)->own.identity,
			  ANY_PORT_NUMBER },
		.meas = { MEAS_VERSION, MEAS_AT_ONCE, .path = 1,
			  .round = rig.round },
	};

	for (size_t i = 0; i < ARRAY_SIZE(types); i++) {
		m.type = types[i];
		sim_inject(rig.master, REDUNDANT_PORT, bytes,
			   msg_encode(&m, bytes, sizeof(bytes)), &from);
	}
}

/* The strangers ask first, from @their_host, and then the regular slave. */
static void play_round(int strangers, uint8_t their_host)
{
	rig.round++;
	rig.answers = 0;
	rig.regulars_answer = 1;
	rig.asked_at = sim_time(rig.sim);
	for (int i = 0; i < strangers; i++)
		ask(FIRST_STRANGER + i, their_host);
	ask(REGULAR, 1);
	sim_run(rig.sim, 1);
}

static int set_up(void **state)
{
	(void)state;
	rig = (struct rig){ .sim = sim_create(1) };
	rig.master = sim_add_node(rig.sim, "[a]\n[b]\nptpsec_redundant 1\n");
	rig.card = sim_card(rig.master, REDUNDANT_PORT);
	rig.card->send_latency = 0;
	rig.card->stamp_latency = NS_PER_MS;
	sim_tap_departures(rig.sim, note_answer, NULL);
	sim_run(rig.sim, 10);
	play_round(0, 0);
	play_round(0, 0);
	return 0;
}

static int tear_down(void **state)
{
	(void)state;
	sim_destroy(rig.sim);
	return 0;
}

/* It waits for the one stamp in flight, and for its own. */
static void expect_the_regular_to_go_first(uint8_t strangers_host)
{
	play_round(STRANGERS, strangers_host);
	assert_float_equal(rig.regulars_answer, 0.002, 0.0005);
	assert_int_equal(rig.answers, STRANGERS + 1);
	assert_int_equal(sim_counters(rig.master)->stamps_skipped, 0);
}

static void newcomers_do_not_hold_up_a_served_slave(void **state)
{
	(void)state;
	expect_the_regular_to_go_first(2);
	expect_the_regular_to_go_first(2);
	play_round(STRANGERS, 2);
	assert_float_equal(rig.regulars_answer, 0.201, 0.005);
}

static void answers_that_never_leave_earn_no_place(void **state)
{
	(void)state;
	rig.card->tx_stamp_loss = 1;
	for (int i = 0; i < 3; i++)
		play_round(STRANGERS, 2);
	rig.card->tx_stamp_loss = 0;
	expect_the_regular_to_go_first(2);
}

static void a_place_does_not_move_to_another_address(void **state)
{
	(void)state;
	for (int i = 0; i < 3; i++)
		play_round(STRANGERS, 2);
	expect_the_regular_to_go_first(3);
}

static void an_overloaded_card_answers_in_time_or_not_at_all(void **state)
{
	const int in_half_a_second = 63;

	(void)state;
	for (int i = 0; i < 3; i++)
		play_round(STRANGERS, 2);
	rig.card->stamp_latency = 8 * NS_PER_MS;
	for (int i = 0; i < 3; i++) {
		play_round(STRANGERS, 2);
		assert_int_equal(rig.answers, in_half_a_second);
		assert_float_equal(rig.last_answer, 0.504, 0.002);
	}
	assert_int_equal(
		sim_port(rig.master, REDUNDANT_PORT)->dropped[DROP_OVERLOAD],
		3 * (STRANGERS + 1 - in_half_a_second));
	assert_non_null(sim_log_find(rig.master, "timestamps come too slowly"));
}

#define TEST(function) \
	cmocka_unit_test_setup_teardown(function, set_up, tear_down)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(newcomers_do_not_hold_up_a_served_slave),
		TEST(answers_that_never_leave_earn_no_place),
		TEST(a_place_does_not_move_to_another_address),
		TEST(an_overloaded_card_answers_in_time_or_not_at_all),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
