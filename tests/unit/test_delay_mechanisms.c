/* The delay mechanisms and one-step clocks, with PTPsec off. */
#include <stdio.h>

#include "tests/unit/wiretap.h"

#define LOCK_TIME 80
#define TOLERANCE 15

#define SYNC SIM_TYPE(MSG_SYNC)
#define TWO_STEP (SYNC | SIM_TYPE(MSG_FOLLOW_UP))
#define DELAY (SIM_TYPE(MSG_DELAY_REQ) | SIM_TYPE(MSG_DELAY_RESP))
#define PDELAY_ONE_STEP (SIM_TYPE(MSG_PDELAY_REQ) | SIM_TYPE(MSG_PDELAY_RESP))
#define PDELAY (PDELAY_ONE_STEP | SIM_TYPE(MSG_PDELAY_RESP_FOLLOW_UP))

#define P2P "delay_mechanism P2P\n"
#define GPTP P2P "follow_up_info 1\nlogAnnounceInterval 0\n"

/* A cable of exactly 10000 ns each way. */
struct pair {
	struct sim *sim;
	struct sim_node *master;
	struct sim_node *slave;
	struct sim_link *link;
};

static struct pair pair_of(const char *master, const char *slave)
{
	struct pair p = { .sim = wiretap_network(1) };

	p.master = sim_add_nodef(p.sim, "[global]\n%s\n[a]\n", master);
	p.slave =
		sim_add_nodef(p.sim, "[global]\nslaveOnly 1\n%s\n[a]\n", slave);
	p.link = sim_connect(p.master, 0, p.slave, 0);
	sim_wire(p.link)->jitter = 0;
	return p;
}

static double peer_delay(const struct sim_node *n)
{
	return (double)sim_port(n, 0)->peer_delay.ns;
}

struct arithmetic {
	const char *master;
	const char *slave;
	unsigned int types; /* All that is sent, but for Announce. */
	double error;
	double delay;
	double asymmetry; /* Added to the cable, going down. */
};

static void settles_where_the_arithmetic_says(void **state)
{
	const struct arithmetic *row = *state;
	struct pair p = pair_of(row->master, row->slave);
	unsigned int types = 0;

	sim_wire(p.link)->asymmetry = row->asymmetry;
	sim_run(p.sim, LOCK_TIME);
	wiretap_record(6);
	for (int type = 0; type < MSG_TYPE_COUNT; type++)
		types |= SEEN(type) ? SIM_TYPE(type) : 0;
	assert_int_equal(types, row->types | SIM_TYPE(MSG_ANNOUNCE));
	assert_int_equal(sim_port(p.slave, 0)->state, PORT_SLAVE);
	assert_near(sim_error(p.slave, p.master), row->error, TOLERANCE);
	assert_near(types & DELAY
			    ? sim_data_sets(p.slave)->current.mean_path_delay.ns
			    : peer_delay(p.slave),
		    row->delay, TOLERANCE);
	assert_int_equal(!!(FIRST(MSG_SYNC)->msg.flags & FLAG_TWO_STEP),
			 !!SEEN(MSG_FOLLOW_UP));
}

struct hybrid {
	const char *master;
	const char *slave;
	enum casting request;
	enum casting response;
	int log_interval;
};

static void casts_as_both_ends_ask(void **state)
{
	const struct hybrid *row = *state;
	struct pair p = pair_of(row->master, row->slave);

	sim_run(p.sim, LOCK_TIME);
	wiretap_record(60);
	assert_near(sim_error(p.slave, p.master), 0, TOLERANCE);
	assert_int_equal(SEEN(MSG_SYNC, .casting = UNICAST), 0);
	assert_int_equal(SEEN(MSG_DELAY_REQ, .casting = row->request),
			 SEEN(MSG_DELAY_REQ));
	assert_int_equal(SEEN(MSG_DELAY_RESP, .casting = row->response),
			 SEEN(MSG_DELAY_REQ));
	assert_int_equal(!!(FIRST(MSG_DELAY_REQ)->msg.flags & FLAG_UNICAST),
			 row->request == UNICAST);
	assert_near(ldexp(SEEN(MSG_DELAY_REQ), row->log_interval), 60, 15);
}

struct renumbering {
	const char *options;
};

