/* Who answers a request, with which error, and where it is forwarded. */
#include <errno.h>
#include <stdio.h>

#include "ptp/auth.h"
#include "tests/unit/management_rig.h"

#define RW BY_READ_WRITE
#define RO BY_READ_ONLY
#define SIGNED "spp 7\nactive_key_id 2"

/*
 * @expected has a word for each message sent: the way out (rw, ro or a port
 * from 1), then ">" and the hops left if it is forwarded, or else ":", the port
 * that speaks, and "!" with the number of any error.
 */
struct row {
	const char *expected;
	struct rig_request request;
	const char *settings;
};

static void describe(FILE *out, const struct rig_sent *sent)
{
	const struct msg *m = &sent->msg;

	if (sent->way < 0)
		fputs(sent->way == RW ? "rw" : "ro", out);
	else
		fprintf(out, "%d", sent->way + 1);
	if (m->source.clock == RIG_CLIENT)
		fprintf(out, ">%u", m->management.hops);
	else
		fprintf(out, ":%u", m->source.number);
	if (m->tlvs[1] == 2)
		fprintf(out, "!%u", m->tlvs[4] << 8 | m->tlvs[5]);
}

static void assert_sent(const struct rig *rig, const char *expected)
{
	char text[200] = "";
	FILE *out = fmemopen(text, sizeof(text), "w");

	for (size_t i = 0; i < rig->sent_count; i++) {
		fputs(i ? " " : "", out);
		describe(out, &rig->sent[i]);
	}
	fclose(out);
	assert_string_equal(text, expected);
}

static void ask(void **state)
{
	const struct row *row = *state;
	struct rig *rig = management_rig_create(row->settings);

	management_rig_ask(rig, row->request);
	assert_sent(rig, row->expected);
	assert_int_equal(rig->instance.own.priority1, 127);
	assert_int_equal(rig->decisions + rig->relearnings, 0);
	management_rig_destroy(rig);
}

static int start(void **state)
{
	*state = management_rig_create(*state);
	return 0;
}

static int finish(void **state)
{
	management_rig_destroy(*state);
	return 0;
}

static void a_reply_goes_back_as_far_as_the_request_came(void **state)
{
	struct rig *rig = *state;
	struct rig_request request = { .way = 2,
				       .id = 0x2007,
				       .starting_hops = 5,
				       .hops = 2,
				       .source_port = 9 };

	management_rig_ask(rig, request);
	assert_hex_equal(rig->sent[0].bytes + 20, 28,
			 "020000fffe000001 0003 1234 04 7f"
			 "0a0000fffe0000cc 0009 03 03 02 00");
	request.hops = 6;
	management_rig_ask(rig, request);
	assert_int_equal(rig->sent[0].msg.management.hops, 0);
}

static void a_command_is_acknowledged(void **state)
{
	struct rig *rig = *state;

	management_rig_ask(
		rig, (struct rig_request){ RW, ACTION_COMMAND, .id = 0x0005 });
	assert_int_equal(rig->sent[0].msg.management.action, 4);
	assert_management_error(&rig->sent[0], 0x0005, 6);
}

static void the_baselines_are_learnt_again_on_command(void **state)
{
	struct rig *rig = *state;

	management_rig_ask(rig, (struct rig_request){ RW, ACTION_SET, 0xd5e2,
						      .data = "0000" });
	assert_int_equal(rig->relearnings, 1);
	assert_management_data(&rig->sent[0], 0xd5e2, "0300");
}

static void a_table_larger_than_a_message_is_too_big(void **state)
{
	struct rig *rig = *state;
	const struct rig_request request = { RO, .id = 0xc008,
					     .target_port = 1 };

	rig->unicast_masters = 53;
	management_rig_ask(rig, request);
	assert_int_equal(rig->sent[0].msg.wire_length, 56 + 53 * 26);
	rig->unicast_masters = 60;
	management_rig_ask(rig, request);
	assert_management_error(&rig->sent[0], 0xc008, 1);
}

