/* The exchange of a round, packet by packet. */
#include "tests/unit/protected_network.h"

#define P2P "delay_mechanism P2P\n"
#define MEAS_TYPES (SIM_TYPE(MSG_MEAS) | SIM_TYPE(MSG_MEAS_FUP))
#define CALM_ERROR 200

/* Settled, and halfway between two rounds. */
static struct protected_network settled(const struct blueprint *b)
{
	struct protected_network n = protected_network_build(b, 1);
	double interval = ldexp(1, b->log_sync_interval);

	protected_network_settle(&n);
	wiretap_record(interval);
	sim_run_until(n.sim, FIRST(MSG_SYNC)->time + 1.5 * interval);
	return n;
}

static size_t meas_bytes(struct sim_node *from)
{
	return wiretap_bytes(
		&(struct sighting_filter){ .types = MEAS_TYPES, .from = from });
}

struct cost {
	struct blueprint blueprint;
	size_t packets; /* In 8 rounds, without Announce and peer delay. */
	size_t delay_reqs;
	size_t waiting; /* Meas that do not ask for an answer at once. */
};

static void costs_so_many_packets(void **state)
{
	const unsigned int types =
		SIM_TYPE(MSG_SYNC) | SIM_TYPE(MSG_FOLLOW_UP) |
		SIM_TYPE(MSG_DELAY_REQ) | SIM_TYPE(MSG_DELAY_RESP) | MEAS_TYPES;
	const struct cost *row = *state;
	struct protected_network n = settled(&row->blueprint);
	size_t waiting = 0;

	wiretap_record(ldexp(8, row->blueprint.log_sync_interval));
	assert_int_equal(
		wiretap_count(&(struct sighting_filter){ .types = types }),
		row->packets);
	assert_int_equal(SEEN(MSG_DELAY_REQ), row->delay_reqs);
	for (size_t i = 0; i < SEEN(MSG_MEAS, n.slave); i++)
		waiting += !(NTH(i, MSG_MEAS, n.slave)->msg.meas.flags &
			     MEAS_AT_ONCE);
	assert_int_equal(waiting, row->waiting);
	assert_in_range(meas_bytes(n.master), 1, meas_bytes(n.slave));
	assert_int_equal(SEEN(MSG_MEAS, .casting = MULTICAST), 0);
	assert_int_equal(SEEN(MSG_ANNOUNCE, .port_number = 2), 0);
	assert_int_equal(SEEN(MSG_PDELAY_REQ, .port_number = 2), 0);
	assert_int_equal(sim_port(n.slave, 1)->state, PORT_PASSIVE);
}

static void the_master_waits_for_meas_and_delay_req(void **state)
{
	(void)state;
	for (int late_path = 0; late_path <= 1; late_path++) {
		struct protected_network n = settled(&(struct blueprint){ 0 });

		sim_delay(n.paths[late_path], SIM_UP, .delay = 5e6);
		wiretap_record(1);
		assert_near(FIRST(MSG_MEAS, n.slave)->time -
				    FIRST(MSG_SYNC)->time,
			    0, 1e-3);
		assert_near(FIRST(MSG_MEAS, n.master)->time -
				    FIRST(MSG_MEAS, n.slave)->time,
			    5e-3, 1e-4);
	}
}

struct loss {
	enum msg_type type;
	size_t answers; /* In 20 s. */
};

static void rounds_go_on_without_a_message_of_p0(void **state)
{
	const struct loss *row = *state;
	struct protected_network n = settled(&(struct blueprint){ 0 });

	sim_drop(n.paths[0], .types = SIM_TYPE(row->type));
	/* Unsteered, this would cost 2000 ns. */
	sim_crystal(n.slave, 0)->drift = 10;
	wiretap_record(20);
	assert_int_equal(SEEN(MSG_MEAS_FUP, n.master), row->answers);
	assert_near(sim_error(n.slave, n.master), 0, CALM_ERROR);
	assert_int_equal(sim_port(n.slave, 0)->state, PORT_SLAVE);
	assert_int_equal(sim_status(n.slave).state, row->type == MSG_ANNOUNCE
							    ? PTPSEC_SECURE
							    : PTPSEC_DEGRADED);
}

