/* Which clock becomes the grandmaster, and the state that each port takes. */
#include "tests/unit/witness.h"

#define TELECOM "dataset_comparison G.8275.x\n"
#define SETTLED 60

static void assert_follows(struct sim_node *n, int grandmaster, int steps)
{
	assert_int_equal(sim_data_sets(n)->parent.grandmaster,
			 NODE_ID(grandmaster));
	assert_int_equal(sim_data_sets(n)->current.steps_removed, steps);
}

/* Two clocks on a cable. All else being equal, the first is the better. */
struct duel {
	const char *first, *second;
	const char *first_state, *second_state;
};

static void duel(void **state)
{
	const struct duel *row = *state;
	struct sim *s = sim_create(1);
	struct sim_node *first = add_clock(s, 1, row->first);
	struct sim_node *second = add_clock(s, 1, row->second);

	sim_connect(first, 0, second, 0);
	sim_run(s, SETTLED);
	assert_states(first, row->first_state);
	assert_states(second, row->second_state);
	sim_destroy(s);
}

/* A boundary clock, with a master on each of its ports a and b. */
struct choice {
	const char *on_a, *on_b, *own;
	int relays; /* Boundary clocks on the way from a's master. */
	const char *states;
};

static void choice(void **state)
{
	const struct choice *row = *state;
	struct sim *s = sim_create(1);
	struct sim_node *on_a = add_clock(s, 1, row->on_a);
	struct sim_node *on_b = add_clock(s, 1, row->on_b);
	struct sim_node *chooser = add_clock(s, 2, row->own);

	for (int i = 0; i < row->relays; i++) {
		struct sim_node *relay = add_clock(s, 2, "[a]\nserverOnly 1");

		sim_connect(on_a, 0, relay, 1);
		on_a = relay;
	}
	sim_connect(on_a, 0, chooser, 0);
	sim_connect(on_b, 0, chooser, 1);
	sim_run(s, SETTLED);
	assert_states(chooser, row->states);
	sim_destroy(s);
}

/* Nodes 1 to 4, each with port a towards the next and port b the previous. */
struct ring {
	struct sim *sim;
	struct sim_node *nodes[4];
	struct sim_link *links[4];
};

static struct ring settled_ring(const char *options)
{
	struct ring r = { .sim = sim_create(1) };

	for (int i = 0; i < 4; i++)
		r.nodes[i] = add_clock(r.sim, 2, options);
	for (int i = 0; i < 4; i++)
		r.links[i] =
			sim_connect(r.nodes[i], 0, r.nodes[(i + 1) % 4], 1);
	sim_run(r.sim, 2 * SETTLED);
	return r;
}

static void one_passive_port_breaks_a_ring_until_it_is_cut(void **state)
{
	struct ring r = settled_ring(*state);

	assert_states(r.nodes[0], "MASTER MASTER");
	assert_states(r.nodes[1], "MASTER SLAVE");
	assert_states(r.nodes[2], "PASSIVE SLAVE");
	assert_states(r.nodes[3], "SLAVE MASTER");
	assert_follows(r.nodes[2], 1, 2);

	sim_wire(r.links[0])->loss = 1;
	sim_run(r.sim, SETTLED);
	assert_states(r.nodes[1], "SLAVE MASTER");
	assert_states(r.nodes[2], "SLAVE MASTER");
	assert_follows(r.nodes[1], 1, 3);
	assert_true(sim_peak_error(r.nodes[1], r.nodes[0], 10) < 1000);

	sim_wire(r.links[0])->loss = 0;
	sim_run(r.sim, SETTLED);
	assert_states(r.nodes[2], "PASSIVE SLAVE");
	assert_follows(r.nodes[1], 1, 1);
	sim_destroy(r.sim);
}

