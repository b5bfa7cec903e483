/* Unicast negotiation, with TLVs spelled out as IEEE 1588 16.1 has them. */
#include "tests/unit/wiretap.h"

#define SERVER "unicast_listen 1\ninhibit_multicast_service 1\n"
#define TABLE(lines)                                                   \
	"unicast_master_table 1\n[unicast_master_table]\ntable_id 1\n" \
	"logQueryInterval 0\n" lines
#define ONE_MASTER TABLE("UDPv4 10.0.0.1\n")
#define TWO_MASTERS TABLE("UDPv4 10.0.0.1\nUDPv4 10.0.0.3\n")

#define REQUEST(type, period, s) \
	0, 4, 0, 6, (type) << 4, (period)&0xff, 0, 0, 0, s
#define GRANT(type, period, s) \
	0, 5, 0, 8, (type) << 4, (period)&0xff, 0, 0, 0, s, 0, 1
#define CANCEL(type, flags) 0, 6, 0, 2, (type) << 4 | (flags), 0
#define ACKNOWLEDGE(type) 0, 7, 0, 2, (type) << 4, 0

struct tlvs {
	size_t length;
	uint8_t bytes[32];
};

#define TLVS(...) \
	((struct tlvs){ sizeof((uint8_t[]){ __VA_ARGS__ }), { __VA_ARGS__ } })

enum entry_state {
	WAIT,
	HAVE_ANN,
	NEED_SYDY,
	HAVE_SYDY
};

struct pair {
	struct sim *sim;
	struct sim_node *server;
	struct sim_node *client;
	struct sim_link *link;
};

static struct sim_node *add_server(struct pair p, const char *options)
{
	struct sim_node *n = sim_add_nodef(
		p.sim, "[global]\nserverOnly 1\n%s\n[a]\n", options);

	sim_attach(p.link, n, 0);
	return n;
}

static struct pair pair_of(const char *server, const char *client)
{
	struct pair p = { .sim = wiretap_network(1) };

	p.link = sim_add_segment(p.sim);
	p.server = add_server(p, server);
	p.client = sim_add_nodef(p.sim, "[global]\nslaveOnly 1\n%s\n[a]\n",
				 client);
	sim_attach(p.link, p.client, 0);
	return p;
}

/* A server in MASTER, and a client that the test plays. */
static struct pair lone_server(const char *options)
{
	struct pair p = pair_of(options, "");

	sim_stop(p.client);
	sim_run(p.sim, 10.1);
	return p;
}

static void signal_from(struct address from, struct sim_node *to,
			struct tlvs tlvs)
{
	const struct msg m = { .type = MSG_SIGNALING,
			       .flags = FLAG_UNICAST,
			       .source = { 0xabc, 1 },
			       .peer = ANY_PORT,
			       .tlvs = tlvs.bytes,
			       .tlvs_length = tlvs.length };
	uint8_t bytes[MSG_MAX_LENGTH];

	sim_inject(to, 0, bytes, msg_encode(&m, bytes, sizeof(bytes)), &from);
}

static void tell(struct sim_node *from, struct sim_node *to, struct tlvs tlvs)
{
	signal_from(sim_interface(from, 0)->address, to, tlvs);
}

/* How often @from sent @tlv, alone or with others. */
static int times_sent(struct sim_node *from, struct tlvs tlv)
{
	int times = 0;

	for (size_t i = 0; i < SEEN(MSG_SIGNALING, from); i++) {
		const struct msg *m =
			&NTH(i, MSG_SIGNALING, from, 0, 0, UNICAST)->msg;

		times += !!memmem(m->tlvs, m->tlvs_length, tlv.bytes,
				  tlv.length);
	}
	return times;
}

/* By GET UNICAST_MASTER_TABLE_NP, whose IPv4 entries have 26 bytes. */
static enum entry_state state_of(struct sim_node *client, int entry)
{
	static const uint8_t get[] = { 0, 1, 0, 2, 0xc0, 0x08 };
	const struct msg m = { .type = MSG_MANAGEMENT,
			       .peer = ANY_PORT,
			       .tlvs = get,
			       .tlvs_length = sizeof(get) };
	struct sim_datagram d;

	sim_inject_local(client, LOCAL_READ_WRITE, d.bytes,
			 msg_encode(&m, d.bytes, sizeof(d.bytes)));
	assert_true(sim_take_local(client, &d));
	return d.bytes[54 + 2 + 26 * entry + 15];
}

/* The server */

struct service {
	const char *server;
	struct tlvs request;
	struct tlvs answer;
	int syncs; /* In the next 20 s. */
	int announces;
};

