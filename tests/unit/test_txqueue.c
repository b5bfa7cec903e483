#include "ptp/channel.h"
#include "tests/unit/transcript.h"

#include <stdio.h>

#define PORTS 3
#define TIMEOUT_MS 10 /* The default tx_timestamp_timeout. */

/* Packets are words. Ports 0 and 1 share a card, and port 2 has its own. */
static struct rig {
	struct transcript log;
	struct config *config;
	struct host host;
	struct instance instance;
	struct channel channels[PORTS];
	struct tx_queues *queues;
	struct tx_queue *of_port[PORTS];
	struct span send_takes;
	struct span stalled;
	const char *answer; /* Queued when the next request finishes. */
	char events[128];
} rig;

static bool add(int port, const char *word, enum tx_priority priority)
{
	struct tx_request request = { .channel = &rig.channels[port],
				      .made = rig.instance.now,
				      .length = strlen(word) };

	memcpy(request.bytes, word, request.length + 1);
	return tx_queue_add(rig.of_port[port], &request, priority);
}

static void note(const char *what, const struct tx_request *request)
{
	size_t used = strlen(rig.events);

	snprintf(rig.events + used, sizeof(rig.events) - used, "%s%s %.16s",
		 used ? ", " : "", what, (const char *)request->bytes);
}

static bool transmit(const struct tx_request *request)
{
	bool leaves = strcmp((const char *)request->bytes, "unsendable") != 0;

	note(leaves ? "sent" : "failed", request);
	rig.stalled = span_add(rig.stalled, rig.send_takes);
	return leaves;
}

static void finish(const struct tx_request *request,
		   const struct instant *timestamp)
{
	char what[32] = "lost";

	if (rig.answer)
		add(0, rig.answer, TX_SERVICE);
	rig.answer = NULL;
	if (timestamp)
		snprintf(what, sizeof(what), "at %d", (int)timestamp->ns);
	note(what, request);
}

static void abandon(const struct tx_request *request)
{
	note("abandoned", request);
}

static struct instant now(void *host)
{
	(void)host;
	return instant_add(rig.instance.now, rig.stalled);
}

static int set_up(void **state)
{
	static const struct tx_ops ops = { transmit, finish, abandon };
	static const struct host_ops host_ops = { .now = now };

	(void)state;
	rig = (struct rig){ .host.ops = &host_ops };
	rig.config = config_create(transcript_start(&rig.log));
	rig.instance = (struct instance){ .config = rig.config,
					  .host = &rig.host,
					  .port_count = PORTS };
	rig.queues = tx_queues_create(&rig.instance, &ops);
	for (int port = 0; port < PORTS; port++)
		rig.of_port[port] = tx_queue_join(rig.queues, port / 2);
	return 0;
}

static int tear_down(void **state)
{
	(void)state;
	tx_queues_destroy(rig.queues);
	config_destroy(rig.config);
	return 0;
}

/* The frame comes back with headers and padding. 0 is for no timestamp. */
static void stamp(int port, const char *word, int64_t time)
{
	char frame[64];
	struct incoming back = {
		.bytes = (const uint8_t *)frame,
		.length = snprintf(frame, sizeof(frame), "<<<%s>>", word),
		.stamped = time,
		.timestamp = { time },
	};

	tx_queue_stamped(rig.of_port[port], &rig.channels[port], &back);
}

static void pass_ms(int ms)
{
	rig.instance.now = instant_add(rig.instance.now, span_ms(ms));
	timers_run(&rig.instance.timers, rig.instance.now);
}

static void expect(const char *events)
{
	assert_string_equal(rig.events, events);
	rig.events[0] = '\0';
}

static void each_card_has_one_request_in_flight(void **state)
{
	(void)state;
	add(0, "one", TX_OWN);
	add(1, "two", TX_OWN);
	add(2, "three", TX_OWN);
	expect("sent one, sent three");
	stamp(2, "three", 30);
	expect("at 30 three");
	stamp(0, "one", 10);
	expect("at 10 one, sent two");
}

static void a_stamp_needs_the_same_bytes_and_port_and_a_time(void **state)
{
	(void)state;
	add(0, "sync7", TX_OWN);
	stamp(0, "sync8", 1);
	stamp(0, "sync", 2);
	stamp(1, "sync7", 3);
	stamp(0, "sync7", 0);
	expect("sent sync7");
	stamp(0, "sync7", 4);
	stamp(0, "sync7", 5);
	pass_ms(TIMEOUT_MS);
	expect("at 4 sync7");
}

static void a_late_stamp_is_not_credited_to_the_next_packet(void **state)
{
	(void)state;
	add(0, "one", TX_OWN);
	add(0, "two", TX_OWN);
	pass_ms(TIMEOUT_MS - 1);
	expect("sent one");
	pass_ms(1);
	expect("lost one, sent two");
	stamp(0, "one", 10);
	expect("");
	pass_ms(TIMEOUT_MS - 1);
	stamp(0, "two", 20);
	expect("at 20 two");
}

static void a_stall_in_sending_does_not_shorten_the_wait(void **state)
{
	(void)state;
	rig.send_takes = span_ms(50);
	add(0, "one", TX_OWN);
	pass_ms(50 + TIMEOUT_MS - 1);
	expect("sent one");
	pass_ms(1);
	expect("lost one");
}