/* What is added to the fields of each Meas and Meas_Fup that is altered. */
struct forgery {
	enum sim_direction direction;
	enum drop_counter counter; /* DROP_COUNTERS if none. */
	int nonce, round, source, source_port, peer, path, version;
	bool arrives_on_p0;
	bool is_repeated;
};

static double forge(void *forgery, const struct sim_packet *p)
{
	const struct forgery *f = forgery;
	uint8_t bytes[MSG_MAX_LENGTH];
	struct msg m = *p->msg;

	if (p->direction != f->direction)
		return 0;
	m.meas.nonce += f->nonce;
	m.meas.round += f->round;
	m.meas.path += f->path;
	m.meas.version += f->version;
	m.source.clock += f->source;
	m.source.number += f->source_port;
	m.peer.clock += f->peer;
	for (int copy = 0; copy <= f->is_repeated; copy++)
		sim_inject(p->to, !f->arrives_on_p0, bytes,
			   msg_encode(&m, bytes, sizeof(bytes)),
			   &sim_interface(p->from, 1)->address);
	return SIM_DROP;
}

static void counts_and_drops(void **state)
{
	struct forgery *f = *state;
	struct protected_network n = settled(&(struct blueprint){ 0 });
	struct sim_node *receiver = f->direction == SIM_UP ? n.master : n.slave;
	const struct port_ds *ds = sim_port(receiver, !f->arrives_on_p0);
	const struct port_ds before = *ds;
	uint64_t answered = sim_path_status(n.slave, 1).rounds_answered;
	bool is_usable = f->counter == DROP_COUNTERS || f->is_repeated;

	sim_set_attacker(n.paths[1], forge, f);
	wiretap_record(1);
	for (unsigned int i = 0; i < DROP_COUNTERS; i++)
		assert_int_equal(ds->dropped[i] - before.dropped[i],
				 i == f->counter ? 2 : 0);
	assert_int_equal(sim_path_status(n.slave, 1).rounds_answered - answered,
			 is_usable);
	assert_int_equal(SEEN(MSG_MEAS, n.master),
			 is_usable || f->direction == SIM_DOWN);
	assert_int_equal(!!sim_log_find(receiver, "came by another path"),
			 f->counter == DROP_WRONG_PATH);
}

static void a_meas_without_its_follow_up_is_not_answered(void **state)
{
	struct protected_network n = settled(&(struct blueprint){ 0 });

	(void)state;
	sim_drop(n.paths[1], .direction = SIM_UP,
		 .types = SIM_TYPE(MSG_MEAS_FUP));
	wiretap_record(5);
	assert_int_equal(SEEN(MSG_MEAS, n.slave), 5);
	assert_int_equal(meas_bytes(n.master), 0);
}

static void an_answer_after_its_round_is_not_used(void **state)
{
	struct protected_network n = settled(&(struct blueprint){ 0 });
	uint64_t answered = sim_path_status(n.slave, 1).rounds_answered;

	(void)state;
	sim_delay(n.paths[1], SIM_DOWN, MEAS_TYPES, .delay = 0.9e9);
	assert_near(sim_peak_error(n.slave, n.master, 10), 0, 2 * CALM_ERROR);
	assert_int_equal(sim_path_status(n.slave, 1).rounds_answered, answered);
	assert_int_equal(sim_port(n.slave, 1)->dropped[DROP_STALE], 2 * 9);
	assert_int_equal(sim_status(n.slave).state, PTPSEC_DEGRADED);
}

struct finding_the_master {
	struct blueprint blueprint;
	size_t multicasts;
};

