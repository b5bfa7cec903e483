/*
 * Long runs through loss, duplication, reordering, flaps and restarts, with no
 * attacker. The arguments are the number of days and a pattern of test names.
 * Without them, one run is just long enough for its sequence numbers to wrap.
 */
#include <malloc.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tests/unit/fault_rig.h"

#define DAY 86400
#define EPISODE 400 /* s: one upset, and the recovery from it. */
#define LONGEST_UPSET 60
#define RECOVERY 240

/* A cycle has restarts, and then none until a 16-bit count has wrapped. */
#define SHORT_CYCLE 80000
#define SHORT_RESTARTS 8000
#define FULL_CYCLE (3 * DAY)
#define FULL_RESTARTS DAY

#define MOST_ERROR 1000 /* ns */
#define MOST_WAKEUPS_PER_SECOND 30
/* The allocator rounds a block up by what happens to be left over. */
#define HEAP_ROUNDING 256

#define KEYS "[security_association]\nspp 1\n1 AES128 ASCII:0123456789abcdef\n"

enum upset {
	HEAVY_LOSS,
	HEAVY_DUPLICATION,
	HEAVY_REORDERING,
	SILENT_CUT,
	FLAP,
	FLAP_OF_BOTH,
	STALL,
	LOST_STAMPS,
	RESTART,
	CRASH,
	UPSETS
};

struct variant {
	const char *master_options;
	const char *slave_options;
	uint64_t seed;
};

struct soak {
	struct fault_rig rig;
	struct rng rng;
	double reordering;
	uint16_t last_sequence[SIDES][PATHS][MSG_TYPE_COUNT];
	unsigned int wraps[MSG_TYPE_COUNT];
	unsigned int upsets[UPSETS];
	unsigned int alarms;
	double worst_error;
	double slowest_recovery;
	/* What each daemon gave back when it was stopped. */
	size_t first_heap[SIDES];
	size_t most_heap[SIDES];
};

static double days;

#ifdef __SANITIZE_ADDRESS__
// NOLINTNEXTLINE(bugprone-reserved-identifier): GCC has no header for it.
size_t __sanitizer_get_current_allocated_bytes(void);
#endif

static size_t heap_in_use(void)
{
#ifdef __SANITIZE_ADDRESS__
	return __sanitizer_get_current_allocated_bytes();
#else
	struct mallinfo2 heap = mallinfo2();

	return heap.uordblks + heap.hblkhd;
#endif
}

/* Holds general messages back past those of later rounds. */
static double reorder(void *soak, const struct sim_packet *p)
{
	struct soak *s = soak;

	if (msg_is_event(p->msg->type) || rng_uniform(&s->rng) > s->reordering)
		return 0;
	return 2.5e9 * pow(rng_uniform(&s->rng), 4);
}

static void count_wraps(void *soak, const struct sim_packet *p)
{
	struct soak *s = soak;
	enum side side = p->from == s->rig.master ? MASTER : SLAVE;
	uint16_t *last = &s->last_sequence[side][p->from_port][p->msg->type];

	s->wraps[p->msg->type] += *last > 0xff00 && p->msg->sequence < 0x100;
	*last = p->msg->sequence;
}

static void set_usual_network(struct soak *s)
{
	s->reordering = 0.01;
	for (int path = 0; path < PATHS; path++) {
		struct sim_wire *wire = sim_wire(s->rig.links[path]);

		wire->loss = 0.01;
		wire->duplication = 0.01;
		/* Enough for a Follow_Up to overtake its Sync. */
		wire->queue_chance = 0.001;
		wire->queue_delay = 100e3;
	}
}

static void count_alarms(struct soak *s)
{
	const char *line = sim_log_find(s->rig.slave, " to ATTACK");

	if (!line)
		line = sim_log_find(s->rig.slave, " to UNRESOLVED");
	if (line) {
		s->alarms++;
		print_error("by %.0f s: %s\n", sim_time(s->rig.sim), line);
	}
}

static void flap(struct soak *s, int first, int last, double seconds)
{
	for (int path = first; path <= last; path++)
		sim_set_link(s->rig.links[path], false);
	sim_run(s->rig.sim, seconds);
	for (int path = first; path <= last; path++)
		sim_set_link(s->rig.links[path], true);
}