static void answers_and_serves(void **state)
{
	const struct service *row = *state;
	struct pair p = lone_server(row->server);

	tell(p.client, p.server, row->request);
	wiretap_record(20);
	if (row->answer.length)
		assert_int_equal(times_sent(p.server, row->answer), 1);
	else
		assert_int_equal(SEEN(MSG_SIGNALING), 0);
	assert_int_equal(SEEN(MSG_SYNC, .casting = UNICAST), row->syncs);
	assert_int_equal(SEEN(MSG_FOLLOW_UP, .casting = UNICAST), row->syncs);
	assert_int_equal(SEEN(MSG_ANNOUNCE, .casting = UNICAST),
			 row->announces);
}

static void multicast_stops_only_with_both_options(void **state)
{
	static const char *const options[] = { SERVER, "unicast_listen 1",
					       "inhibit_multicast_service 1" };

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(options); i++) {
		lone_server(options[i]);
		wiretap_record(10);
		assert_int_equal(SEEN(MSG_SYNC), i ? 10 : 0);
		assert_int_equal(SEEN(MSG_ANNOUNCE), i ? 5 : 0);
	}
}

static void a_grant_is_extended_changed_and_cancelled(void **state)
{
	struct pair p = lone_server(SERVER);

	(void)state;
	tell(p.client, p.server, TLVS(REQUEST(MSG_SYNC, 0, 10)));
	sim_run(p.sim, 8);
	tell(p.client, p.server, TLVS(REQUEST(MSG_SYNC, -2, 60)));
	tell(p.client, p.server, TLVS(CANCEL(MSG_SYNC, 1)));
	wiretap_record(10);
	assert_int_equal(SEEN(MSG_SYNC), 40);
	assert_int_equal(FIRST(MSG_SYNC)->msg.log_interval, 0x7f);
	assert_int_equal((uint16_t)(NTH(39, MSG_SYNC)->msg.sequence -
				    FIRST(MSG_SYNC)->msg.sequence),
			 39);
	tell(p.client, p.server, TLVS(CANCEL(MSG_SYNC, 0)));
	wiretap_record(10);
	assert_int_equal(times_sent(p.server, TLVS(ACKNOWLEDGE(MSG_SYNC))), 1);
	assert_int_equal(SEEN(MSG_SYNC), 0);
}

static void a_renewal_on_the_beat_skips_no_sync(void **state)
{
	struct pair p = lone_server(SERVER);

	(void)state;
	tell(p.client, p.server, TLVS(REQUEST(MSG_SYNC, 0, 60)));
	sim_run_until(p.sim, 12.9);
	/* It then finds the renewal waiting, and its timer due. */
	sim_stall(p.server, 0.2);
	tell(p.client, p.server, TLVS(REQUEST(MSG_SYNC, 0, 60)));
	wiretap_record(0.5);
	assert_int_equal(SEEN(MSG_SYNC), 1);
}

static void a_full_server_denies_until_a_grant_runs_out(void **state)
{
	struct pair p = lone_server(SERVER);

	(void)state;
	for (int i = 0; i < 1024; i++) {
		signal_from((struct address){ TRANSPORT_UDP4,
					      4,
					      { 10, 9, i >> 8, i & 0xff } },
			    p.server, TLVS(REQUEST(MSG_ANNOUNCE, 3, 10)));
		sim_run(p.sim, 1e-4);
	}
	assert_int_equal(sim_log_count(p.server, "denied"), 0);
	tell(p.client, p.server, TLVS(REQUEST(MSG_SYNC, 0, 60)));
	wiretap_record(11);
	assert_int_equal(times_sent(p.server, TLVS(GRANT(MSG_SYNC, 0, 0))), 1);
	assert_int_equal(SEEN(MSG_ANNOUNCE), 1024);
	assert_non_null(
		sim_log_find(p.server, "denied unicast service to 10.0.0.2"));
	tell(p.client, p.server, TLVS(REQUEST(MSG_SYNC, 0, 60)));
	wiretap_record(2);
	assert_int_equal(SEEN(MSG_SYNC), 2);
}

/* The client */

struct session {
	const char *server;
	const char *client;
	enum msg_type delay_response;
};

