/*
 * PTPsec across a change of grandmaster, with each leg attacked after it or
 * throughout. HANDOVER_SEEDS=N runs N seeds, and prints the worst error.
 */
#include <stdlib.h>

#include "tests/unit/protected_network.h"

#define ERROR_LIMIT 1000
#define QUICK_SEEDS 2
#define DELAY 500e3
/* The third attacked round is over by then. */
#define ALARM_SECONDS 3.1

struct handover {
	struct blueprint blueprint;
	bool old_master_dies; /* Or a better one appears. */
};

struct trial {
	struct protected_network net;
	struct sim_node *next;
	uint64_t seed;
	int path;
	bool is_down;
	double worst;
};

/* Both masters send down, whichever was attached to the segment first. */
static double attacker(void *trial, const struct sim_packet *p)
{
	const struct trial *t = trial;
	bool is_down = p->msg->type == MSG_SYNC ||
		       (p->msg->type == MSG_MEAS &&
			(p->msg->meas.flags & MEAS_ANSWER));

	/* The backup keeps its time while it is a slave. */
	if (!msg_is_event(p->msg->type) || is_down != t->is_down ||
	    (is_down ? p->to : p->from) == t->next)
		return 0;
	return DELAY;
}

static void assert_alarmed_and_on_time(struct trial *t, double seconds)
{
	double error = sim_peak_error(t->net.slave, t->net.master, seconds);
	enum ptpsec_state state = sim_status(t->net.slave).state;

	t->worst = fmax(t->worst, error);
	if (error > ERROR_LIMIT || state != PTPSEC_ATTACK)
		fail_msg("seed %d, P%d %s: %s at %.0f s, and %.0f ns off",
			 (int)t->seed, t->path, t->is_down ? "down" : "up",
			 ptpsec_state_name(state), sim_time(t->net.sim), error);
}

static void attack(struct trial *t)
{
	sim_set_attacker(t->net.paths[t->path], attacker, t);
	assert_alarmed_and_on_time(t, ALARM_SECONDS);
	assert_alarmed_and_on_time(t, 10);
}

static void build(struct trial *t, const struct handover *row)
{
	t->net = protected_network_build(&row->blueprint, t->seed);
	t->next = protected_network_join(&t->net, &row->blueprint,
					 row->old_master_dies ? "priority1 20"
							      : "priority1 5");
	if (!row->old_master_dies)
		sim_stop(t->next);
	sim_run(t->net.sim, 60);
	protected_network_settle_on(&t->net, t->net.master);
}

static void hand_over_and_attack(struct trial *t, const struct handover *row)
{
	if (row->old_master_dies) {
		sim_kill(t->net.master);
	} else {
		/* Its own source has kept it near the right time. */
		sim_set_clock_offset(t->next, 0, 50e3);
		sim_crystal(t->next, 0)->frequency = 30;
		sim_start(t->next);
	}
	sim_run(t->net.sim, 20);
	protected_network_settle_on(&t->net, t->next);
	attack(t);
}

static void attack_and_hand_over(struct trial *t, const struct handover *row)
{
	(void)row;
	attack(t);
	sim_kill(t->net.master);
	t->net.master = t->next;
	assert_alarmed_and_on_time(t, 60);
	assert_int_equal(sim_data_sets(t->net.slave)->parent.grandmaster,
			 clock_id_of(t->next));
}

static void on_every_leg(const struct handover *row,
			 void (*play)(struct trial *, const struct handover *))
{
	const char *asked = getenv("HANDOVER_SEEDS");
	uint64_t seeds = asked ? strtoul(asked, NULL, 10) : QUICK_SEEDS;
	struct trial t = { 0 };

	assert_true(seeds > 0);
	for (t.seed = 1; t.seed <= seeds; t.seed++) {
		for (int leg = 0; leg < 4; leg++) {
			t.path = leg / 2;
			t.is_down = leg % 2;
			build(&t, row);
			play(&t, row);
		}
	}
	if (asked)
		print_message("peak error %.0f ns\n", t.worst);
}

static void protection_passes_on(void **state)
{
	on_every_leg(*state, hand_over_and_attack);
}

static void the_time_holds_throughout(void **state)
{
	on_every_leg(*state, attack_and_hand_over);
}

#define PASSES(...) NETWORK_ROW(protection_passes_on, handover, __VA_ARGS__)
#define HOLDS(sentence, ...)                                       \
	NETWORK_ROW(the_time_holds_throughout, handover, sentence, \
		    { __VA_ARGS__ }, true)

int main(void)
{
	const struct CMUnitTest tests[] = {
		PASSES("a backup takes over", { .shape = DIRECT }, true),
		PASSES("a better master appears", { .shape = DIRECT }, false),
		PASSES("a backup takes over with two redundant paths",
		       { .redundant_ports = 2 }, true),
		PASSES("a better master appears behind transparent clocks",
		       { THROUGH_TCS, .tc = "clock_type E2E_TC",
			 .attack_first_link = true },
		       false),
		HOLDS("a backup takes over under attack", .shape = DIRECT),
		HOLDS("the same with two redundant paths",
		      .redundant_ports = 2),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