static void only_five_states_forward(void **state)
{
	struct rig *rig = *state;

	for (int i = PORT_INITIALIZING; i <= PORT_GRAND_MASTER; i++) {
		bool forwards = i >= PORT_PRE_MASTER && i != PORT_PASSIVE;

		rig->ports[1].state = i;
		management_rig_ask(rig, (struct rig_request){ 0, .id = 0x2007,
							      .hops = 1 });
		assert_sent(rig, forwards ? "2>0 1:1" : "1:1");
		management_rig_ask(rig, (struct rig_request){ 1, .id = 0x2007,
							      .hops = 1 });
		assert_sent(rig, forwards ? "1>0 2:2" : "2:2");
	}
}

static void a_redundant_port_forwards_nothing_in_any_state(void **state)
{
	struct rig *rig = *state;

	rig->ports[2].state = PORT_SLAVE;
	management_rig_ask(rig,
			   (struct rig_request){ 2, .id = 0x2007, .hops = 1 });
	assert_sent(rig, "3:3");
	management_rig_ask(rig,
			   (struct rig_request){ 0, .id = 0x2007, .hops = 1 });
	assert_sent(rig, "2>0 1:1");
}

static void a_transparent_clock_answers_locally_and_no_further(void **state)
{
	struct rig *rig = *state;

	rig->instance.type = CLOCK_E2E_TC;
	management_rig_ask(rig,
			   (struct rig_request){ RW, .id = 0x2007, .hops = 1 });
	assert_sent(rig, "rw:0");
}

static void replies_reach_the_latest_read_write_client(void **state)
{
	struct rig *rig = *state;
	const struct rig_request reply = { 0, ACTION_RESPONSE, 0x2007, "0000",
					   .hops = 1 };

	management_rig_ask(rig, (struct rig_request){ RW, .path = "/first" });
	management_rig_ask(rig, (struct rig_request){ RW, .path = "/second" });
	management_rig_ask(rig, (struct rig_request){ RO, .path = "/other" });
	management_rig_ask(rig, reply);
	assert_sent(rig, "2>0 rw>0");
	assert_string_equal(rig->sent[1].to.path, "/second");
	management_rig_ask(rig,
			   (struct rig_request){ 0, .id = 0x2007, .hops = 1 });
	assert_sent(rig, "2>0 1:1");
}

static void a_message_that_claims_more_than_it_has_goes_nowhere(void **state)
{
	struct local_address from = local_address_of("/client");
	struct rig *rig = *state;
	uint8_t bytes[54];

	bytes_from_hex("0d12 0036 00000000 0000000000000000 00000000"
		       "0a0000fffe0000cc 0001 0000 007f ffffffffffffffffffff"
		       "01 01 00 00 0001 0002 2007",
		       bytes);
	for (size_t length = 0; length < sizeof(bytes); length++)
		management_receive_local(rig->server, LOCAL_READ_WRITE, &from,
					 bytes, length);
	assert_sent(rig, "");
	assert_string_equal(rig->last_line, "port 0: bad message");
	management_receive_local(rig->server, LOCAL_READ_WRITE, &from, bytes,
				 sizeof(bytes));
	assert_sent(rig, "1>0 2>0 rw:0");
	assert_int_equal(rig->sent[0].msg.wire_length, sizeof(bytes));
}

static void data_of_the_wrong_size_is_counted(void **state)
{
	struct rig *rig = *state;

	management_rig_ask(
		rig, (struct rig_request){ 1, .id = 0x2000, .data = "0000" });
	assert_int_equal(rig->ports[1].dropped[DROP_MALFORMED], 11 + 1);
	assert_string_equal(rig->last_line, "port 2: bad message");
}

static void a_busy_client_gets_its_replies_late_and_in_order(void **state)
{
	struct rig *rig = *state;

	rig->troubled = "/client";
	rig->trouble = -EAGAIN;
	management_rig_ask(rig, (struct rig_request){ RW, .id = 0x2004 });
	assert_sent(rig, "");
	management_rig_ask(rig, (struct rig_request){ RW, .id = 0x2007,
						      .path = "/other" });
	assert_sent(rig, "rw:0");
	assert_int_equal(management_rig_wait(rig, span_ms(100)), 0);
	rig->troubled = NULL;
	management_rig_ask(rig, (struct rig_request){ RW, .id = 0x2007 });
	assert_sent(rig, "");
	management_rig_wait(rig, span_ms(10));
	assert_sent(rig, "rw:1 rw:2 rw:3 rw:0");
}

