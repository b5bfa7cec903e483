/* Packets that do not belong, singly and in floods. */
#include <string.h>

#include "tests/unit/fault_rig.h"

#define LOG_BURST 5 /* Lines of one kind; then one in 10 s. */
#define FOREIGN_MASTERS 32
#define SLAVE_PATHS 32768
#define UNICAST_CLIENTS 1024

static const enum msg_type all_types[] = {
	MSG_SYNC,     MSG_DELAY_REQ, MSG_PDELAY_REQ, MSG_PDELAY_RESP,
	MSG_MEAS,     MSG_FOLLOW_UP, MSG_DELAY_RESP, MSG_PDELAY_RESP_FOLLOW_UP,
	MSG_ANNOUNCE, MSG_SIGNALING, MSG_MANAGEMENT, MSG_MEAS_FUP,
};

static uint64_t dropped(struct sim_node *n, int port, enum drop_counter reason)
{
	return sim_port(n, port)->dropped[reason];
}

static void inject_from(struct sim_node *n, int port, const struct msg *m,
			unsigned int stranger)
{
	struct address source = { TRANSPORT_UDP4,
				  4,
				  { 10, 200, stranger >> 8, stranger & 0xff } };
	uint8_t bytes[MSG_MAX_LENGTH];

	sim_inject(n, port, bytes, msg_encode(m, bytes, sizeof(bytes)),
		   &source);
}

static void assert_no_port_changed_state(struct fault_rig *r)
{
	for (enum side side = 0; side < SIDES; side++) {
		assert_never_logged(fault_rig_node(r, side), "FAULTY");
		assert_never_logged(fault_rig_node(r, side), "LISTENING");
	}
	assert_never_logged(r->slave, "SLAVE to");
	assert_never_logged(r->slave, "SECURE to");
}

static void send_strays(struct sim_node *n, int port, unsigned int round)
{
	for (size_t i = 0; i < ARRAY_SIZE(all_types); i++) {
		struct msg m = stranger_message(all_types[i], round, round);

		m.peer = sim_port(n, port)->identity;
		m.flags = round % 2 ? FLAG_TWO_STEP : FLAG_UNICAST;
		m.meas.flags = round % 4;
		m.correction = round % 2 ? INT64_MAX : INT64_MIN;
		m.log_interval = (int8_t)round;
		sim_inject_msg(n, port, &m);
	}
}

static void no_stray_message_disturbs_a_port_or_floods_the_log(void **state)
{
	struct fault_rig r = fault_rig_settled(*state);

	for (unsigned int round = 0; round < 256; round++) {
		for (int i = 0; i < SIDES * PATHS; i++)
			send_strays(fault_rig_node(&r, i / PATHS), i % PATHS,
				    round + 1000);
		sim_run(r.sim, 0.0391);
		assert_true(sim_peak_error(r.slave, r.master, 0) < LOCKED);
	}
	assert_no_port_changed_state(&r);
	/* Of 6,144 messages each: a few kinds of complaint on two ports. */
	assert_on(r.master, sim_log_count(r.master, "port ") <= 60);
	assert_on(r.slave, sim_log_count(r.slave, "port ") <= 60);
	fault_rig_finish(&r);
}

static void every_truncated_message_is_counted_and_dropped(void **state)
{
	struct fault_rig r = fault_rig_settled("");
	uint64_t count = 0;

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(all_types); i++) {
		struct msg m = stranger_message(all_types[i], 1, 0);
		uint8_t bytes[MSG_MAX_LENGTH];
		size_t whole = msg_encode(&m, bytes, sizeof(bytes));

		for (size_t length = 0; length < whole; length++, count++)
			sim_inject(r.slave, 0, bytes, length, NULL);
	}
	sim_run(r.sim, 1);
	assert_true(count >= ARRAY_SIZE(all_types) * 44);
	assert_int_equal(dropped(r.slave, 0, DROP_MALFORMED), count);
	assert_int_equal(sim_log_count(r.slave, "bad message"), LOG_BURST);
	assert_no_port_changed_state(&r);
	fault_rig_finish(&r);
}

/* 802.1AS's request for other intervals, which is meant for a link's peer. */
static void a_stray_interval_request_silences_nobody(void **state)
{
	uint8_t interval = *(const int *)*state;
	const uint8_t request[] = { 0,	      3, 0, 12, 0x00,	  0x80,
				    0xc2,     0, 0, 2,	interval, interval,
				    interval, 0, 0, 0 };
	struct fault_rig r = fault_rig_settled("");
	struct msg m = stranger_message(MSG_SIGNALING, 1, 0);
	uint64_t announces = sim_counters(r.master)->sent[MSG_ANNOUNCE];

	m.tlvs = request;
	m.tlvs_length = sizeof(request);
	sim_inject_msg(r.master, 0, &m);
	sim_inject_msg(r.slave, 0, &m);
	sim_run(r.sim, 20);
	assert_no_port_changed_state(&r);
	assert_in_range(sim_counters(r.master)->sent[MSG_ANNOUNCE] - announces,
			9, 11);
	assert_int_equal(sim_port(r.slave, 0)->log_announce_interval, 1);
	fault_rig_finish(&r);
}