static void a_failed_send_does_not_hold_the_slot(void **state)
{
	(void)state;
	add(0, "unsendable", TX_OWN);
	add(0, "one", TX_OWN);
	add(0, "unsendable", TX_OWN);
	add(0, "two", TX_SPARE);
	expect("failed unsendable, sent one");
	stamp(0, "one", 10);
	expect("at 10 one, failed unsendable, sent two");
}

static void requests_leave_by_priority_and_then_in_order(void **state)
{
	(void)state;
	add(0, "first", TX_SPARE);
	add(0, "stranger", TX_SPARE);
	add(0, "peer1", TX_SERVICE);
	add(1, "peer2", TX_SERVICE);
	add(0, "own", TX_OWN);
	for (int i = 0; i < 4; i++)
		pass_ms(TIMEOUT_MS);
	expect("sent first, lost first, sent own, lost own, sent peer1, "
	       "lost peer1, sent peer2, lost peer2, sent stranger");
}

static void what_a_finished_request_queues_waits_its_turn(void **state)
{
	(void)state;
	add(0, "one", TX_SERVICE);
	add(0, "two", TX_SERVICE);
	rig.answer = "three";
	stamp(0, "one", 10);
	expect("sent one, at 10 one, sent two");
	rig.answer = "four";
	stamp(0, "two", 20);
	stamp(0, "three", 30);
	rig.answer = "five";
	stamp(0, "four", 40);
	expect("at 20 two, sent three, at 30 three, sent four, sent five, "
	       "at 40 four");
}

static void answers_are_abandoned_after_half_a_second(void **state)
{
	(void)state;
	add(0, "one", TX_OWN);
	add(0, "own", TX_OWN);
	add(0, "old", TX_SERVICE);
	add(0, "stranger", TX_SPARE);
	pass_ms(1);
	add(0, "young", TX_SERVICE);
	pass_ms(500);
	expect("sent one, lost one, sent own");
	stamp(0, "own", 10);
	stamp(0, "young", 20);
	expect("at 10 own, abandoned old, sent young, at 20 young, "
	       "abandoned stranger");
}

static int room_for(enum tx_priority priority)
{
	int count = 0;

	while (count < 100000 && add(0, "more", priority))
		count++;
	return count;
}

static void each_priority_has_a_cap_of_its_own(void **state)
{
	(void)state;
	add(0, "one", TX_OWN);
	assert_int_equal(room_for(TX_SPARE), 2048);
	assert_int_equal(room_for(TX_SERVICE), 8192);
	assert_int_equal(room_for(TX_OWN), 64);
}

static void order_holds_while_a_backlog_goes_round_its_ring(void **state)
{
	const int backlog = 50;
	char word[16];
	char events[64];

	(void)state;
	for (int i = 0; i < 300; i++) {
		snprintf(word, sizeof(word), "(%d)", i);
		assert_true(add(0, word, TX_OWN));
		rig.events[0] = '\0';
		if (i < backlog)
			continue;
		snprintf(word, sizeof(word), "(%d)", i - backlog);
		stamp(0, word, 1);
		snprintf(events, sizeof(events), "at 1 %s, sent (%d)", word,
			 i - backlog + 1);
		expect(events);
	}
}

static void a_port_that_leaves_takes_only_its_own_requests(void **state)
{
	(void)state;
	add(0, "one", TX_OWN);
	add(0, "two", TX_OWN);
	add(1, "three", TX_SERVICE);
	add(0, "four", TX_SERVICE);
	add(1, "five", TX_SERVICE);
	tx_queue_leave(rig.of_port[0], &rig.channels[0]);
	stamp(1, "three", 30);
	stamp(1, "five", 50);
	pass_ms(TIMEOUT_MS);
	expect("sent one, sent three, at 30 three, sent five, at 50 five");
}

static void a_port_that_changes_cards_shares_the_new_slot(void **state)
{
	(void)state;
	tx_queue_leave(rig.of_port[1], &rig.channels[1]);
	rig.of_port[1] = tx_queue_join(rig.queues, 1);
	add(0, "one", TX_OWN);
	add(1, "two", TX_OWN);
	add(2, "three", TX_OWN);
	expect("sent one, sent two");
}

#define TEST(function) \
	cmocka_unit_test_setup_teardown(function, set_up, tear_down)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(each_card_has_one_request_in_flight),
		TEST(a_stamp_needs_the_same_bytes_and_port_and_a_time),
		TEST(a_late_stamp_is_not_credited_to_the_next_packet),
		TEST(a_stall_in_sending_does_not_shorten_the_wait),
		TEST(a_failed_send_does_not_hold_the_slot),
		TEST(requests_leave_by_priority_and_then_in_order),
		TEST(what_a_finished_request_queues_waits_its_turn),
		TEST(answers_are_abandoned_after_half_a_second),
		TEST(each_priority_has_a_cap_of_its_own),
		TEST(order_holds_while_a_backlog_goes_round_its_ring),
		TEST(a_port_that_leaves_takes_only_its_own_requests),
		TEST(a_port_that_changes_cards_shares_the_new_slot),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
