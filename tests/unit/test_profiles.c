/* What the TSN, automotive and telecom profiles add to the default one. */
#include "ptp/tlv.h"
#include "tests/unit/witness.h"

#define GPTP                                                               \
	"transportSpecific 1\nnetwork_transport L2\ndelay_mechanism P2P\n" \
	"follow_up_info 1\npath_trace_enabled 1\nassume_two_step 1\n"      \
	"logSyncInterval -3\nsyncReceiptTimeout 3\nlogAnnounceInterval 0\n"
#define AUTOMOTIVE GPTP "BMCA noop\ninhibit_announce 1\nasCapable true\n"
#define AUTOMOTIVE_MASTER AUTOMOTIVE "serverOnly 1\ninhibit_delay_req 1\n"
#define AUTOMOTIVE_SLAVE                                            \
	AUTOMOTIVE "clientOnly 1\nignore_source_id 1\n"             \
		   "step_threshold 1\nservo_offset_threshold 300\n" \
		   "operLogSyncInterval -1\noperLogPdelayReqInterval 2\n"
#define UNICAST_MASTER \
	"serverOnly 1\nunicast_listen 1\ninhibit_multicast_service 1\n"
#define UNICAST_SLAVE                                                     \
	"clientOnly 1\nunicast_master_table 1\nunicast_req_duration 60\n" \
	"[unicast_master_table]\ntable_id 1\nUDPv4 10.0.0.1\nUDPv4 10.0.0.3\n"

#define LOCKED 500
#define SIGNALING_TLVS 44

struct pair {
	struct sim *sim;
	struct sim_node *master, *slave;
	struct sim_link *link;
	struct witness down, up;
};

static void connect_pair(struct pair *p, const char *master, const char *slave)
{
	p->sim = sim_create(1);
	p->master = add_clock(p->sim, 1, master);
	p->slave = add_clock(p->sim, 1, slave);
	p->link = sim_connect(p->master, 0, p->slave, 0);
	witness_start(&p->down, p->sim, p->master, 0);
	witness_start(&p->up, p->sim, p->slave, 0);
}

static void assert_sent_in_16_s(struct pair *p, unsigned int syncs,
				unsigned int pdelay_reqs)
{
	witness_forget(&p->down);
	witness_forget(&p->up);
	sim_run(p->sim, 16);
	assert_int_equal(p->down.of[MSG_SYNC].count, syncs);
	assert_int_equal(p->up.of[MSG_PDELAY_REQ].count, pdelay_reqs);
}

static void an_802_1as_port_is_silent_until_it_has_a_peer(void **state)
{
	struct pair p;

	(void)state;
	connect_pair(&p, GPTP, GPTP);
	sim_drop(p.link, .until = 20);
	sim_run(p.sim, 20);
	assert_int_equal(p.down.of[MSG_ANNOUNCE].count, 0);
	assert_int_equal(p.down.of[MSG_SYNC].count, 0);
	assert_in_range(p.down.of[MSG_PDELAY_REQ].count, 19, 20);
	sim_run(p.sim, 30);
	assert_states(p.slave, "SLAVE");
	assert_true(sim_peak_error(p.slave, p.master, 10) < LOCKED);
	sim_destroy(p.sim);
}

struct patience {
	const char *options;
	int allowed;
};

static void patience(void **state)
{
	const struct patience *row = *state;
	struct pair p;

	connect_pair(&p, row->options, GPTP);
	/* Requests leave on the second, and each settles the one before. */
	sim_run(p.sim, 20.5);
	sim_drop(p.link, .types = SIM_TYPE(MSG_PDELAY_RESP));
	sim_run(p.sim, 1 + row->allowed);
	assert_int_equal(sim_port(p.master, 0)->as_capable, AS_CAPABLE);
	sim_run(p.sim, 1);
	assert_int_equal(sim_port(p.master, 0)->as_capable, NOT_AS_CAPABLE);
	sim_destroy(p.sim);
}

static void the_neighbours_rate_is_measured_over_its_interval(void **state)
{
	struct pair p;

	(void)state;
	connect_pair(&p, GPTP, GPTP "free_running 1\nfreq_est_interval 4");
	*sim_crystal(p.slave, 0) = (struct sim_crystal){ .frequency = 50000 };
	sim_run(p.sim, 16.5);
	assert_int_equal(sim_port(p.slave, 0)->as_capable, NOT_AS_CAPABLE);
	sim_run(p.sim, 1);
	assert_int_equal(sim_port(p.slave, 0)->as_capable, AS_CAPABLE);
	sim_run(p.sim, 10);
	assert_float_equal(sim_data_sets(p.slave)->follow_up_info.rate_offset,
			   (1 / 1.00005 - 1) * 0x1p41, 10e-9 * 0x1p41);
	sim_destroy(p.sim);
}