struct offer {
	uint8_t priority1;
	int8_t log_interval;
	int repeats; /* The third Announce qualifies a master. */
};

static void announce_strangers(struct sim_node *n, unsigned int first,
			       unsigned int count, struct offer offer)
{
	for (unsigned int i = first; i < first + count; i++) {
		for (int k = 0; k < offer.repeats; k++) {
			struct msg m = stranger_message(MSG_ANNOUNCE, i, k);

			m.announce.priority1 = offer.priority1;
			m.log_interval = offer.log_interval;
			sim_inject_msg(n, 0, &m);
		}
	}
}

static void the_table_of_masters_keeps_its_cap(void **state)
{
	struct fault_rig r = fault_rig_settled("");

	(void)state;
	announce_strangers(r.slave, 0, 1000, (struct offer){ 200, 1, 1 });
	sim_run(r.sim, 0.01);
	assert_int_equal(dropped(r.slave, 0, DROP_OVERLOAD),
			 1000 - (FOREIGN_MASTERS - 1));
	assert_int_equal(sim_log_count(r.slave, "new foreign"), LOG_BURST);
	fault_rig_finish(&r);
}

static void new_masters_push_out_neither_ours_nor_its_standby(void **state)
{
	struct sim *s = sim_create(1);
	struct sim_node *master =
		sim_add_node(s, "[global]\npriority1 100\n[a]\n");
	struct sim_node *standby =
		sim_add_node(s, "[global]\nserverOnly 1\n[a]\n");
	struct sim_node *slave =
		sim_add_node(s, "[global]\nslaveOnly 1\n[a]\n");

	sim_attach(sim_connect(master, 0, slave, 0), standby, 0);
	sim_run(s, 40);
	sim_log_clear(slave);
	for (unsigned int second = 0; second < 30; second++) {
		announce_strangers(slave, 200 * second, 200,
				   *(const struct offer *)*state);
		sim_run(s, 1);
		if (second == 15) {
			assert_never_logged(slave, "selected");
			sim_kill(master);
		}
	}
	assert_never_logged(slave, "selected local clock");
	assert_int_equal(sim_data_sets(slave)->parent.grandmaster,
			 sim_data_sets(standby)->own.identity);
	sim_destroy(s);
}

static void masters_that_spoke_once_do_not_keep_a_real_one_out(void **state)
{
	struct fault_rig r = fault_rig_create("");

	(void)state;
	sim_run(r.sim, 1);
	/* The best there can be, and each due again in 48 days. */
	announce_strangers(r.slave, 0, 100, (struct offer){ 0, 22, 1 });
	sim_run(r.sim, 150);
	fault_rig_finish(&r);
}

static void ask_for_meas(struct sim_node *master, unsigned int stranger)
{
	struct msg m = stranger_message(MSG_MEAS, stranger, 0);

	m.peer = sim_port(master, 1)->identity;
	m.meas.path = 1;
	m.meas.flags = MEAS_AT_ONCE;
	inject_from(master, 1, &m, stranger);
	m.type = MSG_MEAS_FUP;
	inject_from(master, 1, &m, stranger);
}

static void new_slaves_fill_the_table_and_push_out_none(void **state)
{
	struct fault_rig r = fault_rig_settled("");
	uint64_t lost = sim_path_status(r.slave, 1).rounds_lost;

	sim_card(r.master, 1)->waits_for_arp = *(const bool *)*state;
	/* More each millisecond than the card can stamp. */
	for (unsigned int i = 0; i < SLAVE_PATHS + 2000; i++) {
		ask_for_meas(r.master, i);
		if (i % 32 == 0)
			sim_run(r.sim, 0.001);
	}
	sim_run(r.sim, 1);
	assert_int_equal(sim_status(r.master).slaves_served, SLAVE_PATHS);
	assert_int_equal(sim_log_count(r.master, "table of slaves is full"),
			 LOG_BURST);
	sim_run(r.sim, 10);
	assert_int_equal(sim_status(r.master).slaves_served, 1);
	assert_int_equal(sim_path_status(r.slave, 1).rounds_lost, lost);
	assert_no_port_changed_state(&r);
	fault_rig_finish(&r);
}

static struct fault_rig with_unicast(void)
{
	return fault_rig_of(
		1, "unicast_listen 1\ninhibit_multicast_service 1",
		"unicast_req_duration 10\n[unicast_master_table]\ntable_id 1\n"
		"UDPv4 10.0.0.1\n[a]\nunicast_master_table 1");
}