static void locks_without_any_multicast(void **state)
{
	const struct session *row = *state;
	struct pair p = pair_of(row->server, row->client);

	wiretap_record(80);
	assert_int_equal(wiretap_count(&(struct sighting_filter){
				 .casting = MULTICAST }),
			 0);
	assert_int_equal(times_sent(p.client,
				    TLVS(0, 4, 0, 6, row->delay_response << 4)),
			 1);
	assert_true(SEEN(row->delay_response) > 40);
	assert_int_equal(state_of(p.client, 0), HAVE_SYDY);
	assert_near(sim_error(p.client, p.server), 0, 100);
}

static void asks_for_its_own_intervals_and_renews_in_time(void **state)
{
	struct pair p = pair_of(SERVER, "logSyncInterval -2\n"
					"logMinDelayReqInterval -1\n"
					"logAnnounceInterval 0\n"
					"unicast_req_duration 20\n" ONE_MASTER);

	(void)state;
	sim_run(p.sim, 20.1);
	/* Each after 15 s, at the query that follows. */
	wiretap_record(64);
	assert_int_equal(
		times_sent(p.client, TLVS(REQUEST(MSG_ANNOUNCE, 0, 20))), 4);
	assert_int_equal(times_sent(p.client, TLVS(REQUEST(MSG_SYNC, -2, 20))),
			 4);
	assert_int_equal(
		times_sent(p.client, TLVS(REQUEST(MSG_DELAY_RESP, -1, 20))), 4);
	assert_int_equal(SEEN(MSG_SYNC), 4 * 64);
	assert_int_equal(SEEN(MSG_ANNOUNCE), 64);
	assert_near(SEEN(MSG_DELAY_REQ), 2 * 64, 20);
}

static void a_silent_server_is_asked_at_the_query_interval(void **state)
{
	struct pair p = pair_of("inhibit_announce 1",
				TABLE("logQueryInterval 2\nUDPv4 10.0.0.1\n"));

	(void)state;
	wiretap_record(39);
	assert_int_equal(SEEN(MSG_SIGNALING), 10);
	assert_true(port_id_equal(FIRST(MSG_SIGNALING)->msg.peer, ANY_PORT));
	assert_int_equal(state_of(p.client, 0), WAIT);
}

static void a_denial_is_logged_and_the_request_repeated(void **state)
{
	struct pair p = pair_of(SERVER, "logSyncInterval -8\n" ONE_MASTER);

	(void)state;
	sim_run(p.sim, 20.1);
	wiretap_record(5);
	assert_non_null(
		sim_log_find(p.client, "unicast grant of SYNC rejected"));
	assert_int_equal(times_sent(p.client, TLVS(0, 4, 0, 6, 0, 0xf8)), 5);
	assert_int_equal(state_of(p.client, 0), NEED_SYDY);
}

static void a_servers_cancel_is_acknowledged_and_made_good(void **state)
{
	struct pair p = pair_of(SERVER, ONE_MASTER);

	(void)state;
	sim_run(p.sim, 30.5);
	tell(p.server, p.client, TLVS(CANCEL(MSG_SYNC, 2)));
	wiretap_record(1);
	assert_int_equal(SEEN(MSG_SIGNALING), 0);
	tell(p.server, p.client, TLVS(CANCEL(MSG_SYNC, 0)));
	wiretap_record(0.1);
	assert_int_equal(times_sent(p.client, TLVS(ACKNOWLEDGE(MSG_SYNC))), 1);
	assert_non_null(sim_log_find(
		p.client, "server unilaterally canceled unicast SYNC grant"));
	assert_int_equal(state_of(p.client, 0), NEED_SYDY);
	sim_run(p.sim, 1);
	assert_int_equal(state_of(p.client, 0), HAVE_SYDY);
}

static void sync_moves_with_the_best_master_and_ends_at_exit(void **state)
{
	struct pair p = pair_of(SERVER "priority1 10", TWO_MASTERS);
	struct sim_node *backup = add_server(p, SERVER "priority1 20");

	(void)state;
	/* A better one that is not in the table. */
	add_server(p, "priority1 1");
	sim_stop(p.server);
	sim_run(p.sim, 30);
	assert_int_equal(state_of(p.client, 0), WAIT);
	assert_int_equal(state_of(p.client, 1), HAVE_SYDY);

	sim_start(p.server);
	wiretap_record(30);
	assert_int_equal(times_sent(p.client, TLVS(CANCEL(MSG_SYNC, 0),
						   CANCEL(MSG_DELAY_RESP, 0))),
			 1);
	wiretap_record(4);
	assert_int_equal(state_of(p.client, 0), HAVE_SYDY);
	assert_int_equal(state_of(p.client, 1), HAVE_ANN);
	assert_int_equal(SEEN(MSG_SYNC, p.server), 4);
	assert_int_equal(SEEN(MSG_SYNC, backup), 0);

	sim_stop(p.client);
	sim_run(p.sim, 0.1);
	wiretap_record(4);
	assert_int_equal(
		wiretap_count(&(struct sighting_filter){ .casting = UNICAST }),
		0);
}