static void kill_and_weigh(struct soak *s, enum side side)
{
	size_t held = heap_in_use();

	sim_kill(fault_rig_node(&s->rig, side));
	held -= heap_in_use();
	if (!s->first_heap[side])
		s->first_heap[side] = held;
	s->most_heap[side] = MAX(s->most_heap[side], held);
}

static void cause(struct soak *s, enum upset upset)
{
	enum side side = s->upsets[upset] % SIDES;
	struct sim_node *n = fault_rig_node(&s->rig, side);
	int path = (int)(rng_next(&s->rng) % PATHS);
	struct sim_wire *wire = sim_wire(s->rig.links[path]);
	double seconds = LONGEST_UPSET * pow(rng_uniform(&s->rng), 2);

	s->upsets[upset]++;
	switch (upset) {
	case HEAVY_LOSS:
		wire->loss = 0.4;
		break;
	case HEAVY_DUPLICATION:
		wire->duplication = 0.8;
		break;
	case HEAVY_REORDERING:
		s->reordering = 0.5;
		break;
	case SILENT_CUT:
		wire->loss = 1;
		break;
	case FLAP:
		flap(s, path, path, seconds);
		return;
	case FLAP_OF_BOTH:
		flap(s, 0, PATHS - 1, seconds);
		return;
	case STALL:
		sim_stall(n, seconds / 20);
		break;
	case LOST_STAMPS:
		sim_card(n, path)->lose_stamps = 1 + rng_next(&s->rng) % 6;
		break;
	case RESTART:
		assert_true(sim_restart(n));
		return;
	default:
		kill_and_weigh(s, side);
		sim_run(s->rig.sim, seconds);
		assert_true(sim_start(n));
		return;
	}
	sim_run(s->rig.sim, seconds);
	set_usual_network(s);
}

static bool is_well(struct fault_rig *r)
{
	return port_state_is_master(sim_port(r->master, 0)->state) &&
	       sim_port(r->slave, 0)->state == PORT_SLAVE &&
	       sim_status(r->slave).state == PTPSEC_SECURE &&
	       fabs(sim_error(r->slave, r->master)) < MOST_ERROR;
}

/* Recovered means well for so many seconds on end, since harm may lag. */
static void await_recovery(struct soak *s)
{
	const int proof = 30;
	int seconds = 0;

	for (int well = 0; well < proof; seconds++) {
		if (seconds == RECOVERY)
			print_error("stuck at %.0f s\n", sim_time(s->rig.sim));
		assert_on(s->rig.slave, seconds < RECOVERY);
		sim_run(s->rig.sim, 1);
		well = is_well(&s->rig) ? well + 1 : 0;
	}
	s->slowest_recovery = fmax(s->slowest_recovery, seconds - proof);
}

static void run_episode(struct soak *s, enum upset upset)
{
	struct fault_rig *r = &s->rig;
	double end = sim_time(r->sim) + EPISODE;

	sim_run(r->sim, rng_uniform(&s->rng));
	cause(s, upset);
	await_recovery(s);
	while (sim_time(r->sim) < end - 2) {
		double error;

		sim_run(r->sim, 2);
		error = fabs(sim_error(r->slave, r->master));
		if (error >= MOST_ERROR)
			print_error("%.0f ns off at %.0f s\n", error,
				    sim_time(r->sim));
		s->worst_error = fmax(s->worst_error, error);
	}
	sim_run_until(r->sim, end);
	count_alarms(s);
	sim_log_clear(r->master);
	sim_log_clear(r->slave);
}

static void report(const struct soak *s)
{
	const unsigned int *upsets = s->upsets;

	print_message("%.1f days: %u flaps, %u restarts, %u wraps of Sync; "
		      "%u alarms, slowest recovery %.0f s, worst error %.0f "
		      "ns; heap grew by %zu and %zu bytes\n",
		      sim_time(s->rig.sim) / DAY,
		      upsets[FLAP] + upsets[FLAP_OF_BOTH],
		      upsets[RESTART] + upsets[CRASH], s->wraps[MSG_SYNC],
		      s->alarms, s->slowest_recovery, s->worst_error,
		      s->most_heap[MASTER] - s->first_heap[MASTER],
		      s->most_heap[SLAVE] - s->first_heap[SLAVE]);
}

