#include <limits.h>

#include "servo/filter.h"
#include "tests/unit/servo_rig.h"

struct row {
	enum filter_type type;
	int length;
	int64_t in[6];
	int64_t out[6];
};

static void filters(void **state)
{
	const struct row *row = *state;
	struct filter *f = filter_create(row->type, row->length);

	/* The second pass shows that a reset leaves nothing behind. */
	for (int pass = 0; pass < 2; pass++) {
		for (size_t i = 0; i < ARRAY_SIZE(row->in); i++)
			assert_int_equal(filter_add(f, span_ns(row->in[i])).ns,
					 row->out[i]);
		filter_reset(f);
	}
	filter_destroy(f);
}

static void a_huge_length_is_cut_to_16384(void **state)
{
	struct filter *f = filter_create(FILTER_MOVING_MEDIAN, INT_MAX);

	(void)state;
	for (int i = 0; i < 16384; i++)
		filter_add(f, span_ns(0));
	for (int i = 1; i < 8192; i++)
		assert_int_equal(filter_add(f, span_ns(100)).ns, 0);
	assert_int_equal(filter_add(f, span_ns(100)).ns, 50);
	assert_int_equal(filter_add(f, span_ns(100)).ns, 100);
	filter_destroy(f);
}

#define ROW(...) ROW_OF(filters, struct row, __VA_ARGS__)
#define MEDIAN FILTER_MOVING_MEDIAN
#define MEAN FILTER_MOVING_AVERAGE
#define TOP INT64_MAX
#define BOTTOM INT64_MIN

int main(void)
{
	const struct CMUnitTest tests[] = {
		ROW("the median ignores a spike", MEDIAN, 3,
		    { 10, 20, 900, 12, 14, 16 }, { 10, 15, 20, 20, 14, 14 }),
		ROW("an even count takes the mean of the middle two", MEDIAN, 4,
		    { 8, 2, 4, 100, 6, 6 }, { 8, 5, 4, 6, 5, 6 }),
		ROW("the mean forgets samples beyond its length", MEAN, 3,
		    { 3, 9, 30, 0, 0, 0 }, { 3, 6, 14, 13, 10, 0 }),
		ROW("negative delays count, and means round towards zero", MEAN,
		    2, { -7, 2, -1, 4, -9, -2 }, { -7, -2, 0, 1, -2, -5 }),
		ROW("a length of 1 filters nothing", MEDIAN, 1,
		    { 5, -5, 7, 7, 0, 1 }, { 5, -5, 7, 7, 0, 1 }),
		ROW("the extremes do not overflow", MEAN, 2,
		    { TOP, TOP, BOTTOM, BOTTOM, 0, TOP },
		    { TOP, TOP, 0, BOTTOM, BOTTOM / 2, TOP / 2 }),
		CASE(a_huge_length_is_cut_to_16384),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
