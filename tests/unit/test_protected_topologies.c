/*
 * Every kind of attack in every topology. With TOPOLOGY_SEEDS=N it runs N seeds
 * with long attacks, and prints the worst figures.
 */
#include <stdio.h>
#include <stdlib.h>

#include "tests/unit/protected_network.h"

#define ERROR_LIMIT 1000
#define ALARM_LIMIT 3
#define THRESHOLD 1000
#define QUICK_ROUNDS 12
#define LONG_SYNCS 400
#define EVERY_PATH (-1)

struct attack {
	const char *name;
	int path;
	enum sim_direction direction;
	double delay;
	double ramp;
};

static const struct attack attacks[] = {
	{ "P0 down", 0, SIM_DOWN, 500e3, 0 },
	{ "P0 up", 0, SIM_UP, 500e3, 0 },
	{ "P1 down", 1, SIM_DOWN, 500e3, 0 },
	{ "P1 up", 1, SIM_UP, 500e3, 0 },
	{ "P0 down by 2 us", 0, SIM_DOWN, 2e3, 0 },
	{ "P0 down by 10 ms", 0, SIM_DOWN, 10e6, 0 },
	{ "P0 up by 10 ms", 0, SIM_UP, 10e6, 0 },
	{ "P1 down by 10 ms", 1, SIM_DOWN, 10e6, 0 },
	{ "P1 up by 10 ms", 1, SIM_UP, 10e6, 0 },
	{ "P1 up, a ramp", 1, SIM_UP, 0, 1250 },
	{ "P0 down, a ramp", 0, SIM_DOWN, 0, 1250 },
	{ "every down leg", EVERY_PATH, SIM_DOWN, 500e3, 0 },
};

/* Attacked rounds that began without an alarm. */
struct tally {
	int rounds;
	double last_began;
};

struct figures {
	double error;
	const char *cause;
	int rounds;
	int syncs;
};

struct trial {
	const struct blueprint *blueprint;
	struct protected_network net;
	double seconds; /* Of each attack. */
	const struct attack *attack;
	double start;
	struct tally whole;
	struct tally by_sync;
	struct figures worst;
	int failures;
};

static bool is_alarmed(const struct sim_node *n)
{
	enum ptpsec_state state = sim_status(n).state;

	return state == PTPSEC_ATTACK || state == PTPSEC_UNRESOLVED;
}

/* A whole round has both a Sync and a Delay_Req. */
static double round_seconds(const struct blueprint *b)
{
	return ldexp(1, MAX(b->log_sync_interval, b->log_delay_interval));
}

static void count_round(struct trial *t, struct tally *tally,
			const struct sim_packet *p, double round_length)
{
	struct sim_node *witness = t->net.followers[0];
	clock_id id = clock_id_of(witness);
	const struct msg *m = p->msg;
	bool is_its_own = m->type == MSG_SYNC || m->source.clock == id ||
			  m->peer.clock == id;

	if (!is_its_own || msg_is_peer_delay(m->type) ||
	    p->time < tally->last_began + 0.9 * round_length)
		return;
	tally->last_began = p->time;
	tally->rounds += !is_alarmed(witness);
}

/* In a chain, the redundant segment has masters and slaves in any order. */
static enum sim_direction direction_of(const struct sim_packet *p)
{
	if (p->msg->type != MSG_MEAS)
		return p->direction;
	return p->msg->meas.flags & MEAS_ANSWER ? SIM_DOWN : SIM_UP;
}

static double attacker(void *trial, const struct sim_packet *p)
{
	struct trial *t = trial;
	double delay =
		t->attack->delay + t->attack->ramp * (p->time - t->start);

	if (!msg_is_event(p->msg->type) ||
	    direction_of(p) != t->attack->direction)
		return 0;
	if (delay > THRESHOLD) {
		count_round(t, &t->whole, p, round_seconds(t->blueprint));
		count_round(t, &t->by_sync, p,
			    ldexp(1, t->blueprint->log_sync_interval));
	}
	return delay;
}

