/* The simulator's cards, kernel and processes, as a daemon meets them. */
#include <errno.h>
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

#include "tools/sim/sim.h"

#define MIDNIGHT 1798761600 /* 2027-01-01 */

#define assert_near(value, expected, tolerance) \
	assert_true(fabs((value) - (expected)) <= (tolerance))

struct pair {
	struct sim *sim;
	struct sim_node *master;
	struct sim_node *slave;
	struct sim_link *link;
};

static struct pair pair_of(uint64_t seed, const char *options)
{
	struct pair p = { .sim = sim_create(seed) };

	p.master = sim_add_nodef(p.sim, "[global]\n%s\n[a]\n", options);
	p.slave = sim_add_nodef(p.sim, "[global]\nslaveOnly 1\n%s\n[a]\n",
				options);
	p.link = sim_connect(p.master, 0, p.slave, 0);
	return p;
}

static const struct host *host_of(struct sim_node *n)
{
	assert_true(sim_start(n));
	return sim_data_sets(n)->host;
}

static double error_after_a_minute(uint64_t seed)
{
	struct pair p = pair_of(seed, "");
	double error;

	sim_run(p.sim, 60);
	error = sim_error(p.slave, p.master);
	sim_destroy(p.sim);
	return error;
}

static void a_seed_repeats_its_run_and_another_does_not(void **state)
{
	double first = error_after_a_minute(7);

	(void)state;
	assert_true(first == error_after_a_minute(7));
	assert_true(first != error_after_a_minute(8));
}

static void half_of_a_one_way_delay_becomes_error(void **state)
{
	struct pair p = pair_of(1, *state);

	sim_delay(p.link, .direction = SIM_DOWN, .from = 60, .delay = 500e3);
	sim_run(p.sim, 50);
	assert_true(sim_peak_error(p.slave, p.master, 10) < 200);
	sim_run(p.sim, 100);
	assert_near(sim_error(p.slave, p.master), -250e3, 200);
	sim_destroy(p.sim);
}

static void a_card_stamps_one_send_at_a_time(void **state)
{
	struct pair p = pair_of(1, "");
	const struct host *host = host_of(p.master);
	uint8_t sync[44] = { 0x00, 0x02, 0, 44 };
	struct outgoing packet = { sync, sizeof(sync),
				   .stamping = STAMP_TWO_STEP };

	(void)state;
	assert_int_equal(host_call(host, send, 0, &packet), 0);
	assert_int_equal(host_call(host, send, 0, &packet), 0);
	assert_int_equal(sim_counters(p.master)->stamps_skipped, 1);

	sim_run(p.sim, 0.001);
	host_call(host, send, 0, &packet);
	assert_int_equal(sim_counters(p.master)->stamps_skipped, 1);

	sim_reset_card(p.master, 0);
	sim_run(p.sim, 1);
	host_call(host, send, 0, &packet);
	assert_int_equal(sim_counters(p.master)->stamps_skipped, 2);
	sim_destroy(p.sim);
}

static void a_lost_stamp_costs_one_follow_up(void **state)
{
	struct pair p = pair_of(1, "");
	const uint64_t *sent = sim_counters(p.master)->sent;

	(void)state;
	sim_run(p.sim, 20);
	sim_card(p.master, 0)->lose_stamps = 1;
	sim_run(p.sim, 10.4321);
	assert_int_equal(sent[MSG_SYNC], sent[MSG_FOLLOW_UP] + 1);
	sim_destroy(p.sim);
}

static void a_reset_card_takes_utc_and_misreports_its_frequency(void **state)
{
	struct pair p = pair_of(1, "");
	const struct host *host = host_of(p.master);
	double reported;

	(void)state;
	host_call(host, set_frequency, 0, 1234);
	sim_reset_card(p.master, 0);
	sim_run(p.sim, 1);
	assert_near(sim_clock_offset(p.master, 0), -37e9, 1e-3);
	host_call(host, get_frequency, 0, &reported);
	assert_near(reported, 1234, 0);
	sim_destroy(p.sim);
}

static void a_step_lands_short_and_a_wild_frequency_is_refused(void **state)
{
	struct pair p = pair_of(1, "");
	const struct host *host = host_of(p.master);

	(void)state;
	sim_machine(p.master)->step_shortfall = 4500;
	host_call(host, step, 0, span_ms(1));
	assert_near(sim_clock_offset(p.master, 0), 995500, 0);
	assert_int_equal(host_call(host, set_frequency, 0, 63e6), -ERANGE);
	sim_destroy(p.sim);
}

static void cross_timestamps_keep_within_their_uncertainty(void **state)
{
	struct pair p = pair_of(1, "");
	const struct host *host = host_of(p.master);
	struct cross_timestamp x;
	int64_t widest = 0;

	(void)state;
	sim_machine(p.master)->cross_noise = 1000;
	for (int i = 0; i < 200; i++) {
		host_call(host, compare_clocks, 0, SYSTEM_CLOCK, &x);
		widest = MAX(widest, llabs(x.a.ns - x.b.ns - 37 * NS_PER_SEC));
	}
	assert_int_equal(widest, 1700);
	assert_int_equal(x.uncertainty.ns, 1700);
	sim_destroy(p.sim);
}