static void follows_the_master_to_its_new_address(void **state)
{
	const struct renumbering *row = *state;
	struct pair p = pair_of(row->options, row->options);
	struct address *address = &sim_interface(p.master, 0)->address;

	sim_run(p.sim, LOCK_TIME);
	sim_log_clear(p.slave);
	assert_true(address_parse(TRANSPORT_UDP4, "10.7.0.1", address));
	sim_interface_changed(p.master, 0);
	sim_run(p.sim, 5);
	wiretap_record(20);
	assert_true(address_equal(&FIRST(MSG_DELAY_REQ)->to, address));
	assert_near(SEEN(MSG_DELAY_RESP), 20, 8);
	assert_int_equal(sim_log_count(p.slave, "SLAVE to"), 0);
}

struct mismatch {
	const char *master;
	const char *slave;
	const char *master_says;
	const char *slave_says;
};

static void names_a_mismatch(void **state)
{
	const struct mismatch *row = *state;
	struct pair p = pair_of(row->master, row->slave);

	sim_run(p.sim, 40);
	assert_non_null(sim_log_find(p.master, row->master_says));
	assert_int_equal(sim_log_count(p.slave, row->slave_says), 1);
	assert_int_not_equal(sim_port(p.slave, 0)->state, PORT_SLAVE);
}

static void unanswered_requests_time_out_only_if_asked_to(void **state)
{
	(void)state;
	for (int asked = 0; asked <= 1; asked++) {
		struct pair p =
			pair_of("", asked ? "delay_response_timeout 4" : "");

		sim_run(p.sim, 40);
		sim_drop(p.link, .types = SIM_TYPE(MSG_DELAY_REQ));
		for (int unanswered = 0; unanswered <= 4;) {
			assert_int_equal(sim_port(p.slave, 0)->state,
					 PORT_SLAVE);
			wiretap_record(0.01);
			unanswered += (int)SEEN(MSG_DELAY_REQ);
		}
		assert_int_equal(
			sim_log_count(p.slave, "delay response timeout"),
			asked);
		sim_run(p.sim, 20);
		assert_int_equal(sim_port(p.slave, 0)->state,
				 asked ? PORT_UNCALIBRATED : PORT_SLAVE);
		sim_end_attacks(p.link);
		sim_run(p.sim, 10);
		assert_int_equal(sim_port(p.slave, 0)->state, PORT_SLAVE);
	}
}

static void a_masters_request_interval_goes_with_it(void **state)
{
	static const char *const modes[] = { "", "ptpsec_mode mitigate" };

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(modes); i++) {
		struct pair p = pair_of("logMinDelayReqInterval 20", modes[i]);
		struct sim_node *next = sim_add_node(p.sim, "[a]\n");

		sim_run(p.sim, 30);
		assert_int_equal(sim_port(p.slave, 0)->log_delay_req_interval,
				 20);
		sim_stop(p.master);
		sim_attach(p.link, next, 0);
		sim_run(p.sim, 20);
		wiretap_record(20);
		assert_near(SEEN(MSG_DELAY_REQ), 20, 8);
	}
}

static void peer_delay_runs_in_every_state_at_its_interval(void **state)
{
	struct pair p = pair_of(P2P "slaveOnly 1\nlogMinPdelayReqInterval -2",
				P2P "inhibit_delay_req 1\nasCapable true");

	(void)state;
	sim_run(p.sim, 0.1);
	wiretap_record(10);
	assert_int_equal(sim_port(p.master, 0)->state, PORT_LISTENING);
	assert_int_equal(SEEN(MSG_PDELAY_REQ, p.master), 40);
	assert_int_equal(SEEN(MSG_PDELAY_RESP, p.slave), 40);
	assert_int_equal(SEEN(MSG_PDELAY_REQ, p.slave), 0);
	assert_near(peer_delay(p.master), 10000, 2);
}

static void a_late_peer_delay_response_is_not_used(void **state)
{
	struct pair p = pair_of(P2P, P2P);

	(void)state;
	sim_run(p.sim, 30);
	sim_delay(p.link, .direction = SIM_DOWN,
		  .types = SIM_TYPE(MSG_PDELAY_RESP), .delay = 1.2e9);
	sim_run(p.sim, 20);
	assert_non_null(sim_log_find(p.slave, "rogue peer delay response"));
	assert_near(peer_delay(p.slave), 10000, 2);
	assert_int_equal(sim_port(p.slave, 0)->state, PORT_SLAVE);
}

static void three_peers_on_a_segment_fault_until_one_leaves(void **state)
{
	struct pair p = pair_of(P2P "fault_badpeernet_interval 4",
				P2P "fault_badpeernet_interval 4");
	struct sim_node *third =
		sim_add_node(p.sim, "[global]\nslaveOnly 1\n" P2P "[a]\n");

	(void)state;
	sim_attach(p.link, third, 0);
	sim_run(p.sim, 6);
	assert_non_null(sim_log_find(p.master, "P2P needs a single peer"));
	assert_non_null(sim_log_find(p.master, "(FT_BAD_PEER_NETWORK)"));
	sim_stop(third);
	sim_run(p.sim, LOCK_TIME);
	assert_near(sim_error(p.slave, p.master), 0, TOLERANCE);
}