static void a_bridge_that_is_not_gm_capable_only_passes_time_on(void **state)
{
	struct sim *s = sim_create(1);
	struct sim_node *top = add_clock(s, 1, GPTP);
	struct sim_node *bridge = add_clock(s, 2, GPTP "gmCapable 0");
	struct sim_node *end = add_clock(s, 1, GPTP "clientOnly 1");
	struct witness w;

	(void)state;
	sim_connect(bridge, 1, end, 0);
	witness_start(&w, s, bridge, 1);
	sim_run(s, 20);
	assert_true(w.of[MSG_ANNOUNCE].count > 0);
	assert_int_equal(w.of[MSG_SYNC].count, 0);
	sim_connect(top, 0, bridge, 0);
	sim_run(s, 100);
	assert_states(end, "SLAVE");
	assert_true(sim_peak_error(end, top, 10) < LOCKED);
	sim_destroy(s);
}

static void a_stable_automotive_slave_slows_its_master_down(void **state)
{
	struct pair p;

	(void)state;
	connect_pair(&p, AUTOMOTIVE_MASTER,
		     AUTOMOTIVE_SLAVE "msg_interval_request 1");
	sim_run(p.sim, 30);
	assert_int_equal(p.up.of[MSG_SIGNALING].count, 1);
	assert_sent_tail(&p.up, MSG_SIGNALING, SIGNALING_TLVS,
			 "0003 000c 0080c2 000002 80 ff 80 00 0000");
	assert_sent_in_16_s(&p, 32, 4);
	assert_true(sim_peak_error(p.slave, p.master, 10) < LOCKED);

	/* A master that restarts has forgotten the request. */
	assert_true(sim_restart(p.master));
	sim_run(p.sim, 30);
	assert_sent_in_16_s(&p, 32, 4);
	assert_true(sim_peak_error(p.slave, p.master, 10) < LOCKED);
	sim_destroy(p.sim);
}

static void one_that_loses_its_lock_asks_for_the_first_rate(void **state)
{
	struct pair p;

	(void)state;
	connect_pair(&p, AUTOMOTIVE_MASTER,
		     AUTOMOTIVE_SLAVE "msg_interval_request 1");
	sim_run(p.sim, 30);
	sim_step_clock(p.master, 0, 5e9);
	sim_run(p.sim, 1.2);
	assert_sent_tail(&p.up, MSG_SIGNALING, SIGNALING_TLVS,
			 "0003 000c 0080c2 000002 80 7e 80 00 0000");
	assert_int_equal(sim_port(p.master, 0)->log_sync_interval, -3);
	assert_int_equal(sim_port(p.slave, 0)->log_pdelay_req_interval, 0);
	sim_run(p.sim, 30);
	assert_sent_in_16_s(&p, 32, 4);
	assert_true(sim_peak_error(p.slave, p.master, 10) < LOCKED);
	sim_destroy(p.sim);
}

static void without_the_option_no_interval_is_asked_for(void **state)
{
	struct pair p;

	(void)state;
	connect_pair(&p, AUTOMOTIVE_MASTER, AUTOMOTIVE_SLAVE);
	sim_run(p.sim, 30.01);
	assert_sent_in_16_s(&p, 128, 16);
	sim_destroy(p.sim);
}

struct request {
	const char *intervals; /* Of Pdelay_Req, Sync and Announce. */
	unsigned int pdelay_reqs, syncs, announces; /* In 4 s. */
};

static void ask_for_intervals(struct sim_node *n, const char *intervals)
{
	uint8_t tlvs[16] = { 0 };
	size_t head = bytes_from_hex("0003 000c 0080c2 000002", tlvs);
	struct msg m = {
		.type = MSG_SIGNALING,
		.source = { NODE_ID(9), 1 },
		.peer = ANY_PORT,
		.tlvs = tlvs,
		.tlvs_length = sizeof(tlvs),
	};

	bytes_from_hex(intervals, tlvs + head);
	sim_inject_msg(n, 0, &m);
}

/* The port is configured for one of each a second, and now sends two. */
static void request(void **state)
{
	const struct request *row = *state;
	struct sim *s = sim_create(1);
	struct sim_node *n =
		add_clock(s, 1, "delay_mechanism P2P\nlogAnnounceInterval 0");
	struct witness w;

	sim_run(s, 10);
	ask_for_intervals(n, "ff ff ff");
	sim_run(s, 1);
	ask_for_intervals(n, row->intervals);
	sim_run(s, 0.1);
	witness_start(&w, s, n, 0);
	sim_run(s, 4);
	assert_int_equal(w.of[MSG_PDELAY_REQ].count, row->pdelay_reqs);
	assert_int_equal(w.of[MSG_SYNC].count, row->syncs);
	assert_int_equal(w.of[MSG_ANNOUNCE].count, row->announces);
	sim_destroy(s);
}

/* The spare is node 3, of a worse class. */
struct failover {
	const char *master, *spare, *slave;
};

