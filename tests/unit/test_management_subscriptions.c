/* Subscribing to events, and what is then pushed. */
#include <errno.h>
#include <stdio.h>

#include "ptp/auth.h"
#include "tests/unit/management_rig.h"

#define SUBSCRIBE 0xc003
#define FOR_EVER 65535
#define MOST_SUBSCRIBERS 128
#define NO_EVENT (-1)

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

/* Client @who has the path "/who". Returns the server's answer. */
static const struct rig_sent *subscribe(struct rig *rig, int who, int event,
					unsigned int seconds)
{
	char data[4 + 2 * 64 + 1], path[16];
	size_t count;

	snprintf(data, sizeof(data), "%04x%0128d", seconds & 0xffff, 0);
	if (event != NO_EVENT)
		data[4 + 2 * (event / 8) + 1] = '0' + (1 << event % 8);
	snprintf(path, sizeof(path), "/%d", who);
	count = management_rig_ask(
		rig, (struct rig_request){ BY_READ_WRITE, ACTION_SET, SUBSCRIBE,
					   data, .source_port = who,
					   .path = path, .key_id = 1 });
	assert_true(count);
	return &rig->sent[count - 1];
}

static unsigned int seconds_in(const struct rig_sent *answer)
{
	assert_management_data(answer, SUBSCRIBE, NULL);
	return answer->bytes[54] << 8 | answer->bytes[55];
}

static unsigned int seconds_left(struct rig *rig, int who)
{
	management_rig_ask(rig,
			   (struct rig_request){ BY_READ_WRITE, .id = SUBSCRIBE,
						 .source_port = who });
	return seconds_in(&rig->sent[0]);
}

static size_t pushes(struct rig *rig)
{
	return management_rig_notify(rig, NOTIFY_TIME_SYNC, 0);
}

static void each_event_pushes_its_own_data(void **state)
{
	static const struct {
		int event;
		uint16_t id;
		uint16_t source_port;
	} events[] = {
		{ 0, 0x2004, 2 }, { 1, 0xc000, 0 },   { 2, 0x2002, 0 },
		{ 3, 0xc00b, 2 }, { 256, 0xd5e0, 0 },
	};
	struct rig *rig = *state;
	const struct msg *push = &rig->sent[0].msg;

	for (size_t i = 0; i < ARRAY_SIZE(events); i++) {
		subscribe(rig, (int)i, events[i].event, 60);
		assert_int_equal(rig->sent_count, 1);
	}
	for (size_t i = 0; i < ARRAY_SIZE(events); i++) {
		assert_int_equal(management_rig_notify(rig, events[i].event, 1),
				 1);
		assert_management_data(&rig->sent[0], events[i].id, NULL);
		assert_int_equal(push->source.number, events[i].source_port);
		assert_int_equal(push->peer.number, i);
		assert_hex_equal(push->wire + 44, 3, "01 01 02");
	}
}

static void pushes_are_numbered_for_each_subscriber(void **state)
{
	struct rig *rig = *state;

	subscribe(rig, 1, NOTIFY_TIME_SYNC, 60);
	pushes(rig);
	subscribe(rig, 1, NOTIFY_TIME_SYNC, 60);
	subscribe(rig, 2, NOTIFY_TIME_SYNC, 60);
	assert_int_equal(pushes(rig), 2);
	for (int i = 0; i < 2; i++)
		assert_int_equal(rig->sent[i].msg.sequence,
				 strcmp(rig->sent[i].to.path, "/1") == 0);
}

static void the_parent_is_pushed_only_when_it_changes(void **state)
{
	struct rig *rig = *state;

	management_rig_notify(rig, NOTIFY_PARENT_DATA_SET, 0);
	subscribe(rig, 1, NOTIFY_PARENT_DATA_SET, 60);
	assert_int_equal(management_rig_notify(rig, NOTIFY_PARENT_DATA_SET, 0),
			 0);
	rig->instance.parent.grandmaster++;
	assert_int_equal(management_rig_notify(rig, NOTIFY_PARENT_DATA_SET, 0),
			 1);
}