static void the_kernel_leaps_at_midnight_and_a_phc_does_not(void **state)
{
	const int leap = *(int *)*state;
	/* A deleted second is the one before midnight. */
	const double due = leap > 0 ? 100 : 99;
	struct sim *s = sim_create(1);
	struct sim_node *n;

	sim_set_date(s, MIDNIGHT - 100);
	n = sim_add_node(s, "[a]\n");
	host_call(host_of(n), arm_leap, leap);
	sim_stop(n);
	sim_run_until(s, due - 1e-6);
	assert_near(sim_clock_offset(n, SYSTEM_CLOCK), 0, 0);
	sim_run_until(s, due);
	assert_near(sim_clock_offset(n, SYSTEM_CLOCK), -leap * 1e9, 0);
	sim_run(s, 100000);
	assert_near(sim_clock_offset(n, SYSTEM_CLOCK), -leap * 1e9, 0);
	assert_near(sim_clock_offset(n, 0), 0, 0);
	sim_destroy(s);
}

static void a_stalled_daemon_gets_its_packets_afterwards(void **state)
{
	struct pair p = pair_of(1, "");
	uint64_t before;

	(void)state;
	sim_run(p.sim, 30.4321);
	before = sim_port(p.slave, 0)->received[MSG_SYNC];
	sim_stall(p.slave, 3);
	sim_run(p.sim, 2.9999);
	assert_int_equal(sim_port(p.slave, 0)->received[MSG_SYNC], before);
	sim_run(p.sim, 0.0001);
	assert_int_equal(sim_port(p.slave, 0)->received[MSG_SYNC], before + 3);
	sim_destroy(p.sim);
}

static void the_log_outlives_a_restart(void **state)
{
	struct pair p = pair_of(1, "");

	(void)state;
	sim_run(p.sim, 30);
	assert_true(sim_restart(p.slave));
	sim_run(p.sim, 30);
	assert_int_equal(sim_log_count(p.slave, "UNCALIBRATED to SLAVE"), 2);
	assert_string_equal(sim_log_find(p.slave, "selected best"),
			    "selected best master clock 020000.fffe.000001");
	sim_log_clear(p.slave);
	assert_null(sim_log_find(p.slave, "selected best"));
	sim_destroy(p.sim);
}

static void a_local_request_is_answered_to_the_caller(void **state)
{
	static const uint8_t get_priority1[] = { 0, 1, 0, 2, 0x20, 0x05 };
	struct pair p = pair_of(1, "priority1 77");
	struct msg m = { .type = MSG_MANAGEMENT,
			 .peer = ANY_PORT,
			 .tlvs = get_priority1,
			 .tlvs_length = sizeof(get_priority1) };
	struct sim_datagram d;

	(void)state;
	sim_run(p.sim, 1);
	d.length = msg_encode(&m, d.bytes, sizeof(d.bytes));
	sim_inject_local(p.master, LOCAL_READ_ONLY, d.bytes, d.length);
	assert_true(sim_take_local(p.master, &d));
	assert_string_equal(d.to.path, SIM_CLIENT_PATH);
	assert_int_equal(d.bytes[54], 77);
	assert_false(sim_take_local(p.master, &d));
	sim_destroy(p.sim);
}

static void daemons_of_one_machine_reach_each_other(void **state)
{
	static const uint8_t junk[3];
	struct pair p = pair_of(1, "");
	struct sim_node *second = sim_add_daemon(
		p.master,
		"[global]\nuds_address /run/2\ndomainNumber 1\n[a]\n");
	struct local_address to = local_address_of("/run/2");
	const struct host *host = host_of(p.master);
	struct sim_datagram d;

	(void)state;
	assert_int_equal(
		host_call(host, send_local, LOCAL_READ_WRITE, &to, junk, 3),
		-ENOENT);
	assert_true(sim_start(second));
	assert_int_equal(
		host_call(host, send_local, LOCAL_READ_WRITE, &to, junk, 3), 0);
	assert_false(sim_take_local(p.master, &d));
	sim_step_clock(p.master, 0, 500);
	assert_near(sim_clock_offset(second, 0), 500, 0);
	sim_destroy(p.sim);
}

#define CASE(sentence, function, argument)                   \
	{                                                    \
		.name = (sentence), .test_func = (function), \
		.initial_state = (argument)                  \
	}
#define LOCKS(sentence, options)                              \
	CASE(sentence, half_of_a_one_way_delay_becomes_error, \
	     (char[]){ options })

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_seed_repeats_its_run_and_another_does_not),
		LOCKS("plain PTP follows half a delay over UDPv4", ""),
		LOCKS("and by unicast over UDPv6",
		      "network_transport UDPv6\nhybrid_e2e 1"),
		LOCKS("and with one-step Sync", "time_stamping onestep"),
		LOCKS("and with one-step peer delay over Ethernet",
		      "network_transport L2\ndelay_mechanism P2P\n"
		      "time_stamping p2p1step"),
		cmocka_unit_test(a_card_stamps_one_send_at_a_time),
		cmocka_unit_test(a_lost_stamp_costs_one_follow_up),
		cmocka_unit_test(
			a_reset_card_takes_utc_and_misreports_its_frequency),
		cmocka_unit_test(
			a_step_lands_short_and_a_wild_frequency_is_refused),
		cmocka_unit_test(
			cross_timestamps_keep_within_their_uncertainty),
		CASE("the kernel inserts a second at midnight",
		     the_kernel_leaps_at_midnight_and_a_phc_does_not,
		     &(int){ 1 }),
		CASE("the kernel deletes the second before midnight",
		     the_kernel_leaps_at_midnight_and_a_phc_does_not,
		     &(int){ -1 }),
		cmocka_unit_test(a_stalled_daemon_gets_its_packets_afterwards),
		cmocka_unit_test(the_log_outlives_a_restart),
		cmocka_unit_test(a_local_request_is_answered_to_the_caller),
		cmocka_unit_test(daemons_of_one_machine_reach_each_other),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
