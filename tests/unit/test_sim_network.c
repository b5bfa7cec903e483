/* The simulator's links and attackers, between stopped daemons. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "tools/sim/sim.h"

#define PACKETS 10000
#define SPACING 0.01

struct arrivals {
	double departed[2 * PACKETS];
	double count;
	double delay_sum;
	double correction_sum;
};

struct row {
	struct sim_wire wire;
	struct sim_attack attack;
	enum sim_direction direction;
	enum msg_type type;
	/* Per packet sent, and the means of those that arrive. */
	double share;
	double delay;
	double correction;
	double tolerance; /* Relative. */
};

static void note_departure(void *context, const struct sim_packet *p)
{
	((struct arrivals *)context)->departed[p->msg->sequence] = p->time;
}

static void note_arrival(void *context, const struct sim_packet *p)
{
	struct arrivals *a = context;

	a->count++;
	a->delay_sum += (p->time - a->departed[p->msg->sequence]) * 1e9;
	a->correction_sum += (double)p->msg->correction / 65536;
}

static struct sim_node *silent_node(struct sim *s, const char *options)
{
	struct sim_node *n = sim_add_nodef(s, "[global]\n%s\n[a]\n", options);

	sim_stop(n);
	return n;
}

static void assert_close(double value, double expected, double tolerance)
{
	if (!(fabs(value - expected) <= 1e-3 + tolerance * expected))
		fail_msg("%f is not %f", value, expected);
}

static void carry_packets(void **state)
{
	static struct arrivals seen;
	const struct row *row = *state;
	struct sim *s = sim_create(1);
	struct sim_node *a = silent_node(s, "");
	struct sim_node *b = silent_node(s, "");
	struct sim_link *l = sim_connect(a, 0, b, 0);
	struct msg m = { .type = row->type };

	memset(&seen, 0, sizeof(seen));
	*sim_wire(l) = row->wire;
	sim_add_attack(l, &row->attack);
	sim_tap_departures(s, note_departure, &seen);
	sim_tap_arrivals(s, note_arrival, &seen);
	for (; m.sequence < PACKETS; m.sequence++) {
		sim_send(row->direction == SIM_UP ? b : a, 0, &m, NULL);
		sim_run(s, SPACING);
	}
	assert_close(seen.count / PACKETS, row->share, row->tolerance);
	assert_close(seen.delay_sum / seen.count, row->delay, row->tolerance);
	assert_close(seen.correction_sum / seen.count, row->correction,
		     row->tolerance);
	sim_destroy(s);
}

#define ROW(sentence, ...)                                      \
	{                                                       \
		.name = (sentence), .test_func = carry_packets, \
		.initial_state = &(struct row)                  \
		{                                               \
			__VA_ARGS__                             \
		}                                               \
	}

static void note_receiver(void *context, const struct sim_packet *p)
{
	*(unsigned int *)context |= 1U << sim_interface(p->to, 0)->mac[5];
}

static void a_switch_delivers_by_transport_group_and_address(void **state)
{
	static const char *const options[] = {
		"", "", "", "network_transport L2", "ptp_dst_ipv4 224.0.1.130",
	};
	const struct msg sync = { .type = MSG_SYNC };
	struct sim_node *nodes[ARRAY_SIZE(options)];
	struct sim *s = sim_create(1);
	struct sim_link *l = sim_add_segment(s);
	unsigned int heard = 0;
	struct address third;

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(options); i++) {
		nodes[i] = silent_node(s, options[i]);
		sim_attach(l, nodes[i], 0);
	}
	sim_tap_arrivals(s, note_receiver, &heard);
	sim_send(nodes[0], 0, &sync, NULL);
	sim_run(s, 1);
	assert_int_equal(heard, 1 << 2 | 1 << 3);

	heard = 0;
	assert_true(address_parse(TRANSPORT_UDP4, "10.0.0.3", &third));
	sim_send(nodes[0], 0, &sync, &third);
	sim_run(s, 1);
	assert_int_equal(heard, 1 << 3);

	heard = 0;
	sim_set_link(l, false);
	sim_send(nodes[0], 0, &sync, NULL);
	sim_run(s, 1);
	assert_int_equal(heard, 0);
	sim_destroy(s);
}

static double drop_odd_delay_even(void *victim, const struct sim_packet *p)
{
	assert_ptr_equal(p->victim, victim);
	assert_int_equal(p->direction, SIM_UP);
	return p->msg->sequence % 2 ? SIM_DROP : 3e6;
}

static void an_attacker_decides_packet_by_packet(void **state)
{
	static struct arrivals seen;
	struct sim *s = sim_create(1);
	struct sim_node *a = silent_node(s, "");
	struct sim_node *b = silent_node(s, "");
	struct sim_link *l = sim_connect(a, 0, b, 0);

	(void)state;
	sim_wire(l)->jitter = 0;
	sim_set_attacker(l, drop_odd_delay_even, b);
	sim_tap_departures(s, note_departure, &seen);
	sim_tap_arrivals(s, note_arrival, &seen);
	for (int i = 0; i < 10; i++)
		sim_send(b, 0, &(struct msg){ .sequence = i }, NULL);
	sim_run(s, 1);
	assert_close(seen.count, 5, 0);
	assert_close(seen.delay_sum / 5, 3010000, 0);
	sim_destroy(s);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		ROW("asymmetry lengthens the way down",
		    .wire = { .delay = 1000, .asymmetry = 300 }, .share = 1,
		    .delay = 1300),
		ROW("asymmetry leaves the way up alone",
		    .wire = { .delay = 1000, .asymmetry = 300 },
		    .direction = SIM_UP, .share = 1, .delay = 1000),
		ROW("jitter adds its mean", .wire.jitter = 2000, .share = 1,
		    .delay = 2000, .tolerance = 0.04),
		ROW("queueing adds its mean to its share of packets",
		    .wire = { .queue_chance = 0.25, .queue_delay = 8000 },
		    .share = 1, .delay = 2000, .tolerance = 0.1),
		ROW("loss takes its share", .wire.loss = 0.3, .share = 0.7,
		    .tolerance = 0.03),
		ROW("duplication adds its share", .wire.duplication = 0.5,
		    .share = 1.5, .tolerance = 0.02),
		ROW("a transparent switch corrects its own time but no attack",
		    .wire = { .residence = 700, .corrected_types = 1 },
		    .attack.delay = 5000, .share = 1, .delay = 5700,
		    .correction = 700),
		ROW("a transparent switch leaves other types uncorrected",
		    .wire = { .residence = 700, .corrected_types = 1 },
		    .type = MSG_MEAS, .share = 1, .delay = 700),
		ROW("an attack keeps to its time",
		    .attack = { .from = 10, .until = 35, .delay = 4000 },
		    .share = 1, .delay = 1000),
		ROW("an attack keeps to its direction",
		    .attack = { .direction = SIM_UP, .delay = 4000 },
		    .share = 1),
		ROW("a delay spares general messages", .attack.delay = 4000,
		    .type = MSG_FOLLOW_UP, .share = 1),
		ROW("a ramp levels off at its limit",
		    .attack = { .ramp = 100, .limit = 5000 }, .share = 1,
		    .delay = 3750, .tolerance = 0.001),
		ROW("bursts drop their share of each period",
		    .attack = { .drop = true, .period = 5, .burst = 1 },
		    .share = 0.8),
		ROW("no attack hastens a packet", .wire.delay = 1000,
		    .attack.delay = -400, .share = 1, .delay = 1000),
		cmocka_unit_test(
			a_switch_delivers_by_transport_group_and_address),
		cmocka_unit_test(an_attacker_decides_packet_by_packet),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
