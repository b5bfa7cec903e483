/* The table as a whole: its names, its reference page and its printer. */
#include <stdio.h>
#include <string.h>

#include "config.h"
#include "options/names.h"
#include "options/value.h"
#include "tests/unit/transcript.h"

#define REFERENCE_PAGE "docs/options.md"

static void every_flag_name_finds_its_own_option(void **state)
{
	struct option_alias found;

	(void)state;
	for (size_t i = 0; i < CONFIG_NAME_COUNT; i++) {
		assert_true(option_find(config_option_name(i), &found));
		assert_string_equal(found.name, config_option_name(i));
		assert_false(found.deprecated);
		if (i < OPTION_COUNT)
			assert_int_equal(found.id, i);
	}
	assert_null(config_option_name(CONFIG_NAME_COUNT));
	assert_true(
		option_aliases[CONFIG_NAME_COUNT - OPTION_COUNT].deprecated);
}

static void every_default_is_a_valid_value(void **state)
{
	union value value;

	(void)state;
	for (int id = 0; id < OPTION_COUNT; id++) {
		const struct option_spec *option = &option_table[id];

		/* Its default means "unset", and cannot be written. */
		if (id == OPT_TS2PHC_PEROUT_PHASE)
			continue;
		if (value_parse(option, option->initial, &value) != VALUE_GOOD)
			fail_msg("%s", option->name);
	}
}

static int count_reference_rows(const char *page)
{
	int count = 0;

	for (page = strstr(page, "## Reference"); page; count++)
		page = strstr(page + 1, "\n| `");
	return count - 1;
}

/* A failure prints the row to put there. */
static void the_reference_page_has_exactly_the_tables_rows(void **state)
{
	static char page[1 << 16];
	FILE *file = fopen(REFERENCE_PAGE, "r");
	char row[512];

	(void)state;
	assert_non_null(file);
	assert_in_range(fread(page, 1, sizeof(page) - 1, file), 1,
			sizeof(page) - 2);
	fclose(file);
	for (int id = 0; id < OPTION_COUNT; id++) {
		const struct option_spec *o = &option_table[id];
		const char *tick = *o->initial ? "`" : "";

		snprintf(row, sizeof(row), "| `%s` | %s | %s%s%s | %s | %s |",
			 o->name, o->scope == SCOPE_PORT ? "port" : "global",
			 tick, *o->initial ? o->initial : "none", tick,
			 value_expectation(o).text, o->summary);
		if (!strstr(page, row))
			fail_msg(REFERENCE_PAGE " lacks\n%s", row);
	}
	assert_int_equal(count_reference_rows(page), OPTION_COUNT);
}

static void print_settings(const char *file, struct transcript *printed)
{
	struct transcript said;
	struct config *c = config_create(transcript_start(&said));

	assert_true(config_parse(c, "f", file, strlen(file)));
	assert_true(config_finish(c));
	transcript_expect(&said, NULL);
	transcript_start(printed);
	config_print(c, transcript_add, printed);
	config_destroy(c);
}

static void printed_settings_read_back_the_same(void **state)
{
	struct transcript first;
	struct transcript second;

	(void)state;
	print_settings("[global]\nslaveOnly 1\nuds_file_mode 384\n"
		       "step_threshold 0.30000000000000004\nleapfile /l\n"
		       "fault_reset_interval -128\nuserDescription a #1;b\n"
		       "[unicast_master_table]\ntable_id 3\nUDPv4 192.0.2.1\n"
		       "[a]\nunicast_master_table 3\n[b]\nptpsec_redundant 1\n",
		       &first);
	transcript_expect(&first, "\nclockClass 255\n");
	transcript_expect(&first, "\nuds_file_mode 0600\n");
	transcript_expect(&first, "\nstep_threshold 0.30000000000000004\n");
	transcript_expect(&first, "\nfault_reset_interval ASAP\n");
	transcript_expect(&first, "\nptpsec_mode mitigate\n");
	transcript_expect(&first, "\nhybrid_e2e 1\n");
	transcript_expect(&first, "\nUDPv4 192.0.2.1\n");
	transcript_expect(&first, "another program: ts2phc\nleapfile /l\n");
	print_settings(first.text, &second);
	assert_string_equal(first.text, second.text);
}

static const struct CMUnitTest tests[] = {
	cmocka_unit_test(every_flag_name_finds_its_own_option),
	cmocka_unit_test(every_default_is_a_valid_value),
	cmocka_unit_test(the_reference_page_has_exactly_the_tables_rows),
	cmocka_unit_test(printed_settings_read_back_the_same),
};

int main(void)
{
	return cmocka_run_group_tests(tests, NULL, NULL);
}