static void the_next_best_takes_over_and_gives_way_again(void **state)
{
	struct ring r = settled_ring(NULL);

	(void)state;
	sim_kill(r.nodes[0]);
	sim_run(r.sim, SETTLED);
	for (int i = 1; i < 4; i++)
		assert_follows(r.nodes[i], 2, i - 1);
	assert_string_equal(sim_log_find(r.nodes[3], "best master"),
			    "selected best master clock 020000.fffe.000002");

	assert_true(sim_restart(r.nodes[0]));
	sim_run(r.sim, SETTLED);
	assert_follows(r.nodes[1], 1, 1);
	assert_follows(r.nodes[2], 1, 2);

	send_management(r.nodes[2], ACTION_SET, 0x2005, "7f00", 0);
	sim_run(r.sim, SETTLED);
	assert_follows(r.nodes[0], 3, 2);
	assert_states(r.nodes[0], "SLAVE PASSIVE");
	assert_states(r.nodes[2], "MASTER MASTER");
	sim_destroy(r.sim);
}

static void of_two_cables_the_masters_lower_port_is_used(void **state)
{
	struct sim *s = sim_create(1);
	struct sim_node *master = add_clock(s, 2, NULL);
	struct sim_node *slave = add_clock(s, 2, NULL);
	struct witness passive;

	(void)state;
	sim_connect(master, 0, slave, 1);
	sim_connect(master, 1, slave, 0);
	sim_run(s, SETTLED);
	witness_start(&passive, s, slave, 0);
	sim_run(s, 20);
	assert_states(slave, "PASSIVE SLAVE");
	for (int type = 0; type < MSG_TYPE_COUNT; type++)
		assert_int_equal(passive.of[type].count, 0);
	sim_destroy(s);
}

/* Runs until the port is in another state, and returns how long that took. */
static double time_in_state(struct sim *s, struct sim_node *n, int port)
{
	enum port_state state = sim_port(n, port)->state;
	double start = sim_time(s);

	while (sim_port(n, port)->state == state) {
		sim_run(s, 1.0 / 64);
		assert_true(sim_time(s) < start + SETTLED);
	}
	return sim_time(s) - start;
}

static void the_third_announce_qualifies_a_master(void **state)
{
	struct sim *s = sim_create(1);
	struct sim_node *master = add_clock(s, 1, NULL);
	struct sim_node *slave = add_clock(s, 1, "clientOnly 1");
	struct witness w;

	(void)state;
	sim_connect(master, 0, slave, 0);
	witness_start(&w, s, master, 0);
	sim_run(s, 1);
	time_in_state(s, slave, 0);
	assert_states(slave, "UNCALIBRATED");
	assert_int_equal(w.of[MSG_ANNOUNCE].count, 3);
	sim_destroy(s);
}

static void pre_master_lasts_an_interval_more_than_the_steps(void **state)
{
	struct sim *s = sim_create(1);
	struct sim_node *top = add_clock(s, 1, "priority1 1");
	struct sim_node *middle =
		add_clock(s, 2, "announceReceiptTimeout 100\npriority1 2");
	struct sim_node *worse = add_clock(s, 1, NULL);

	(void)state;
	sim_connect(top, 0, middle, 0);
	sim_run(s, 20);
	sim_connect(worse, 0, middle, 1);
	time_in_state(s, middle, 1);
	assert_states(middle, "SLAVE PRE_MASTER");
	assert_float_equal(time_in_state(s, middle, 1), (1 + 1) * 2, 0.05);
	assert_states(middle, "SLAVE MASTER");
	sim_destroy(s);
}

struct silence {
	const char *options;
	enum msg_type type;
	double least, most; /* After the last such message; 0 is never. */
	const char *state;
};

static void silence(void **state)
{
	const struct silence *row = *state;
	struct sim *s = sim_create(1);
	struct sim_node *master = add_clock(s, 1, NULL);
	struct sim_node *slave = add_clock(s, 1, row->options);
	struct sim_link *link = sim_connect(master, 0, slave, 0);
	struct witness w;
	double age;

	witness_start(&w, s, master, 0);
	sim_run(s, SETTLED);
	assert_states(slave, "SLAVE");
	sim_drop(link, .types = SIM_TYPE(row->type));
	age = sim_time(s) - w.of[row->type].time;
	if (row->most) {
		age += time_in_state(s, slave, 0);
		assert_true(age >= row->least && age <= row->most + 0.02);
	} else {
		sim_run(s, SETTLED);
	}
	assert_states(slave, row->state);
	sim_destroy(s);
}