static void ask_for_sync(struct sim_node *master, unsigned int strangers)
{
	/* Four a second, for an hour. */
	static const uint8_t request[] = { 0,	 4, 0, 6,    0x00,
					   0xfe, 0, 0, 0x0e, 0x10 };

	for (unsigned int i = 0; i < strangers; i++) {
		struct msg m = stranger_message(MSG_SIGNALING, i, 0);

		m.tlvs = request;
		m.tlvs_length = sizeof(request);
		inject_from(master, 0, &m, i);
	}
}

static void new_unicast_clients_fill_the_table_and_push_out_none(void **state)
{
	struct fault_rig r = with_unicast();

	fault_rig_settle(&r);
	sim_card(r.master, 0)->waits_for_arp = *(const bool *)*state;
	ask_for_sync(r.master, 3000);
	sim_run(r.sim, 0.001);
	assert_int_equal(dropped(r.master, 0, DROP_OVERLOAD),
			 3000 - (UNICAST_CLIENTS - 1));
	assert_int_equal(sim_log_count(r.master, "denied unicast"), LOG_BURST);
	assert_true(sim_peak_error(r.slave, r.master, 10) < LOCKED);
	assert_no_port_changed_state(&r);
	fault_rig_finish(&r);
}

static void clients_that_have_gone_leave_room_for_a_new_one(void **state)
{
	struct fault_rig r = with_unicast();

	(void)state;
	sim_card(r.master, 0)->waits_for_arp = true;
	sim_stop(r.slave);
	sim_run(r.sim, 10);
	ask_for_sync(r.master, 500);
	sim_run(r.sim, 10);
	assert_true(sim_start(r.slave));
	sim_run(r.sim, 90);
	assert_never_logged(r.slave, "SECURE to");
	fault_rig_finish(&r);
}

static void peer_delay_requests_do_not_crowd_out_sync(void **state)
{
	struct fault_rig r = fault_rig_settled("delay_mechanism P2P");
	const uint64_t *sent = sim_counters(r.master)->sent;
	uint64_t follow_ups = sent[MSG_FOLLOW_UP];
	struct msg m = stranger_message(MSG_PDELAY_REQ, 1, 0);

	(void)state;
	/* Twice as many as the card can stamp, for 4 s. */
	sim_card(r.master, 0)->stamp_latency = 1e6;
	for (; m.sequence < 8000; m.sequence++) {
		sim_inject_msg(r.master, 0, &m);
		sim_run(r.sim, 0.0005);
	}
	assert_true(dropped(r.master, 0, DROP_OVERLOAD) > 3000);
	assert_int_equal(sent[MSG_FOLLOW_UP] - follow_ups, 4);
	assert_no_port_changed_state(&r);
	fault_rig_finish(&r);
}

#define STRAYS(options)                                                        \
	TEST_WITH(no_stray_message_disturbs_a_port_or_floods_the_log, options, \
		  (char[]){ options })
#define MASTERS(label, ...)                                                 \
	TEST_WITH(new_masters_push_out_neither_ours_nor_its_standby, label, \
		  (&(struct offer){ __VA_ARGS__ }))
#define FROM_ANY_ADDRESS(f)                          \
	TEST_WITH(f, "reachable", &(bool){ false }), \
		TEST_WITH(f, "deaf to ARP", &(bool){ true })

int main(void)
{
	const struct CMUnitTest tests[] = {
		STRAYS("delay_mechanism E2E"),
		STRAYS("delay_mechanism P2P"),
		STRAYS("hybrid_e2e 1"),
		cmocka_unit_test(
			every_truncated_message_is_counted_and_dropped),
		TEST_WITH(a_stray_interval_request_silences_nobody, "stop",
			  &(int){ 127 }),
		TEST_WITH(a_stray_interval_request_silences_nobody, "slower",
			  &(int){ 20 }),
		TEST_WITH(a_stray_interval_request_silences_nobody, "faster",
			  &(int){ -7 }),
		cmocka_unit_test(the_table_of_masters_keeps_its_cap),
		MASTERS("better, heard once", 0, 1, 1),
		MASTERS("worse, qualified", 200, 1, 3),
		cmocka_unit_test(
			masters_that_spoke_once_do_not_keep_a_real_one_out),
		FROM_ANY_ADDRESS(new_slaves_fill_the_table_and_push_out_none),
		FROM_ANY_ADDRESS(
			new_unicast_clients_fill_the_table_and_push_out_none),
		cmocka_unit_test(
			clients_that_have_gone_leave_room_for_a_new_one),
		cmocka_unit_test(peer_delay_requests_do_not_crowd_out_sync),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