struct capability {
	const char *slave;
	bool capable;
};

static void is_capable_within_the_delay_limits(void **state)
{
	const struct capability *row = *state;
	struct pair p = pair_of(GPTP, row->slave);

	sim_run(p.sim, 1.5);
	assert_int_equal(sim_port(p.slave, 0)->as_capable, NOT_AS_CAPABLE);
	sim_run(p.sim, 20);
	assert_int_equal(sim_port(p.slave, 0)->as_capable, row->capable);
	assert_int_equal(sim_port(p.slave, 0)->state,
			 row->capable ? PORT_SLAVE : PORT_LISTENING);
	assert_int_equal(!sim_log_find(p.slave, "not asCapable"), row->capable);
}

static void lost_responses_end_the_capability(void **state)
{
	struct pair p = pair_of(GPTP "allowedLostResponses 2", GPTP);

	(void)state;
	/* Requests leave at whole seconds; the next one judges each. */
	sim_drop(p.link, .direction = SIM_UP,
		 .types = SIM_TYPE(MSG_PDELAY_RESP), .from = 20.5,
		 .until = 30.5);
	sim_run_until(p.sim, 23.5);
	assert_int_equal(sim_port(p.master, 0)->as_capable, AS_CAPABLE);
	sim_run_until(p.sim, 24.5);
	wiretap_record(6);
	assert_int_equal(SEEN(MSG_SYNC) + SEEN(MSG_ANNOUNCE), 0);
	assert_int_equal(SEEN(MSG_PDELAY_REQ, p.master), 6);
	wiretap_record(6);
	assert_true(SEEN(MSG_SYNC) > 0);
}

static void the_neighbours_rate_corrects_a_slow_responder(void **state)
{
	struct pair p = pair_of(GPTP, GPTP "free_running 1");

	(void)state;
	*sim_crystal(p.slave, 0) = (struct sim_crystal){ .frequency = 100e3 };
	/* 100 ppm of this turnaround would add 250 ns to the delay. */
	sim_card(p.master, 0)->receive_latency = 5e6;
	sim_run(p.sim, 20);
	assert_near(sim_port(p.slave, 0)->neighbor_rate_ratio, 1 / 1.0001,
		    1e-8);
	assert_near(peer_delay(p.slave), 10000, 2);
}

static void a_new_peer_must_have_its_rate_measured(void **state)
{
	struct pair p = pair_of(GPTP, GPTP "neighborPropDelayThresh 5000\n"
					   "delay_filter_length 1");
	struct sim_node *other = sim_add_node(p.sim, "[global]\n" GPTP "[a]\n");

	(void)state;
	sim_run(p.sim, 10.5);
	sim_wire(sim_connect(other, 0, p.slave, 0))->delay = 100;
	sim_run(p.sim, 1);
	assert_int_equal(sim_port(p.slave, 0)->as_capable, NOT_AS_CAPABLE);
	sim_run(p.sim, 2);
	assert_int_equal(sim_port(p.slave, 0)->as_capable, AS_CAPABLE);
}

/* COMMON_P2P */

#define COMMON "delay_mechanism COMMON_P2P\nfollow_up_info 1\n"
#define SERVICE                                                     \
	"[global]\nfree_running 1\nslaveOnly 1\nfollow_up_info 1\n" \
	"uds_address /var/run/cmlds_server\nuds_ro_address /run/ro\n" P2P

struct service {
	const char *server;
	const char *client;
	bool is_served;
};

/* Returns the slave's server. */
static struct sim_node *add_services(struct pair p, const char *options)
{
	struct sim_node *service = NULL;
	char text[512];

	snprintf(text, sizeof(text), SERVICE "transportSpecific 2\n%s\n[a]\n",
		 options);
	for (int i = 0; i < 2; i++) {
		/* The daemons of a machine share its card's timestamp slot. */
		sim_run(p.sim, 0.1);
		service = sim_add_daemon(i ? p.slave : p.master, text);
	}
	return service;
}

