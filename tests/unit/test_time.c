#include <math.h>

#include "base/time.h"
#include "tests/unit/transcript.h"

static const int64_t extremes[] = {
	INT64_MIN,  INT64_MIN + 1, -3037000500,	  -2,	     -1, 0, 1, 2,
	3037000499, 3037000500,	   INT64_MAX - 1, INT64_MAX,
};

/* Exact for these operands where it matters, or far out of range anyway. */
static int64_t clamped(long double exact)
{
	if (exact >= 0x1p63L)
		return INT64_MAX;
	return exact < -0x1p63L ? INT64_MIN : (int64_t)exact;
}

static void arithmetic_is_exact_or_saturates(void **state)
{
	(void)state;
	if (__LDBL_MANT_DIG__ < 64)
		skip();
	for (size_t i = 0; i < ARRAY_SIZE(extremes) * ARRAY_SIZE(extremes);
	     i++) {
		struct span a = { extremes[i / ARRAY_SIZE(extremes)] };
		struct span b = { extremes[i % ARRAY_SIZE(extremes)] };
		struct instant t = { a.ns }, u = { b.ns };
		long double x = a.ns, y = b.ns;

		assert_int_equal(span_add(a, b).ns, clamped(x + y));
		assert_int_equal(span_sub(a, b).ns, clamped(x - y));
		assert_int_equal(span_mul(a, b.ns).ns, clamped(x * y));
		assert_int_equal(span_neg(a).ns, clamped(-x));
		assert_int_equal(span_abs(a).ns, clamped(fabsl(x)));
		assert_int_equal(span_sec(a.ns).ns, clamped(x * 1e9L));
		assert_int_equal(span_ms(a.ns).ns, clamped(x * 1e6L));
		assert_int_equal(span_to_scaled(a), clamped(x * 65536));
		assert_int_equal(instant_add(t, b).ns, clamped(x + y));
		assert_int_equal(instant_sub(t, b).ns, clamped(x - y));
		assert_int_equal(instant_diff(t, u).ns, clamped(x - y));
		assert_int_equal(instant_before(t, u), x < y);
	}
}

static void a_correction_field_rounds_down(void **state)
{
	(void)state;
	assert_int_equal(span_from_scaled(0x2ffff).ns, 2);
	assert_int_equal(span_from_scaled(-1).ns, -1);
	assert_int_equal(span_from_scaled(-0x10000).ns, -1);
	assert_int_equal(span_from_scaled(INT64_MAX).ns, 140737488355327);
	assert_int_equal(span_from_scaled(INT64_MIN).ns, -140737488355328);
}

static void any_double_rounds_to_a_span(void **state)
{
	(void)state;
	assert_int_equal(span_round(2.49).ns, 2);
	assert_int_equal(span_round(-2.51).ns, -3);
	assert_int_equal(span_round(NAN).ns, 0);
	assert_int_equal(span_round(INFINITY).ns, INT64_MAX);
	assert_int_equal(span_round(-1e300).ns, INT64_MIN);
	assert_int_equal(span_round(0x1p63).ns, INT64_MAX);
	assert_int_equal(span_round(0x1p63 - 1024).ns, INT64_MAX - 1023);
}

static void scaling_keeps_the_last_nanosecond(void **state)
{
	struct span decades = { (INT64_C(1) << 60) + 1 };

	(void)state;
	assert_int_equal(span_scale(decades, 1).ns, decades.ns);
	assert_int_equal(span_scale(decades, 1 + 0x1p-40).ns,
			 decades.ns + 1048576);
	assert_int_equal(span_scale(span_ns(-1000000), 0.9999).ns, -999900);
	assert_int_equal(span_scale(decades, 100).ns, INT64_MAX);
	assert_int_equal(span_scale(decades, NAN).ns, decades.ns);
}

static void a_log_interval_gives_a_usable_timer(void **state)
{
	(void)state;
	assert_int_equal(span_log2(0).ns, 1000000000);
	assert_int_equal(span_log2(-7).ns, 7812500);
	assert_int_equal(span_log2(4).ns, 16000000000);
	assert_int_equal(span_log2(-128).ns, 976562);
	assert_int_equal(span_log2(127).ns, 4194304000000000);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(arithmetic_is_exact_or_saturates),
		cmocka_unit_test(a_correction_field_rounds_down),
		cmocka_unit_test(any_double_rounds_to_a_span),
		cmocka_unit_test(scaling_keeps_the_last_nanosecond),
		cmocka_unit_test(a_log_interval_gives_a_usable_timer),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