static void finds_the_master(void **state)
{
	const struct finding_the_master *row = *state;
	struct protected_network n =
		protected_network_build(&row->blueprint, 1);

	wiretap_record(50);
	assert_int_equal(SEEN(MSG_MEAS, n.slave, .casting = MULTICAST),
			 row->multicasts);
	assert_int_equal(SEEN(MSG_MEAS_FUP, n.master, .casting = MULTICAST), 0);
	assert_int_equal(sim_status(n.slave).state, PTPSEC_SECURE);
}

static void finds_a_master_that_has_a_new_address(void **state)
{
	struct protected_network n = settled(&(struct blueprint){ 0 });

	(void)state;
	sim_interface(n.master, 1)->address.bytes[1] = 77;
	wiretap_record(10);
	assert_int_equal(SEEN(MSG_MEAS, n.slave, .casting = MULTICAST), 1);
	assert_int_equal(NTH(9, MSG_MEAS, n.slave)->to.bytes[1], 77);
	assert_int_equal(sim_status(n.slave).state, PTPSEC_SECURE);
}

static void a_master_without_ptpsec_is_followed_and_rarely_asked(void **state)
{
	struct blueprint *b = *state;
	struct protected_network n = protected_network_build(b, 1);

	sim_run(n.sim, 60);
	wiretap_record(32);
	assert_near(sim_error(n.slave, n.master), 0, CALM_ERROR);
	assert_int_equal(sim_status(n.slave).state, PTPSEC_DEGRADED);
	assert_int_equal(SEEN(MSG_MEAS, n.slave, 2), 4);
	assert_int_equal(sim_log_count(n.slave, "does not answer Meas"), 1);
}

static void a_slave_without_ptpsec_gets_no_meas(void **state)
{
	struct protected_network n = protected_network_build(
		&(struct blueprint){ .slave = "ptpsec_mode off" }, 1);

	(void)state;
	wiretap_record(60);
	assert_int_equal(meas_bytes(NULL), 0);
	assert_near(sim_error(n.slave, n.master), 0, CALM_ERROR);
}

static void asymmetry_and_latency_settings_apply_to_meas(void **state)
{
	struct protected_network n = protected_network_build(
		&(struct blueprint){ .slave_p1 = "delayAsymmetry -3000\n"
						 "ingressLatency 1000" },
		1);

	(void)state;
	/* With the latency, the way down is 6000 ns shorter than the way up. */
	sim_wire(n.paths[1])->asymmetry = -5000;
	protected_network_settle(&n);
	sim_wire(n.paths[0])->loss = 1;
	assert_near(sim_peak_error(n.slave, n.master, 20), 0, CALM_ERROR);
	assert_near(sim_path_status(n.slave, 1).standing_asymmetry.ns, 0, 100);
}

/* The Sync at each place between two Delay_Reqs. */
static void one_delayed_sync_never_reaches_the_servo(void **state)
{
	(void)state;
	for (int mitigates = 0; mitigates <= 1; mitigates++) {
		struct protected_network n = settled(&(struct blueprint){
			.log_sync_interval = -3,
			.slave = mitigates ? "" : "ptpsec_mode detect" });
		double peak;

		sim_delay(n.paths[0], SIM_DOWN, SIM_TYPE(MSG_SYNC),
			  sim_time(n.sim), .delay = 500e3, .period = 9.0 / 8,
			  .burst = 1.0 / 8);
		peak = sim_peak_error(n.slave, n.master, 9);
		assert_true(mitigates ? peak < 2 * CALM_ERROR : peak > 10e3);
		assert_true(sim_path_status(n.slave, 0).suspect_readings >= 8);
	}
}