static void failover(void **state)
{
	const struct failover *row = *state;
	struct sim *s = sim_create(1);
	struct sim_node *master = add_clock(s, 1, row->master);
	struct sim_node *slave = add_clock(s, 1, row->slave);
	struct sim_node *spare = add_clock(s, 1, row->spare);
	struct sim_link *segment = sim_add_segment(s);

	sim_set_clock_offset(spare, 0, 5000);
	*sim_crystal(spare, 0) = (struct sim_crystal){ 0 };
	sim_attach(segment, master, 0);
	sim_attach(segment, slave, 0);
	sim_attach(segment, spare, 0);
	/* Longer than a grant lasts. */
	sim_run(s, 80);
	assert_true(sim_peak_error(slave, master, 5) < LOCKED);
	sim_kill(master);
	sim_run(s, 60);
	assert_states(slave, "SLAVE");
	assert_true(sim_peak_error(slave, spare, 5) < LOCKED);
	sim_destroy(s);
}

/*
 * A bit takes 10 ns at the master and 1 ns at the slave, and 656 more of them
 * follow a timestamp than lead up to it: 656 * (10 - 1) / 2 ns.
 */
static void unequal_link_speeds_count_as_an_asymmetry(void **state)
{
	struct pair p;

	(void)state;
	connect_pair(&p, UNICAST_MASTER "interface_rate_tlv 1",
		     "interface_rate_tlv 1\n" UNICAST_SLAVE);
	sim_interface(p.master, 0)->speed_mbps = 100;
	sim_run(p.sim, 100);
	assert_float_equal(sim_error(p.slave, p.master), 2952, 100);
	sim_destroy(p.sim);
}

static void that_asymmetry_ends_with_its_master(void **state)
{
	struct sim *s = sim_create(1);
	struct sim_node *master = add_clock(
		s, 1, UNICAST_MASTER "clockClass 6\ninterface_rate_tlv 1");
	struct sim_node *slave =
		add_clock(s, 1, "interface_rate_tlv 1\n" UNICAST_SLAVE);
	struct sim_node *spare = add_clock(s, 1, UNICAST_MASTER);
	struct sim_link *segment = sim_add_segment(s);

	(void)state;
	sim_interface(master, 0)->speed_mbps = 100;
	sim_set_clock_offset(spare, 0, 0);
	*sim_crystal(spare, 0) = (struct sim_crystal){ 0 };
	sim_attach(segment, master, 0);
	sim_attach(segment, slave, 0);
	sim_attach(segment, spare, 0);
	sim_run(s, 100);
	assert_float_equal(sim_error(slave, master), 2952, 100);
	sim_kill(master);
	sim_run(s, 60);
	assert_float_equal(sim_error(slave, spare), 0, 100);
	sim_destroy(s);
}

#define PATIENCE(...) TABLE_ROW(patience, patience, __VA_ARGS__)
#define REQUEST(...) TABLE_ROW(request, request, __VA_ARGS__)
#define FAILOVER(name, common, master, first, second, slave)             \
	TABLE_ROW(failover, failover, name " turns to its spare master", \
		  common master "clockClass " #first,                    \
		  common master "clockClass " #second, common slave)
#define TELECOM "dataset_comparison G.8275.x\n"

static const struct CMUnitTest tests[] = {
	cmocka_unit_test(an_802_1as_port_is_silent_until_it_has_a_peer),
	PATIENCE("it bears three lost responses", GPTP, 3),
	PATIENCE("or as many as allowed", GPTP "allowedLostResponses 9", 9),
	cmocka_unit_test(the_neighbours_rate_is_measured_over_its_interval),
	cmocka_unit_test(a_bridge_that_is_not_gm_capable_only_passes_time_on),

	cmocka_unit_test(a_stable_automotive_slave_slows_its_master_down),
	cmocka_unit_test(one_that_loses_its_lock_asks_for_the_first_rate),
	cmocka_unit_test(without_the_option_no_interval_is_asked_for),
	REQUEST("each interval can be asked for", "01 fd fe", 2, 32, 16),
	REQUEST("or kept", "80 80 80", 8, 8, 8),
	REQUEST("or put back", "7e 7e 7e", 4, 4, 4),
	REQUEST("127 stops the messages", "7f 7f 7f", 0, 0, 0),
	REQUEST("no peer gets more than 128 a second", "81 f0 f8", 512, 512,
		512),

	FAILOVER("G.8265.1", "domainNumber 4\n", UNICAST_MASTER, 84, 90,
		 UNICAST_SLAVE),
	FAILOVER("G.8275.1", TELECOM "network_transport L2\n", "serverOnly 1\n",
		 6, 7, "clientOnly 1"),
	FAILOVER("G.8275.2", TELECOM, UNICAST_MASTER, 6, 7, UNICAST_SLAVE),
	cmocka_unit_test(unequal_link_speeds_count_as_an_asymmetry),
	cmocka_unit_test(that_asymmetry_ends_with_its_master),
};

int main(void)
{
	return cmocka_run_group_tests(tests, NULL, NULL);
}