static double peak_error(struct trial *t, double seconds)
{
	double step = ldexp(0.5, MAX(t->blueprint->log_sync_interval, -4));
	double end = sim_time(t->net.sim) + seconds;
	double peak = 0;

	while (sim_time(t->net.sim) < end) {
		sim_run(t->net.sim, step);
		for (int i = 0; i < t->net.follower_count; i++)
			peak = fmax(peak, fabs(sim_error(t->net.followers[i],
							 t->net.master)));
	}
	return peak;
}

static void judge(struct trial *t, const char *name, double error, int round)
{
	if (error >= t->worst.error) {
		t->worst.error = error;
		t->worst.cause = name;
	}
	t->worst.rounds = MAX(t->worst.rounds, round);
	if (error <= ERROR_LIMIT && round <= ALARM_LIMIT)
		return;
	print_error("%s, from %.0f s: %.0f ns off, %d rounds without alarm\n",
		    name, t->start, error, round);
	t->failures++;
}

static void set_attackers(struct trial *t, sim_attacker *function)
{
	for (int i = 0; i < t->net.path_count; i++)
		if (t->attack->path == i || t->attack->path == EVERY_PATH)
			sim_set_attacker(t->net.paths[i], function, t);
}

static void try_attack(struct trial *t, const struct attack *attack)
{
	struct sim_node *witness = t->net.followers[0];
	uint64_t before = sim_status(witness).attacks_detected;
	double error;

	t->attack = attack;
	t->start = sim_time(t->net.sim);
	t->whole = t->by_sync = (struct tally){ 0 };
	set_attackers(t, attacker);
	error = peak_error(t, t->seconds);
	/* In 802.1AS, a long peer delay stops Sync and so ends the attack. */
	if ((!is_alarmed(witness) && sim_port(witness, 0)->as_capable) ||
	    sim_status(witness).attacks_detected != before + 1) {
		print_error("%s: not one lasting alarm\n", attack->name);
		t->failures++;
	}
	set_attackers(t, NULL);
	judge(t, attack->name, fmax(error, peak_error(t, 2)), t->whole.rounds);
	t->worst.syncs = MAX(t->worst.syncs, t->by_sync.rounds);
	protected_network_settle(&t->net);
}

static void try_cut(struct trial *t, int path, bool keeps_carrier)
{
	struct sim_node *witness = t->net.followers[0];
	uint64_t before = sim_status(witness).attacks_detected;
	struct sim_link *link = t->net.paths[path];
	struct ptpsec_status status;
	double error;

	t->start = sim_time(t->net.sim);
	sim_wire(link)->loss = 1;
	sim_set_link(link, keeps_carrier);
	/* Longer than it takes to give up a master that sends no Announce. */
	error = peak_error(t, fmax(t->seconds, 6));
	status = sim_status(witness);
	assert_int_equal(status.paths_answering, t->net.path_count - 1);
	assert_int_equal(status.state, t->net.path_count == 2 ? PTPSEC_DEGRADED
							      : PTPSEC_SECURE);
	sim_wire(link)->loss = 0;
	sim_set_link(link, true);
	judge(t, keeps_carrier ? "a cut" : "no carrier",
	      fmax(error, peak_error(t, 8)), 0);
	protected_network_settle(&t->net);
	assert_int_equal(sim_status(witness).attacks_detected, before);
}

/* No leg is delayed, so there need be no alarm. */
static void try_false_peer_delay(struct trial *t, int path)
{
	double error;

	t->start = sim_time(t->net.sim);
	sim_delay(t->net.paths[path], .types = SIM_TYPE(MSG_PDELAY_REQ),
		  .delay = 500e3);
	error = peak_error(t, fmax(t->seconds, 10));
	sim_end_attacks(t->net.paths[path]);
	judge(t, "peer delay", fmax(error, peak_error(t, 10)), 0);
	protected_network_settle(&t->net);
}

static void assert_no_alarm(struct trial *t, const char *cause)
{
	protected_network_settle(&t->net);
	for (int i = 0; i < t->net.follower_count; i++) {
		struct sim_node *n = t->net.followers[i];

		if (sim_status(n).attacks_detected)
			fail_msg("an alarm after %s: %s", cause,
				 sim_log_find(n, "delayed by"));
	}
}