static void a_spare_that_keeps_announcing_hides_no_silence(void **state)
{
	(void)state;
	/* The seed sets the phase of one master's Announces to the other's. */
	for (uint64_t seed = 1; seed <= 8; seed++) {
		struct sim *s = sim_create(seed);
		struct sim_link *segment = sim_add_segment(s);
		struct sim_node *first = add_clock(s, 1, "serverOnly 1");
		struct sim_node *spare = add_clock(s, 1, "serverOnly 1");
		struct sim_node *slave =
			add_clock(s, 1, "announceReceiptTimeout 6");

		sim_attach(segment, first, 0);
		sim_attach(segment, spare, 0);
		sim_attach(segment, slave, 0);
		sim_run(s, SETTLED);
		sim_kill(first);
		sim_run(s, (6 - 1) * 2);
		assert_follows(slave, 1, 1);
		sim_run(s, 2 * 2 + 0.1);
		assert_follows(slave, 2, 1);
		sim_destroy(s);
	}
}

/* Nodes 1 to 4 in a line; the last has the row's options. */
struct reach {
	const char *options;
	int grandmaster, steps;
};

static void reach(void **state)
{
	const struct reach *row = *state;
	struct sim *s = sim_create(1);
	struct sim_node *last = add_clock(s, 2, NULL);

	for (int i = 2; i <= 4; i++) {
		struct sim_node *n =
			add_clock(s, 2, i == 4 ? row->options : NULL);

		sim_connect(last, 1, n, 0);
		last = n;
	}
	sim_run(s, SETTLED);
	assert_follows(last, row->grandmaster, row->steps);
	sim_destroy(s);
}

#define DUEL(...) TABLE_ROW(duel, duel, __VA_ARGS__)
#define SECOND_WINS(name, first, second) \
	DUEL(name, first, second, "SLAVE", "MASTER")
#define CHOICE(...) TABLE_ROW(choice, choice, __VA_ARGS__)
#define SILENCE(...) TABLE_ROW(silence, silence, __VA_ARGS__)
#define REACH(...) TABLE_ROW(reach, reach, __VA_ARGS__)
#define SERVER "serverOnly 1\n"

static char telecom[] = TELECOM;