static void a_stalled_client_loses_its_replies(void **state)
{
	struct rig *rig = *state;

	rig->troubled = "/client";
	rig->trouble = -EAGAIN;
	for (int i = 0; i < 200; i++)
		management_rig_ask(rig,
				   (struct rig_request){ RO, .id = 0x2004 });
	management_rig_ask(rig, (struct rig_request){ RO, .id = 0x2007,
						      .path = "/other" });
	assert_sent(rig, "ro:0");
	management_rig_wait(rig, span_ms(300));
	assert_null(rig->instance.timers.first);
	rig->troubled = NULL;
	assert_int_equal(management_rig_wait(rig, span_sec(1)), 0);
}

static void replies_are_signed_and_forwards_left_to_the_port(void **state)
{
	struct rig *rig = *state;

	management_rig_ask(rig, (struct rig_request){ RW, .id = 0x2007,
						      .hops = 1, .key_id = 1 });
	assert_sent(rig, "1>0 2>0 rw:0");
	assert_hex_equal(rig->sent[0].msg.tlvs, rig->sent[0].msg.tlvs_length,
			 "0001 0002 2007");
	assert_hex_equal(rig->sent[2].bytes + 56, 10,
			 "8009 0016 07 00 00000002");
	assert_true(auth_verify(rig->keys, 7, &rig->sent[2].msg));
}

#define ROW_WITH(options, sentence, sent, ...)                \
	{                                                     \
		.name = (sentence), .test_func = ask,         \
		.initial_state = &(struct row)                \
		{                                             \
			sent, { .way = __VA_ARGS__ }, options \
		}                                             \
	}
#define ROW(...) ROW_WITH(NULL, __VA_ARGS__)
#define CASE(function) cmocka_unit_test_setup_teardown(function, start, finish)