static void try_ordinary_events(struct trial *t)
{
	struct protected_network *n = &t->net;
	struct sim_node *restarted[] = { n->master, n->followers[0], n->tcs[0],
					 n->tcs[1] };

	assert_no_alarm(t, "the start");
	for (size_t i = 0; i < ARRAY_SIZE(restarted) && restarted[i]; i++) {
		sim_run(n->sim, 0.3);
		assert_true(sim_restart(restarted[i]));
		sim_run(n->sim, 6 * round_seconds(t->blueprint));
		assert_no_alarm(t, "a restart");
	}
	sim_step_clock(n->master, sim_main_clock(n->master), 100e3);
	assert_no_alarm(t, "a step of the master");
	for (int i = 0; i < n->path_count; i++)
		sim_wire(n->paths[i])->loss =
			sim_wire(n->paths[i])->duplication = 0.05;
	t->start = sim_time(n->sim);
	judge(t, "loss", peak_error(t, 2 * t->seconds), 0);
	for (int i = 0; i < n->path_count; i++)
		*sim_wire(n->paths[i]) = SIM_USUAL_WIRE;
	assert_no_alarm(t, "lost and doubled packets");
}

static void try_everything(struct trial *t, uint64_t seed)
{
	t->net = protected_network_build(t->blueprint, seed);
	try_ordinary_events(t);
	if (t->blueprint->has_delay_servers)
		assert_near(sim_port(t->net.slave, 0)->peer_delay.ns, 10e3,
			    100);
	for (size_t i = 0; i < ARRAY_SIZE(attacks); i++)
		try_attack(t, &attacks[i]);
	for (int path = 0; path <= 1; path++) {
		try_cut(t, path, true);
		try_cut(t, path, false);
	}
	for (int path = 0; path <= 1; path++)
		if (sim_port(t->net.slave, 0)->peer_delay.ns)
			try_false_peer_delay(t, path);
}

static void withstands_every_attack(void **state)
{
	const char *asked = getenv("TOPOLOGY_SEEDS");
	long seeds = asked ? strtol(asked, NULL, 10) : 1;
	const struct blueprint *b = *state;
	struct trial t = { .blueprint = b };

	t.seconds = fmax(QUICK_ROUNDS * round_seconds(b), 2);
	if (asked)
		t.seconds = fmax(t.seconds,
				 ldexp(LONG_SYNCS, b->log_sync_interval));
	assert_true(seeds > 0);
	for (long seed = 1; seed <= seeds; seed++)
		try_everything(&t, seed);
	if (asked)
		print_message("peak error %.0f ns (%s), alarm by round %d and "
			      "Sync %d\n",
			      t.worst.error, t.worst.cause, t.worst.rounds,
			      t.worst.syncs);
	assert_int_equal(t.failures, 0);
}

#define ROW(...) NETWORK_ROW(withstands_every_attack, blueprint, __VA_ARGS__)

#define P2P "delay_mechanism P2P\n"
#define GPTP                                                                \
	P2P "network_transport L2\ntransportSpecific 1\nfollow_up_info 1\n" \
	    "neighborPropDelayThresh 20000\nsyncReceiptTimeout 3\n"
#define UNICAST_MASTER "unicast_listen 1\ninhibit_multicast_service 1"
#define STANDARD "ptpsec_exchange standard\n"