static const struct CMUnitTest tests[] = {
	DUEL("the lower identity settles a tie", "", "", "MASTER", "SLAVE"),
	SECOND_WINS("an identity can be configured", "",
		    "clockIdentity 010000.fffe.0000ff"),
	SECOND_WINS("priority2 goes before identity", "", "priority2 127"),
	SECOND_WINS("variance goes before priority2", "priority2 0",
		    "offsetScaledLogVariance 0xfffe"),
	SECOND_WINS("accuracy goes before variance",
		    "offsetScaledLogVariance 0", "clockAccuracy 0xfd"),
	SECOND_WINS("class goes before accuracy", "clockAccuracy 0",
		    "clockClass 247"),
	SECOND_WINS("priority1 goes before class", "clockClass 128",
		    "priority1 127"),
	DUEL("a beaten clock of class 127 turns passive", "clockClass 127",
	     "priority1 127", "PASSIVE", "MASTER"),
	SECOND_WINS("G.8275 ignores priority1", TELECOM "priority1 0",
		    TELECOM "priority2 127"),
	SECOND_WINS("G.8275 puts class before accuracy",
		    TELECOM "clockAccuracy 0", TELECOM "clockClass 247"),
	SECOND_WINS("G.8275 puts local priority before identity",
		    TELECOM "G.8275.defaultDS.localPriority 129",
		    TELECOM "G.8275.defaultDS.localPriority 127"),
	SECOND_WINS("G.8275 puts priority2 before local priority",
		    TELECOM "G.8275.defaultDS.localPriority 1",
		    TELECOM "priority2 127"),
	SECOND_WINS("a client follows a higher identity", "clientOnly 1", ""),
	SECOND_WINS("so does a clock that is not gmCapable", "gmCapable 0", ""),
	DUEL("two clients go on listening", "slaveOnly 1", "clientOnly 1",
	     "LISTENING", "LISTENING"),
	DUEL("a server follows not even a better clock", "", "masterOnly 1",
	     "MASTER", "MASTER"),
	DUEL("a class above the threshold is not followed", "clockClass 7",
	     "clientOnly 1\nclock_class_threshold 6", "MASTER", "LISTENING"),
	DUEL("a class at the threshold is", "clockClass 7",
	     "clientOnly 1\nclock_class_threshold 7", "MASTER", "SLAVE"),
	DUEL("domains do not mix", "domainNumber 200", "", "MASTER", "MASTER"),
	DUEL("nor do standards bodies", "transportSpecific 1", "", "MASTER",
	     "MASTER"),
	DUEL("unless both are told to",
	     "transportSpecific 1\nignore_transport_specific 1",
	     "ignore_transport_specific 1", "MASTER", "SLAVE"),
	DUEL("minor versions do mix", "ptp_minor_version 0", "", "MASTER",
	     "SLAVE"),
	DUEL("without an election the roles are as configured",
	     "BMCA noop\nclientOnly 1\npriority1 0",
	     "BMCA noop\nserverOnly 1\npriority1 255", "SLAVE", "MASTER"),

	CHOICE("the port to the worse master serves it", SERVER,
	       SERVER "priority1 127", "", 0, "MASTER SLAVE"),
	CHOICE("IEEE 1588 ignores a port's local priority", SERVER, SERVER,
	       "[a]\n[b]\nG.8275.portDS.localPriority 1", 0, "SLAVE MASTER"),
	CHOICE("G.8275 goes by it", SERVER, SERVER,
	       TELECOM "[a]\n[b]\nG.8275.portDS.localPriority 127", 0,
	       "MASTER SLAVE"),
	CHOICE("IEEE 1588 takes the lower of two primary clocks, however far",
	       SERVER "clockClass 6", SERVER "clockClass 6", "", 1,
	       "SLAVE MASTER"),
	CHOICE("G.8275 takes the nearer", SERVER "clockClass 6",
	       SERVER "clockClass 6", TELECOM, 1, "MASTER SLAVE"),
	CHOICE("but the lower of two other clocks", SERVER "clockClass 165",
	       SERVER "clockClass 165", TELECOM, 1, "SLAVE MASTER"),
	CHOICE("G.8275 keeps an equally near primary clock in reserve",
	       SERVER "clockClass 6", SERVER "clockClass 6", TELECOM, 0,
	       "SLAVE PASSIVE"),

	SILENCE("three missed Announces end a master", "", MSG_ANNOUNCE, 6, 8,
		"MASTER"),
	SILENCE("or as many as configured, and a client then listens",
		"announceReceiptTimeout 7\nclientOnly 1", MSG_ANNOUNCE, 14, 16,
		"LISTENING"),
	SILENCE("missed Syncs do not", "", MSG_SYNC, 0, 0, "SLAVE"),
	SILENCE("unless they have a timeout", "syncReceiptTimeout 5", MSG_SYNC,
		5, 5, "MASTER"),
	SILENCE("a port that sends no Announces misses none",
		"inhibit_announce 1", MSG_ANNOUNCE, 0, 0, "SLAVE"),

	REACH("a master within the most steps is followed", "maxStepsRemoved 3",
	      1, 3),
	REACH("one at that limit is not", "maxStepsRemoved 2", 4, 0),

	cmocka_unit_test(one_passive_port_breaks_a_ring_until_it_is_cut),
	{ .name = "and likewise under G.8275",
	  .test_func = one_passive_port_breaks_a_ring_until_it_is_cut,
	  .initial_state = telecom },
	cmocka_unit_test(the_next_best_takes_over_and_gives_way_again),
	cmocka_unit_test(of_two_cables_the_masters_lower_port_is_used),
	cmocka_unit_test(a_spare_that_keeps_announcing_hides_no_silence),
	cmocka_unit_test(the_third_announce_qualifies_a_master),
	cmocka_unit_test(pre_master_lasts_an_interval_more_than_the_steps),
};

int main(void)
{
	return cmocka_run_group_tests(tests, NULL, NULL);
}