static void assert_all_has_happened(const struct soak *s)
{
	for (int upset = 0; upset < UPSETS; upset++)
		assert_true(s->upsets[upset] > 0);
	assert_true(s->wraps[MSG_SYNC] > 0);
	assert_true(s->wraps[MSG_ANNOUNCE] > 0);
	assert_true(s->wraps[MSG_MEAS] > 0 ||
		    !sim_counters(s->rig.slave)->sent[MSG_MEAS]);
	assert_true(s->wraps[MSG_DELAY_REQ] + s->wraps[MSG_PDELAY_REQ] > 0);
}

static void no_alarm_no_stuck_state_and_no_growth(void **state)
{
	const struct variant *v = *state;
	double cycle = days ? FULL_CYCLE : SHORT_CYCLE;
	double restarts = days ? FULL_RESTARTS : SHORT_RESTARTS;
	double duration = days ? days * DAY : cycle;
	struct soak s = { .rng = { v->seed } };
	struct fault_rig *r = &s.rig;
	size_t heap_before = heap_in_use();

	*r = fault_rig_of(v->seed, v->master_options, v->slave_options);
	for (int path = 0; path < PATHS; path++)
		sim_set_attacker(r->links[path], reorder, &s);
	if (strstr(v->master_options, "sa_file")) {
		assert_true(sim_set_keys(r->master, KEYS));
		assert_true(sim_set_keys(r->slave, KEYS));
	}
	sim_tap_departures(r->sim, count_wraps, &s);
	set_usual_network(&s);
	await_recovery(&s);
	s.slowest_recovery = 0;

	for (int episode = 0; sim_time(r->sim) < duration; episode++) {
		bool may_restart = fmod(sim_time(r->sim), cycle) < restarts;

		run_episode(&s, episode % (may_restart ? UPSETS : RESTART));
	}
	for (enum side side = 0; side < SIDES; side++)
		kill_and_weigh(&s, side);
	report(&s);

	assert_all_has_happened(&s);
	assert_int_equal(s.alarms, 0);
	assert_true(s.worst_error < MOST_ERROR);
	for (enum side side = 0; side < SIDES; side++) {
		assert_true(s.most_heap[side] <=
			    s.first_heap[side] + HEAP_ROUNDING);
		assert_true(sim_counters(fault_rig_node(r, side))->wakeups <
			    MOST_WAKEUPS_PER_SECOND * duration);
	}
	sim_destroy(r->sim);
	assert_int_equal(heap_in_use(), heap_before);
}

#define SOAK(label, seed, both, master, slave)                               \
	TEST_WITH(no_alarm_no_stuck_state_and_no_growth, label,              \
		  (&(struct variant){ COMMON both master, COMMON both slave, \
				      seed }))
#define COMMON "logging_level 5\nlogAnnounceInterval 0\n"
#define UNICAST_TABLE                                          \
	"[unicast_master_table]\ntable_id 1\nUDPv4 10.0.0.1\n" \
	"[a]\nunicast_master_table 1\n"

int main(int argc, char **argv)
{
	const struct CMUnitTest tests[] = {
		SOAK("E2E on UDPv4", 1, "", "", ""),
		SOAK("P2P on Ethernet", 2,
		     "delay_mechanism P2P\nnetwork_transport L2\n", "", ""),
		SOAK("one-step, hybrid, UDPv6", 3,
		     "twoStepFlag 0\nhybrid_e2e 1\nnetwork_transport UDPv6\n",
		     "", ""),
		SOAK("negotiated unicast", 4, "",
		     "unicast_listen 1\ninhibit_multicast_service 1\n",
		     UNICAST_TABLE),
		SOAK("authenticated", 5,
		     "sa_file keys\nspp 1\nactive_key_id 1\n", "", ""),
		SOAK("the standard exchange", 6, "",
		     "[b]\nptpsec_redundant 0\n",
		     "[b]\nptpsec_exchange standard\n"),
	};
	char *end = NULL;

	if (argc > 1)
		days = strtod(argv[1], &end);
	if (argc != 2)
		cmocka_set_test_filter(argc > 2 ? argv[2] : "*E2E on UDPv4");
	if (end && (*end || !(days * DAY >= FULL_CYCLE))) {
		fprintf(stderr, "'%s' is not a number of days from %d up\n",
			argv[1], FULL_CYCLE / DAY);
		return EXIT_FAILURE;
	}
	return cmocka_run_group_tests(tests, NULL, NULL);
}