static void a_suspect_sync_borrows_delay_reqs_and_pays_them_back(void **state)
{
	struct protected_network n =
		settled(&(struct blueprint){ .log_sync_interval = -3 });

	(void)state;
	sim_delay(n.paths[0], .types = SIM_TYPE(MSG_SYNC), .delay = 500e3);
	/* The first suspect Sync, and three whole rounds. */
	sim_run(n.sim, 4.0 / 8);
	assert_int_equal(sim_status(n.slave).state, PTPSEC_ATTACK);
	sim_end_attacks(n.paths[0]);
	sim_run(n.sim, 30);

	/* Outliers that come at any rate buy no more than the loan. */
	sim_delay(n.paths[0], .types = SIM_TYPE(MSG_SYNC), .delay = 500e3,
		  .chance = 0.1);
	wiretap_record(100);
	assert_in_range(SEEN(MSG_DELAY_REQ), 100, 100 + 3);
}

static void sync_is_taken_again_in_any_phase(void **state)
{
	struct protected_network n = settled(&(struct blueprint){ 0 });

	(void)state;
	/* Rounds on our own timer start 0.51 s after Sync was due. */
	sim_delay(n.paths[0], SIM_DOWN, .types = SIM_TYPE(MSG_SYNC),
		  .delay = 0.6e9);
	assert_near(sim_peak_error(n.slave, n.master, 10), 0, CALM_ERROR);
	assert_int_equal(sim_status(n.slave).state, PTPSEC_ATTACK);
}

static void a_slower_sync_by_request_is_no_loss_of_p0(void **state)
{
	const struct blueprint automotive = {
		.log_sync_interval = -3,
		.everywhere =
			P2P "BMCA noop\ninhibit_announce 1\nasCapable true\n"
			    "follow_up_info 1\nignore_source_id 1",
		.master = "serverOnly 1",
		.slave = "msg_interval_request 1\noperLogSyncInterval 0\n"
			 "servo_offset_threshold 100\nservo_num_offset_values "
			 "100",
	};
	struct protected_network n = protected_network_build(&automotive, 1);

	(void)state;
	sim_run(n.sim, 60);
	wiretap_record(10);
	assert_int_equal(SEEN(MSG_SYNC), 10);
	assert_int_equal(SEEN(MSG_MEAS, n.slave, 2), 10);
	assert_int_equal(sim_status(n.slave).state, PTPSEC_SECURE);
	assert_null(sim_log_find(n.slave, "SECURE to"));
}

#define COSTS(...) NETWORK_ROW(costs_so_many_packets, cost, __VA_ARGS__)
#define GOES_ON(...) \
	NETWORK_ROW(rounds_go_on_without_a_message_of_p0, loss, __VA_ARGS__)
#define DROPS(...) NETWORK_ROW(counts_and_drops, forgery, __VA_ARGS__)
#define FINDS(...) \
	NETWORK_ROW(finds_the_master, finding_the_master, __VA_ARGS__)
#define PLAIN(...)                                                        \
	NETWORK_ROW(a_master_without_ptpsec_is_followed_and_rarely_asked, \
		    blueprint, __VA_ARGS__, .plain_ports = 1)