static void takes_the_delay_from_the_server_that_it_names(void **state)
{
	const struct service *row = *state;
	struct pair p = pair_of(COMMON "asCapable true", row->client);
	struct sim_node *server = add_services(p, row->server);

	/* Past two renewals of the subscription. */
	sim_run(p.sim, LOCK_TIME);
	wiretap_record(5);
	assert_int_equal(SEEN(MSG_PDELAY_REQ, server), 5);
	assert_int_equal(SEEN(MSG_PDELAY_REQ, p.slave), 0);
	assert_int_equal(sim_port(p.slave, 0)->as_capable, row->is_served);
	assert_int_equal(sim_log_count(p.slave, "no peer delay from"),
			 !row->is_served);
	if (!row->is_served)
		return;
	assert_near(peer_delay(p.slave), 10000, 2);
	assert_near(sim_error(p.slave, p.master), 0, TOLERANCE);
}

static void a_restarted_server_is_found_again(void **state)
{
	struct pair p = pair_of(COMMON, COMMON);
	struct sim_node *server = add_services(p, "");

	(void)state;
	sim_run(p.sim, 31);
	sim_kill(server);
	sim_run(p.sim, 5);
	assert_int_equal(sim_port(p.slave, 0)->as_capable, NOT_AS_CAPABLE);
	sim_start(server);
	sim_run(p.sim, 5);
	assert_int_equal(sim_port(p.slave, 0)->as_capable, AS_CAPABLE);
}

static void two_domains_share_one_server(void **state)
{
	struct pair p = pair_of(COMMON, COMMON);
	struct sim_node *second = sim_add_daemon(
		p.slave, "[global]\nslaveOnly 1\nfree_running 1\n" COMMON
			 "clockIdentity 020000.fffe.000002\n"
			 "domainNumber 1\ncmlds.client_address /run/second\n"
			 "uds_address /run/1\nuds_ro_address /run/1ro\n[a]\n");

	(void)state;
	add_services(p, "");
	sim_run(p.sim, 10);
	for (int seconds = 0; seconds < 40; seconds++) {
		sim_run(p.sim, 1);
		assert_int_equal(sim_port(p.slave, 0)->as_capable, AS_CAPABLE);
		assert_int_equal(sim_port(second, 0)->as_capable, AS_CAPABLE);
	}
}

#define SETTLES(...) \
	NETWORK_ROW(settles_where_the_arithmetic_says, arithmetic, __VA_ARGS__)
#define CASTS(...) NETWORK_ROW(casts_as_both_ends_ask, hybrid, __VA_ARGS__)
#define FOLLOWS(...)                                                    \
	NETWORK_ROW(follows_the_master_to_its_new_address, renumbering, \
		    __VA_ARGS__)
#define NAMES(...) NETWORK_ROW(names_a_mismatch, mismatch, __VA_ARGS__)
#define CAPABLE(...) \
	NETWORK_ROW(is_capable_within_the_delay_limits, capability, __VA_ARGS__)
#define SERVED(...)                                                         \
	NETWORK_ROW(takes_the_delay_from_the_server_that_it_names, service, \
		    __VA_ARGS__)

#define LATENCIES "ingressLatency 400\negressLatency 600\n"
#define ONE_STEP_P2P P2P "time_stamping p2p1step\n"
#define SLOW_DELAY_REQ "logMinDelayReqInterval 0\n"
#define FAST_DELAY_REQ "logMinDelayReqInterval -2\n"