static const struct CMUnitTest tests[] = {
	ROW("the clock answers a local client as port 0", "ro:0", RO,
	    .id = 0x2000),
	ROW("the clock answers the network as the receiving port", "2:2", 1,
	    .id = 0x2000, .target_port = 77),
	ROW("each port answers, by the way that the request came",
	    "1:1 1:2 1:3", 0, .id = 0x2004),
	ROW("one port can be asked", "rw:2", RW, .id = 0x2004, .target_port = 2,
	    .target_clock = RIG_CLOCK),
	ROW("another clock's request is not answered", "", RW, .id = 0x2000,
	    .target_clock = 5),
	ROW("another domain is not answered", "", RW, .id = 0x2000,
	    .domain = 1),
	ROW("another transportSpecific is not answered", "", RW, .id = 0x2000,
	    .transport_specific = 1),
	ROW_WITH("ignore_transport_specific 1", "unless that is ignored",
		 "rw:0", RW, .id = 0x2000, .transport_specific = 1),
	ROW("a response is not answered", "", RW, ACTION_RESPONSE, 0x2007,
	    "0000"),
	ROW("an unknown action is not answered", "", RW, 9, 0x2007),
	ROW("a second TLV silences the request", "", RW, .id = 0x2007,
	    .more_tlvs = "7f01 0000"),
	ROW("zero-filled data of the right size is taken", "rw:0", RW,
	    .id = 0x2003, .data = "00000000"),
	ROW("data that is too long is neither answered nor forwarded", "", RW,
	    .id = 0x2003, .data = "000000000000", .hops = 1),
	ROW("a text that overruns its TLV is not taken", "", RW, ACTION_SET,
	    0x201f, "0009"),
	ROW("a one-byte value may be followed by more", "rw:0", RW,
	    .id = 0x2007, .data = "00000000"),

	ROW("an empty SET has the wrong length, wherever from", "ro:0!3", RO,
	    ACTION_SET, 0x2005),
	ROW("the read-only socket refuses a SET and forwards nothing", "ro:0!6",
	    RO, ACTION_SET, 0x2005, "0100", .hops = 1),
	ROW("the network may not SET", "1:1!6", 0, ACTION_SET, 0x2005, "0100"),
	ROW("the read-only socket may not relearn", "ro:0!6", RO, ACTION_SET,
	    0xd5e2, "0000"),
	ROW("the network may not relearn", "1:1!6", 0, ACTION_SET, 0xd5e2,
	    "0000"),
	ROW_WITH("ptpsec_mode off", "there is nothing to relearn in mode off",
		 "rw:0!6", RW, ACTION_SET, 0xd5e2, "0000"),
	ROW("the read-only socket tells of every path", "ro:1 ro:2 ro:3", RO,
	    .id = 0xd5e1),
	ROW("a COMMAND from the network is refused once", "1:1!6", 0,
	    ACTION_COMMAND, 0x200d),
	ROW("port properties need the read-write socket", "ro:0!6", RO,
	    .id = 0xc004),
	ROW("the hardware clock needs the read-write socket", "1:1!6", 0,
	    .id = 0xc009),
	ROW("a clock's value that cannot be SET", "rw:0!6", RW, ACTION_SET,
	    0x2007, "0100"),
	ROW("an uncertainty of 2", "rw:0!6", RW, ACTION_SET, 0xc006, "0200"),
	ROW("an unsupported clock ID", "rw:0!6", RW, .id = 0x200f),
	ROW("a port that does not exist", "rw:0!4", RW, .id = 0x2004,
	    .target_port = 4),
	ROW("an unknown ID for a port that does not exist", "rw:0!4", RW,
	    .id = 0x1234, .target_port = 4),
	ROW("an unsupported port ID", "rw:1!6 rw:2!6 rw:3!6", RW, .id = 0x200d),
	ROW("a SET of a standard port ID", "rw:1!6 rw:2!6 rw:3!6", RW,
	    ACTION_SET, 0x200b, "0100"),
	ROW("an empty SET of NULL_MANAGEMENT", "rw:1!6 rw:2!6 rw:3!6", RW,
	    ACTION_SET, 0x0000),
	ROW("an unknown ID", "rw:1!2", RW, .id = 0xc00c),
	ROW("a COMMAND of a non-portable port ID", "rw:2!2", RW, ACTION_COMMAND,
	    0xc002, .target_port = 2),
	ROW("a power profile of version 3", "rw:1!2", RW, ACTION_SET, 0xc00a,
	    "0003 0000 00000000 00000000 00000000"),
	ROW("an alternate time above 3", "rw:1!2", RW, ACTION_SET, 0x201e,
	    "0401"),
	ROW("a name of eleven symbols", "rw:1!2", RW, ACTION_SET, 0x201f,
	    "00 0b 6161616161616161616161 00"),

	ROW("a local request goes out with one hop less", "1>2 2>2 rw:0", RW,
	    .id = 0x2007, .hops = 3),
	ROW("a request for another clock is only forwarded", "2>0", 0,
	    .id = 0x2007, .hops = 1, .target_clock = 5),
	ROW("a SET from the network is refused but forwarded", "2>0 1:1!6", 0,
	    ACTION_SET, 0x2005, "0100", .hops = 1),
	ROW("an unknown ID is forwarded", "2>0", 0, ACTION_RESPONSE, 0xe000,
	    "0102", .hops = 1),
	ROW_WITH("[eth1]\n" SIGNED, "no key vouches for an unsigned message",
		 "1:1", 0, .id = 0x2007, .hops = 1),
	ROW_WITH(SIGNED, "with a global spp, an unsigned request is ignored",
		 "", RO, .id = 0x2007),
	ROW_WITH(SIGNED, "and so is a false signature", "", RW, ACTION_SET,
		 0x2005, "0100",
		 .more_tlvs = "8009 0016 07 00 00000001"
			      "00000000000000000000000000000000"),
	ROW("without an spp, a signature is ignored", "rw:0", RW, .id = 0x2007,
	    .key_id = 1),

	CASE(a_reply_goes_back_as_far_as_the_request_came),
	CASE(a_command_is_acknowledged),
	CASE(the_baselines_are_learnt_again_on_command),
	CASE(a_table_larger_than_a_message_is_too_big),
	CASE(only_five_states_forward),
	CASE(a_redundant_port_forwards_nothing_in_any_state),
	CASE(a_transparent_clock_answers_locally_and_no_further),
	CASE(replies_reach_the_latest_read_write_client),
	CASE(a_message_that_claims_more_than_it_has_goes_nowhere),
	CASE(data_of_the_wrong_size_is_counted),
	CASE(a_busy_client_gets_its_replies_late_and_in_order),
	CASE(a_stalled_client_loses_its_replies),
	cmocka_unit_test_prestate_setup_teardown(
		replies_are_signed_and_forwards_left_to_the_port, start, finish,
		(char[]){ SIGNED }),
};

int main(void)
{
	return cmocka_run_group_tests(tests, NULL, NULL);
}