int main(void)
{
	const struct CMUnitTest tests[] = {
		COSTS("4 + 4 packets", { .shape = DIRECT }, 8 * 8, 8, 8),
		COSTS("4 + 4 x 7 packets", { .redundant_ports = 7 }, 8 * 32, 8,
		      7 * 8),
		COSTS("one-step saves the Follow_Up",
		      { .everywhere = "twoStepFlag 0" }, 8 * 7, 8, 8),
		COSTS("P2P has Meas and two Meas_Fup in place of Delay_Req",
		      { .everywhere = P2P }, 8 * 9, 0, 0),
		COSTS("every Sync has its Meas, though Delay_Req is rarer",
		      { .log_sync_interval = -3, .log_delay_interval = -1 },
		      8 * 6 + 2 * 2, 2, 2),
		COSTS("the master's logMinDelayReqInterval holds",
		      { .master = "logMinDelayReqInterval 2" }, 8 * 6 + 2 * 2,
		      2, 2),
		NETWORK_TEST(the_master_waits_for_meas_and_delay_req),
		GOES_ON("without Sync, on the slave's own timer", MSG_SYNC, 19),
		GOES_ON("without Delay_Req, at once from the second round",
			MSG_DELAY_REQ, 19),
		GOES_ON("without Announce", MSG_ANNOUNCE, 20),
		DROPS("an unaltered answer is used", .direction = SIM_DOWN,
		      DROP_COUNTERS),
		DROPS("a repeated answer", .direction = SIM_DOWN, DROP_STALE,
		      .is_repeated = true),
		DROPS("an answer with another nonce", .direction = SIM_DOWN,
		      DROP_STALE, .nonce = 1),
		DROPS("an answer for the last round", .direction = SIM_DOWN,
		      DROP_STALE, .round = -1),
		DROPS("an answer for a round long past", .direction = SIM_DOWN,
		      DROP_STALE, .round = -16),
		DROPS("an answer for the next round", .direction = SIM_DOWN,
		      DROP_STALE, .round = 1),
		DROPS("an answer from another clock", .direction = SIM_DOWN,
		      DROP_FOREIGN, .source = 9),
		DROPS("an answer for another slave", .direction = SIM_DOWN,
		      DROP_FOREIGN, .peer = 9),
		DROPS("an answer for another path", .direction = SIM_DOWN,
		      DROP_WRONG_PATH, .path = 1),
		DROPS("an answer from the master's Sync port",
		      .direction = SIM_DOWN, DROP_WRONG_PATH,
		      .source_port = -1),
		DROPS("an answer from a third port", .direction = SIM_DOWN,
		      DROP_WRONG_PATH, .source_port = 1),
		DROPS("an answer that comes down P0", .direction = SIM_DOWN,
		      DROP_WRONG_PATH, .arrives_on_p0 = true),
		DROPS("an answer of a later version", .direction = SIM_DOWN,
		      DROP_OTHER_DOMAIN, .version = 1),
		DROPS("an unaltered request is answered", .direction = SIM_UP,
		      DROP_COUNTERS),
		DROPS("a repeated request", .direction = SIM_UP, DROP_STALE,
		      .is_repeated = true),
		DROPS("a request of a past round", .direction = SIM_UP,
		      DROP_STALE, .round = -8),
		DROPS("a request for another master", .direction = SIM_UP,
		      DROP_FOREIGN, .peer = 9),
		NETWORK_TEST(a_meas_without_its_follow_up_is_not_answered),
		NETWORK_TEST(an_answer_after_its_round_is_not_used),
		FINDS("by one multicast", { .shape = DIRECT }, 1),
		FINDS("at ptpsec_peer", { .slave_p1 = "ptpsec_peer 10.1.0.1" },
		      0),
		FINDS("on a unicast P0 without Delay_Req, where it announces "
		      "from",
		      { .everywhere = "delay_mechanism NONE",
			.master = "unicast_listen 1",
			.slave_p0 = "unicast_master_table 1",
			.slave_p1 = "ptpsec_peer 10.1.0.1" },
		      0),
		NETWORK_TEST(finds_a_master_that_has_a_new_address),
		PLAIN("an E2E master without PTPsec", .shape = DIRECT),
		PLAIN("a P2P master without PTPsec", .everywhere = P2P),
		NETWORK_TEST(a_slave_without_ptpsec_gets_no_meas),
		NETWORK_TEST(asymmetry_and_latency_settings_apply_to_meas),
		NETWORK_TEST(one_delayed_sync_never_reaches_the_servo),
		NETWORK_TEST(
			a_suspect_sync_borrows_delay_reqs_and_pays_them_back),
		NETWORK_TEST(sync_is_taken_again_in_any_phase),
		NETWORK_TEST(a_slower_sync_by_request_is_no_loss_of_p0),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
