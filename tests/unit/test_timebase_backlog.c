/* Comparing two cards takes longer than answering a slave: it must be rare. */
#include "ptp/timebase.h"
#include "tests/unit/servo_rig.h"

#define OTHER_PHC 4
#define BACKLOG 100

static struct {
	struct rig *rig;
	struct host_ops ops;
	struct timebase timebase;
	struct other_clock other;
	int64_t lead; /* Of the other card's clock. */
	int comparisons;
} cards;

static int compare_clocks(void *host, int a, int b, struct cross_timestamp *out)
{
	struct instant now = rig_reading(host);

	assert_int_equal(a, RIG_PHC);
	assert_int_equal(b, OTHER_PHC);
	*out = (struct cross_timestamp){ now, { now.ns + cards.lead }, { 0 } };
	cards.comparisons++;
	return 0;
}

/* Whether a stamp that the other card took @age ago comes out right. */
static bool converts(int64_t age)
{
	int64_t then = rig_reading(cards.rig).ns - age;
	struct stamp stamp;

	cards.rig->instance.now = host_now(&cards.rig->host);
	if (!timebase_convert(&cards.timebase, &cards.other, OTHER_PHC,
			      (struct instant){ then + cards.lead }, &stamp))
		return false;
	assert_int_equal(stamp.time.ns, then);
	return true;
}

static void learn_the_rate(void)
{
	struct rig *r = RIG("");

	cards.rig = r;
	cards.ops = *r->host.ops;
	cards.ops.compare_clocks = compare_clocks;
	r->host.ops = &cards.ops;
	cards.timebase = (struct timebase){ .instance = &r->instance,
					    .discipline = r->discipline,
					    .clock = RIG_PHC };
	cards.other = (struct other_clock){ 0 };
	cards.lead = 37 * NS_PER_SEC;
	for (int i = 0; i < 2; i++) {
		assert_true(converts(0));
		rig_wait(r, NS_PER_SEC);
	}
	cards.comparisons = 0;
}

static void one_comparison_serves_a_whole_backlog(void **state)
{
	(void)state;
	learn_the_rate();
	for (int waiting = BACKLOG; waiting > 0; waiting--) {
		assert_true(converts(waiting * NS_PER_MS));
		assert_true(converts(0));
		rig_wait(cards.rig, 20 * NS_PER_US);
	}
	assert_int_equal(cards.comparisons, 1);
}

static void a_reset_amid_a_backlog_is_noticed_at_once(void **state)
{
	(void)state;
	learn_the_rate();
	assert_true(converts(BACKLOG * NS_PER_MS));
	cards.lead = 0;
	assert_false(converts(0));
	assert_int_equal(cards.timebase.jumps, 1);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		CASE(one_comparison_serves_a_whole_backlog),
		CASE(a_reset_amid_a_backlog_is_noticed_at_once),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