int main(int argc, char **argv)
{
	const struct CMUnitTest tests[] = {
		ROW("E2E", .shape = DIRECT),
		ROW("P2P", .everywhere = P2P),
		ROW("Auto, with a P2P master", .master = P2P,
		    .slave = "delay_mechanism Auto"),
		ROW("COMMON_P2P", .everywhere = "delay_mechanism COMMON_P2P",
		    .has_delay_servers = true),
		ROW("no delay mechanism", .everywhere = "delay_mechanism NONE"),
		ROW("802.1AS", .everywhere = GPTP, .log_sync_interval = -3,
		    .log_delay_interval = -3),
		ROW("hybrid E2E over IPv6",
		    .everywhere = "hybrid_e2e 1\nnetwork_transport UDPv6"),
		ROW("unicast", .master = UNICAST_MASTER,
		    .slave_p0 = "unicast_master_table 1",
		    .slave_p1 = "ptpsec_peer 10.1.0.1"),
		ROW("one-step Sync", .everywhere = "twoStepFlag 0"),
		ROW("one-step P2P", .everywhere = P2P "time_stamping p2p1step"),
		ROW("1 Sync and 16 Delay_Req a second",
		    .log_delay_interval = -4),
		ROW("8 Sync and 1 Delay_Req a second", .log_sync_interval = -3),
		ROW("128 Sync and 16 Delay_Req a second",
		    .log_sync_interval = -7, .log_delay_interval = -4),
		ROW("128 Sync and 1 Delay_Req a second",
		    .log_sync_interval = -7),
		ROW("128 Sync a second by unicast, one-step",
		    .master = UNICAST_MASTER "\ntwoStepFlag 0",
		    .slave_p0 = "unicast_master_table 1",
		    .log_sync_interval = -7, .log_delay_interval = -6),
		ROW("1 Sync in 4 s", .log_sync_interval = 2),
		ROW("software timestamps",
		    .everywhere =
			    "time_stamping software\npi_proportional_const "
			    "0.7\npi_integral_const 0.3"),
		ROW("2 redundant ports", .redundant_ports = 2),
		ROW("3 redundant ports", .redundant_ports = 3),
		ROW("7 redundant ports", .redundant_ports = 7),
		ROW("two E2E transparent clocks on each path", THROUGH_TCS,
		    .hops = 2, .tc = "clock_type E2E_TC"),
		ROW("an attacker before an E2E transparent clock", THROUGH_TCS,
		    .tc = "clock_type E2E_TC", .attack_first_link = true),
		ROW("two P2P transparent clocks on each path", THROUGH_TCS,
		    .hops = 2, .everywhere = P2P, .tc = "clock_type P2P_TC"),
		ROW("an attacker before a P2P transparent clock", THROUGH_TCS,
		    .everywhere = P2P,
		    .tc = "clock_type P2P_TC\nptpsec_mode mitigate",
		    .attack_first_link = true),
		ROW("a transparent clock with a clock per port", THROUGH_TCS,
		    .tc = "clock_type E2E_TC\nboundary_clock_jbod 1"),
		ROW("one-step Sync through a transparent clock", THROUGH_TCS,
		    .master = "twoStepFlag 0", .slaves = 2,
		    .tc = "clock_type E2E_TC\ntc_spanning_tree 1"),
		ROW("authenticated, through a transparent clock", THROUGH_TCS,
		    .everywhere = "sa_file keys\nspp 1\nactive_key_id 1",
		    .keys = "[security_association]\nspp 1\n1 AES128 "
			    "ASCII:0123456789abcdef\n",
		    .tc = "clock_type E2E_TC"),
		ROW("three boundary clocks in a row", CHAIN, .hops = 3),
		ROW("802.1AS along two boundary clocks", CHAIN, .hops = 2,
		    .everywhere = GPTP, .log_sync_interval = -3,
		    .log_delay_interval = -3),
		ROW("16 slaves", .slaves = 16, .everywhere = "hybrid_e2e 1"),
		ROW("the standard exchange", .plain_ports = 1,
		    .slave_p1 = STANDARD),
		ROW("the standard exchange, 8 Sync and 1 Delay_Req a second",
		    .plain_ports = 1, .slave_p1 = STANDARD,
		    .log_sync_interval = -3),
		ROW("the standard exchange on one path and Meas on another",
		    .redundant_ports = 2, .plain_ports = 1,
		    .slave_p1 = "[eth1]\n" STANDARD),
		ROW("the standard exchange by unicast", .plain_ports = 1,
		    .master = UNICAST_MASTER,
		    .slave_p0 = "unicast_master_table 1",
		    .slave_p1 = STANDARD "unicast_master_table 2"),
	};

	if (argc > 1)
		cmocka_set_test_filter(argv[1]);
	return cmocka_run_group_tests(tests, NULL, NULL);
}