static void a_restarted_server_is_asked_again(void **state)
{
	struct pair p = pair_of(SERVER, ONE_MASTER);

	(void)state;
	sim_run(p.sim, 30);
	sim_kill(p.server);
	sim_start(p.server);
	sim_run(p.sim, 25);
	wiretap_record(4);
	assert_int_equal(SEEN(MSG_SYNC), 4);
	assert_int_equal(sim_port(p.client, 0)->state, PORT_SLAVE);
}

#define SERVES(...) NETWORK_ROW(answers_and_serves, service, __VA_ARGS__)
#define LOCKS(...) \
	NETWORK_ROW(locks_without_any_multicast, session, __VA_ARGS__)

int main(void)
{
	const struct CMUnitTest tests[] = {
		SERVES("Sync at the period and for the time asked", SERVER,
		       TLVS(REQUEST(MSG_SYNC, -2, 10)),
		       TLVS(GRANT(MSG_SYNC, -2, 10)), 40, 0),
		SERVES("Announce likewise", SERVER,
		       TLVS(REQUEST(MSG_ANNOUNCE, 1, 12)),
		       TLVS(GRANT(MSG_ANNOUNCE, 1, 12)), 0, 6),
		SERVES("each request of a message", SERVER,
		       TLVS(REQUEST(MSG_SYNC, 0, 5),
			    REQUEST(MSG_DELAY_RESP, 0, 5)),
		       TLVS(GRANT(MSG_DELAY_RESP, 0, 5)), 5, 0),
		SERVES("128 Sync a second", SERVER,
		       TLVS(REQUEST(MSG_SYNC, -7, 1)),
		       TLVS(GRANT(MSG_SYNC, -7, 1)), 128, 0),
		SERVES("256 Sync a second are denied", SERVER,
		       TLVS(REQUEST(MSG_SYNC, -8, 10)),
		       TLVS(GRANT(MSG_SYNC, -8, 0)), 0, 0),
		SERVES("a period of 2^31 s is denied", SERVER,
		       TLVS(REQUEST(MSG_SYNC, 31, 10)),
		       TLVS(GRANT(MSG_SYNC, 31, 0)), 0, 0),
		SERVES("a port that is no master grants but sends nothing",
		       SERVER "serverOnly 0\nslaveOnly 1",
		       TLVS(REQUEST(MSG_SYNC, 0, 10)),
		       TLVS(GRANT(MSG_SYNC, 0, 10)), 0, 0),
		SERVES("no answer without unicast_listen", "",
		       TLVS(REQUEST(MSG_SYNC, 0, 10)), { 0 }, 0, 0),
		NETWORK_TEST(multicast_stops_only_with_both_options),
		NETWORK_TEST(a_grant_is_extended_changed_and_cancelled),
		NETWORK_TEST(a_renewal_on_the_beat_skips_no_sync),
		NETWORK_TEST(a_full_server_denies_until_a_grant_runs_out),
		LOCKS("UDPv4", SERVER, ONE_MASTER, MSG_DELAY_RESP),
		LOCKS("UDPv6", SERVER "network_transport UDPv6",
		      "network_transport UDPv6\n" TABLE("UDPv6 fd00::1\n"),
		      MSG_DELAY_RESP),
		LOCKS("L2, one-step",
		      SERVER "network_transport L2\ntwoStepFlag 0",
		      "network_transport L2\n" TABLE("L2 02:00:00:00:00:01\n"),
		      MSG_DELAY_RESP),
		LOCKS("P2P with a peer_address",
		      SERVER "delay_mechanism P2P\ninhibit_delay_req 1\n"
			     "asCapable true",
		      "delay_mechanism P2P\n" ONE_MASTER
		      "peer_address 10.0.0.1",
		      MSG_PDELAY_RESP),
		NETWORK_TEST(asks_for_its_own_intervals_and_renews_in_time),
		NETWORK_TEST(a_silent_server_is_asked_at_the_query_interval),
		NETWORK_TEST(a_denial_is_logged_and_the_request_repeated),
		NETWORK_TEST(a_servers_cancel_is_acknowledged_and_made_good),
		NETWORK_TEST(sync_moves_with_the_best_master_and_ends_at_exit),
		NETWORK_TEST(a_restarted_server_is_asked_again),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
