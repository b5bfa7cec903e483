/* How ptpsec-sim and ptpsec-status write a time. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "base/util.h"
#include "tools/sim/quantity.h"

static void rounding_never_adds_a_fourth_digit(void **state)
{
	static const struct {
		double ns;
		const char *text;
	} rows[] = {
		{ 0, "0 ns" },		{ -12, "-12 ns" },
		{ 8.46, "8.5 ns" },	{ 999, "999 ns" },
		{ 999.7, "1.00 us" },	{ 9996, "10.0 us" },
		{ -99960, "-100 us" },	{ 999700, "1.00 ms" },
		{ 1254000, "1.25 ms" }, { 3600e9, "3600 s" },
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(rows); i++)
		assert_string_equal(quantity_format(rows[i].ns, false).text,
				    rows[i].text);
}

static void unicode_has_the_micro_sign(void **state)
{
	(void)state;
	assert_string_equal(quantity_format(250e3, true).text, "250 \u00b5s");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(rounding_never_adds_a_fourth_digit),
		cmocka_unit_test(unicode_has_the_micro_sign),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
