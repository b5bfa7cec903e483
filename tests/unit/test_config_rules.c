/* Settings that contradict or imply one another. */
#include <string.h>

#include "config.h"
#include "tests/unit/transcript.h"

#define G "[global]\n"
#define R(name) "[" #name "]\nptpsec_redundant 1\n"
#define SEVEN R(r1) R(r2) R(r3) R(r4) R(r5) R(r6) R(r7)
#define TABLE "[unicast_master_table]\ntable_id 1\n"
#define STANDARD R(b) "ptpsec_exchange standard\n"
#define KEYED G "sa_file k\nactive_key_id 1\n"

struct row {
	const char *file;
	const char *message;
	bool accepted;
	enum option_id id; /* Its value on the first port. */
	int64_t value;
};

static void finish(void **state)
{
	const struct row *row = *state;
	struct transcript said;
	struct config *c = config_create(transcript_start(&said));
	bool accepted;

	assert_true(config_parse(c, "f", row->file, strlen(row->file)));
	accepted = config_finish(c);
	transcript_expect(&said, row->message);
	assert_int_equal(accepted, row->accepted);
	if (accepted)
		assert_int_equal(config_int(c, 0, row->id), row->value);
	config_destroy(c);
}

static void a_bad_interface_name_is_quoted(void **state)
{
	struct transcript said;
	struct config *c = config_create(transcript_start(&said));

	(void)state;
	assert_true(config_add_port(c, " eth0 -m -s"));
	assert_false(config_finish(c));
	transcript_expect(&said, "bad interface name ' eth0 -m -s'");
	config_destroy(c);
}

static void a_check_needs_no_port_but_applies_port_rules(void **state)
{
	struct transcript said;
	struct config *c = config_create(transcript_start(&said));

	(void)state;
	assert_true(config_override(c, "clock_type", "E2E_TC"));
	assert_true(config_finish_for_check(c));
	assert_true(config_override(c, "delay_mechanism", "P2P"));
	assert_false(config_finish_for_check(c));
	config_destroy(c);
}