int main(void)
{
	const struct CMUnitTest tests[] = {
		SETTLES("E2E", "", "", TWO_STEP | DELAY, 0, 10000, 0),
		SETTLES("P2P", P2P, P2P, TWO_STEP | PDELAY, 0, 10000, 0),
		SETTLES("Auto stays E2E", "", "delay_mechanism Auto",
			TWO_STEP | DELAY, 0, 10000, 0),
		SETTLES("Auto follows a P2P peer", P2P, "delay_mechanism Auto",
			TWO_STEP | PDELAY, 0, 10000, 0),
		SETTLES("NONE lags by the cable", "", "delay_mechanism NONE",
			TWO_STEP, -10000, 0, 0),
		SETTLES("inhibit_delay_req goes by initial_delay", "",
			"inhibit_delay_req 1\nasCapable true\ninitial_delay "
			"7000",
			TWO_STEP, -3000, 0, 0),
		SETTLES("twoStepFlag 0 needs no Follow_Up", "twoStepFlag 0", "",
			SYNC | DELAY, 0, 10000, 0),
		SETTLES("one-step Sync leaves peer delay two-step",
			P2P "time_stamping onestep", P2P, SYNC | PDELAY, 0,
			10000, 0),
		SETTLES("one-step P2P", ONE_STEP_P2P, ONE_STEP_P2P,
			SYNC | PDELAY_ONE_STEP, 0, 10000, 0),
		SETTLES("asymmetry costs half its size", "", "",
			TWO_STEP | DELAY, -1500, 11500, 3000),
		SETTLES("delayAsymmetry makes up for it", "",
			"delayAsymmetry 1500", TWO_STEP | DELAY, 0, 11500,
			3000),
		SETTLES("delayAsymmetry with P2P", P2P,
			P2P "delayAsymmetry 1500", TWO_STEP | PDELAY, 0, 11500,
			3000),
		SETTLES("delayAsymmetry with one-step P2P", ONE_STEP_P2P,
			ONE_STEP_P2P "delayAsymmetry -1500",
			SYNC | PDELAY_ONE_STEP, 0, 8500, -3000),
		SETTLES("a slave's ingressLatency", "", "ingressLatency 400",
			TWO_STEP | DELAY, 200, 9800, 0),
		SETTLES("a slave's egressLatency", "", "egressLatency 600",
			TWO_STEP | DELAY, -300, 9700, 0),
		SETTLES("a master's latencies", LATENCIES, "", TWO_STEP | DELAY,
			100, 9500, 0),
		SETTLES("a P2P master's latencies", P2P LATENCIES, P2P,
			TWO_STEP | PDELAY, 100, 9500, 0),
		SETTLES("a one-step master's latencies", ONE_STEP_P2P LATENCIES,
			ONE_STEP_P2P, SYNC | PDELAY_ONE_STEP, 100, 9500, 0),
		CASTS("a multicast Delay_Resp sets the request rate",
		      FAST_DELAY_REQ, SLOW_DELAY_REQ, MULTICAST, MULTICAST, -2),
		CASTS("hybrid_e2e on both ends, at the slave's own rate",
		      "hybrid_e2e 1\n" FAST_DELAY_REQ,
		      "hybrid_e2e 1\n" SLOW_DELAY_REQ, UNICAST, UNICAST, 0),
		FOLLOWS("hybrid_e2e when the master's address changes",
			"hybrid_e2e 1"),
		FOLLOWS("the same under PTPsec",
			"hybrid_e2e 1\nptpsec_mode mitigate"),
		CASTS("hybrid_e2e on the slave alone", "", "hybrid_e2e 1",
		      UNICAST, MULTICAST, 0),
		CASTS("hybrid_e2e on the master alone", "hybrid_e2e 1", "",
		      MULTICAST, MULTICAST, 0),
		NAMES("an E2E slave of a P2P master", P2P, "",
		      "delay request on P2P port",
		      "delay requests go unanswered"),
		NAMES("a P2P slave of an E2E master", "", P2P,
		      "pdelay_req on E2E port",
		      "peer delay requests go unanswered"),
		NETWORK_TEST(unanswered_requests_time_out_only_if_asked_to),
		NETWORK_TEST(a_masters_request_interval_goes_with_it),
		NETWORK_TEST(peer_delay_runs_in_every_state_at_its_interval),
		NETWORK_TEST(a_late_peer_delay_response_is_not_used),
		NETWORK_TEST(three_peers_on_a_segment_fault_until_one_leaves),
		CAPABLE("a delay below neighborPropDelayThresh",
			GPTP "neighborPropDelayThresh 10010", true),
		CAPABLE("a delay above neighborPropDelayThresh",
			GPTP "neighborPropDelayThresh 9990", false),
		CAPABLE("a delay of -500 above min_neighbor_prop_delay",
			GPTP
			"ingressLatency 21000\nmin_neighbor_prop_delay -510",
			true),
		CAPABLE("a delay of -500 below min_neighbor_prop_delay",
			GPTP
			"ingressLatency 21000\nmin_neighbor_prop_delay -490",
			false),
		NETWORK_TEST(lost_responses_end_the_capability),
		NETWORK_TEST(the_neighbours_rate_corrects_a_slow_responder),
		NETWORK_TEST(a_new_peer_must_have_its_rate_measured),
		SERVED("COMMON_P2P with its defaults", "", COMMON, true),
		SERVED("cmlds.server_address, domainNumber and majorSdoId",
		       "uds_address /run/s\ndomainNumber 7\ntransportSpecific "
		       "3",
		       COMMON "cmlds.server_address /run/s\n"
			      "cmlds.domainNumber 7\ncmlds.majorSdoId 3\n"
			      "cmlds.port 1",
		       true),
		SERVED("no server at cmlds.server_address", "",
		       COMMON "cmlds.server_address /run/nobody", false),
		SERVED("the wrong cmlds.domainNumber", "",
		       COMMON "cmlds.domainNumber 7", false),
		SERVED("another cmlds.port", "", COMMON "cmlds.port 2", false),
		NETWORK_TEST(a_restarted_server_is_found_again),
		NETWORK_TEST(two_domains_share_one_server),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