static void a_subscription_runs_out_unless_renewed(void **state)
{
	struct rig *rig = *state;

	assert_int_equal(seconds_in(subscribe(rig, 1, NOTIFY_TIME_SYNC, 10)),
			 10);
	subscribe(rig, 2, NOTIFY_TIME_SYNC, 10);
	management_rig_wait(rig, span_sec(7));
	assert_int_equal(seconds_left(rig, 1), 3);
	subscribe(rig, 2, NOTIFY_TIME_SYNC, 10);
	management_rig_wait(rig, span_sec(4));
	assert_string_equal(rig->last_line,
			    "subscriber 0a0000.fffe.0000cc-1 timed out");
	assert_int_equal(pushes(rig), 1);
	management_rig_wait(rig, span_sec(7));
	assert_int_equal(pushes(rig), 0);
}

static void the_longest_duration_never_ends_and_reads_as_zero(void **state)
{
	struct rig *rig = *state;

	assert_int_equal(
		seconds_in(subscribe(rig, 1, NOTIFY_TIME_SYNC, FOR_EVER)), 0);
	management_rig_wait(rig, span_sec(1000000));
	assert_int_equal(pushes(rig), 1);
}

static void an_empty_mask_ends_it(void **state)
{
	struct rig *rig = *state;

	subscribe(rig, 1, NOTIFY_TIME_SYNC, 60);
	assert_int_equal(seconds_in(subscribe(rig, 1, NO_EVENT, 60)), 0);
	assert_int_equal(pushes(rig), 0);
}

static void elsewhere_a_get_tells_nothing(void **state)
{
	struct rig *rig = *state;

	subscribe(rig, 0, NOTIFY_TIME_SYNC, 60);
	management_rig_ask(
		rig, (struct rig_request){ BY_READ_ONLY, .id = SUBSCRIBE });
	assert_management_data(&rig->sent[0], SUBSCRIBE, "");
}

static void a_slow_subscriber_stays_and_a_departed_one_goes(void **state)
{
	struct rig *rig = *state;

	subscribe(rig, 1, NOTIFY_TIME_SYNC, 60);
	rig->troubled = "/1";
	rig->trouble = -EAGAIN;
	pushes(rig);
	assert_int_equal(seconds_left(rig, 1), 60);
	rig->trouble = -ECONNREFUSED;
	pushes(rig);
	assert_int_equal(seconds_left(rig, 1), 0);
}

static void a_newcomer_takes_only_a_departed_subscribers_place(void **state)
{
	struct rig *rig = *state;

	for (int who = 0; who < MOST_SUBSCRIBERS; who++)
		subscribe(rig, who, NOTIFY_TIME_SYNC, FOR_EVER);
	assert_management_data(subscribe(rig, 5, NOTIFY_TIME_SYNC, 60),
			       SUBSCRIBE, NULL);
	assert_int_equal(subscribe(rig, 999, NOTIFY_CMLDS, 60)->bytes[49], 2);
	assert_non_null(strstr(rig->last_line, "refused: there are 128"));
	assert_int_equal(pushes(rig), MOST_SUBSCRIBERS);

	rig->troubled = "/7";
	rig->trouble = -ENOENT;
	assert_int_equal(seconds_in(subscribe(rig, 999, NOTIFY_CMLDS, 60)), 60);
	assert_int_equal(pushes(rig), MOST_SUBSCRIBERS - 1);
}

static void pushes_are_signed_like_replies(void **state)
{
	struct rig *rig = *state;

	subscribe(rig, 1, NOTIFY_TIME_SYNC, 60);
	assert_int_equal(pushes(rig), 1);
	assert_true(auth_verify(rig->keys, 7, &rig->sent[0].msg));
}

#define CASE(function) cmocka_unit_test_setup_teardown(function, start, finish)

int main(void)
{
	const struct CMUnitTest tests[] = {
		CASE(each_event_pushes_its_own_data),
		CASE(pushes_are_numbered_for_each_subscriber),
		CASE(the_parent_is_pushed_only_when_it_changes),
		CASE(a_subscription_runs_out_unless_renewed),
		CASE(the_longest_duration_never_ends_and_reads_as_zero),
		CASE(an_empty_mask_ends_it),
		CASE(elsewhere_a_get_tells_nothing),
		CASE(a_slow_subscriber_stays_and_a_departed_one_goes),
		CASE(a_newcomer_takes_only_a_departed_subscribers_place),
		cmocka_unit_test_prestate_setup_teardown(
			pushes_are_signed_like_replies, start, finish,
			(char[]){ "spp 7\nactive_key_id 2" }),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