#define GIVES(sentence, file, option, value) \
	TABLE_ROW(finish, row, sentence, file, NULL, true, OPT_##option, value)
#define WARNS(sentence, file, warning)                                       \
	TABLE_ROW(finish, row, sentence, file, warning, true, OPT_PRIORITY1, \
		  128)
#define REFUSES(sentence, file, error) \
	TABLE_ROW(finish, row, sentence, file, error, .accepted = false)

static const struct CMUnitTest tests[] = {
	GIVES("two ordinary ports make a BC", "[a]\n[b]", CLOCK_TYPE, CLOCK_BC),
	GIVES("seven redundant ports leave an OC", "[a]\n" SEVEN, CLOCK_TYPE,
	      CLOCK_OC),
	GIVES("PTPsec is off without a redundant port", "[a]", PTPSEC_MODE,
	      PTPSEC_OFF),
	GIVES("a redundant port turns it on", "[a]\n" R(b), PTPSEC_MODE,
	      PTPSEC_MITIGATE),
	GIVES("it may be off all the same", G "ptpsec_mode off\n[a]\n" R(b),
	      PTPSEC_MODE, PTPSEC_OFF),
	GIVES("it may be on with one path", G "ptpsec_mode detect\n[a]",
	      PTPSEC_MODE, PTPSEC_DETECT),
	GIVES("twoStepFlag 0 makes hardware one-step", G "twoStepFlag 0\n[a]",
	      TIME_STAMPING, STAMPING_ONESTEP),
	GIVES("p2p1step clears twoStepFlag", G "time_stamping p2p1step\n[a]",
	      TWO_STEP_FLAG, 0),
	GIVES("ntpshm leaves leaps alone", G "clock_servo ntpshm\n[a]",
	      KERNEL_LEAP, 0),
	GIVES("ntpshm has no sanity check", G "clock_servo ntpshm\n[a]",
	      SANITY_FREQ_LIMIT, 0),
	GIVES("a slave has class 255", G "slaveOnly 1\nclockClass 6\n[a]",
	      CLOCK_CLASS, 255),
	GIVES("gmCapable 0 gives class 255", G "gmCapable 0\n[a]", CLOCK_CLASS,
	      255),
	GIVES("a unicast server is hybrid", "[a]\nunicast_listen 1", HYBRID_E2E,
	      1),
	GIVES("a unicast client is hybrid", TABLE "[a]\nunicast_master_table 1",
	      HYBRID_E2E, 1),
	GIVES("other ports are not", "[a]\n[b]\nunicast_listen 1", HYBRID_E2E,
	      0),
	GIVES("a redundant port needs no fixed role",
	      G "BMCA noop\n[a]\nmasterOnly 1\n" R(b), BMCA, BMCA_NOOP),
	GIVES("a global exchange is for the redundant ports",
	      G "ptpsec_exchange standard\n" R(b) "[a]\ndelay_mechanism P2P",
	      PTPSEC_EXCHANGE, EXCHANGE_STANDARD),
	GIVES("a global key may serve a port's spp", KEYED "[a]\nspp 0", SPP,
	      0),
	WARNS("a master of another transport",
	      TABLE "UDPv6 ::1\n[a]\nunicast_master_table 1",
	      "f:5: a: unicast master transport mismatch"),
	WARNS("no delay requests on a tested link", "[a]\ninhibit_delay_req 1",
	      "f:2: a: inhibit_delay_req needs asCapable true"),
	WARNS("a setting that lacks its partner",
	      G "inhibit_multicast_service 1\n[a]",
	      "f:2: inhibit_multicast_service has no effect without "
	      "unicast_listen 1"),
	GIVES("one port with the partner is enough",
	      G "net_sync_monitor 1\n[a]\n[b]\nunicast_listen 1",
	      NET_SYNC_MONITOR, 1),
	WARNS("but not for another port's own setting",
	      "[a]\nnet_sync_monitor 1\n[b]\nhybrid_e2e 1",
	      "f:2: net_sync_monitor has no effect without hybrid_e2e 1"),
	WARNS("a partner that every port overrides",
	      G "dscp_event 46\n[a]\nnetwork_transport L2",
	      "f:2: dscp_event has no effect with network_transport L2"),
	WARNS("one gain of two", G "pi_proportional_const 0.5\n[a]",
	      "f:2: pi_proportional_const has no effect with "
	      "pi_integral_const 0"),
	GIVES("a default that is spelt out draws no warning",
	      G "G.8275.portDS.localPriority 128\n[a]",
	      G8275_PORT_DS_LOCAL_PRIORITY, 128),
	WARNS("a table on a port that uses Meas",
	      TABLE "UDPv4 10.0.0.1\n[a]\n" R(b) "unicast_master_table 1",
	      "f:7: unicast_master_table has no effect on a redundant port "
	      "with ptpsec_exchange meas; name the master with ptpsec_peer"),
	GIVES("a table in [global] is for the ordinary port",
	      TABLE "UDPv4 10.0.0.1\n" G "unicast_master_table 1\n[a]\n" R(b),
	      UNICAST_MASTER_TABLE, 1),
	GIVES("the standard exchange uses its table",
	      TABLE "UDPv4 10.0.0.1\n[a]\n" STANDARD "unicast_master_table 1",
	      UNICAST_MASTER_TABLE, 0),
	WARNS("but not ptpsec_peer", "[a]\n" STANDARD "ptpsec_peer 10.0.0.1",
	      "f:5: ptpsec_peer has no effect on a redundant port with "
	      "ptpsec_exchange standard; name the master with "
	      "unicast_master_table"),
	WARNS("an E2E port's own filter", "[a]\ndelay_filter_length 3",
	      "f:2: delay_filter_length has no effect in the section of an "
	      "E2E port"),
	GIVES("a P2P port may have one",
	      "[a]\ndelay_filter_length 3\ndelay_mechanism P2P",
	      DELAY_FILTER_LENGTH, 3),
	REFUSES("no port", G, "no interface specified"),
	REFUSES("a name of 16 bytes", "[0123456789abcdef]",
		"f:1: bad interface name '0123456789abcdef'"),
	REFUSES("a path as interface", "[/dev/ptp0]", "it has a slash"),
	REFUSES("an eighth redundant port", "[a]\n" SEVEN R(r8),
		"f:17: r8: at most 7"),
	REFUSES("no ordinary port", R(a),
		"f:2: every port has ptpsec_redundant 1"),
	REFUSES("a BC of one ordinary port", G "clock_type BC\n[a]\n" R(b),
		"f:2: BC needs at least two interfaces, and redundant"),
	REFUSES("a TC of one port", G "clock_type E2E_TC\n[a]",
		"f:2: E2E_TC needs at least two"),
	REFUSES("a redundant port on a TC",
		G "clock_type E2E_TC\n[a]\n[b]\n" R(c),
		"f:6: c: a transparent clock cannot"),
	REFUSES("a P2P TC with E2E", G "clock_type P2P_TC\n[a]\n[b]",
		"f:2: a: P2P_TC needs P2P delay mechanism"),
	REFUSES("an E2E TC with one P2P port",
		G "clock_type E2E_TC\n[a]\n[b]\ndelay_mechanism P2P",
		"f:5: b: E2E_TC needs E2E"),
	REFUSES("a slave that is not gmCapable",
		G "gmCapable 0\nslaveOnly 1\n[a]", "f:3: clientOnly"),
	REFUSES("one step in software",
		G "twoStepFlag 0\ntime_stamping software\n[a]",
		"f:3: twoStepFlag 0"),
	REFUSES("noop without a role", "[a]\nBMCA noop",
		"f:2: a: BMCA noop needs"),
	REFUSES("an unknown table", TABLE "[a]\nunicast_master_table 2",
		"f:4: a: no [unicast_master_table] has table_id 2"),
	REFUSES("a table's peer of another transport",
		TABLE "peer_address ::1\n[a]\nunicast_master_table 1",
		"f:3: a: peer_address '::1'"),
	REFUSES("the standard exchange under P2P",
		"[a]\n" R(b) "ptpsec_exchange standard\ndelay_mechanism P2P",
		"f:5: b: ptpsec_exchange standard needs delay_mechanism E2E"),
	REFUSES("the standard exchange on an ordinary port",
		"[a]\nptpsec_exchange standard\n" R(b),
		"f:2: a: ptpsec_exchange standard needs a port"),
	REFUSES("the standard exchange with no redundant port",
		G "ptpsec_exchange standard\n[a]",
		"f:2: a: ptpsec_exchange standard needs a port"),
	REFUSES("a ptpsec_peer of another transport",
		"[a]\n" R(b) "ptpsec_peer 192.0.2.1\nnetwork_transport L2",
		"f:4: b: ptpsec_peer '192.0.2.1' does not suit "
		"network_transport L2"),
	REFUSES("spp without a key file", "[a]\nspp 1\nactive_key_id 1",
		"f:2: a: spp needs an sa_file"),
	REFUSES("spp without a key", G "sa_file k\n[a]\nspp 1",
		"f:4: a: spp needs an active_key_id"),
	REFUSES("a global spp without a global key",
		G "sa_file k\nspp 1\n[a]\nactive_key_id 1",
		"f:3: global: spp needs an active_key_id"),
	REFUSES("a key without spp", KEYED "[a]\nspp 1\n[b]",
		"f:3: b: active_key_id needs an spp"),
	REFUSES("spp with one step", KEYED "twoStepFlag 0\n[a]\nspp 1",
		"spp needs two-step"),
	REFUSES("spp with the old minor version",
		KEYED "ptp_minor_version 0\n[a]\nspp 1",
		"spp needs ptp_minor_version 1"),
	cmocka_unit_test(a_bad_interface_name_is_quoted),
	cmocka_unit_test(a_check_needs_no_port_but_applies_port_rules),
};

int main(void)
{
	return cmocka_run_group_tests(tests, NULL, NULL);
}
