#include "ptp/slave_table.h"
#include "tests/unit/transcript.h"

#define AT(ns) ((struct instant){ ns })
#define STATED_CAP 32768

static struct slave_table *table;
static struct channel channel;

static int set_up(void **state)
{
	(void)state;
	table = slave_table_create(1);
	return !table;
}

static int tear_down(void **state)
{
	(void)state;
	slave_table_destroy(table);
	return 0;
}

static struct slave_path *add(clock_id slave, uint8_t path, int64_t expiry)
{
	struct slave_path *entry =
		slave_table_add(table, (struct port_id){ slave, 1 }, &channel);

	if (entry) {
		entry->path = path;
		entry->expiry = AT(expiry);
	}
	return entry;
}

/* A bit for each path that is found. */
static unsigned int paths_of(clock_id slave)
{
	const struct slave_path *entry = NULL;
	unsigned int paths = 0;

	while ((entry = slave_table_next(table, slave, entry))) {
		assert_int_equal(entry->slave.clock, slave);
		assert_false(paths & 1U << entry->path);
		paths |= 1U << entry->path;
	}
	return paths;
}

static void a_slave_counts_once_until_its_last_path_expires(void **state)
{
	(void)state;
	add(7, 0, 100);
	add(7, 1, 300);
	add(8, 1, 100);
	add(7, 2, 200);
	assert_int_equal(paths_of(7), 0x7);
	assert_int_equal(paths_of(9), 0);

	slave_table_expire(table, AT(100));
	assert_int_equal(slave_table_slaves(table), 2);
	slave_table_expire(table, AT(201));
	assert_int_equal(paths_of(7), 0x2);
	assert_int_equal(paths_of(8), 0);
	assert_int_equal(slave_table_slaves(table), 1);
	slave_table_expire(table, AT(301));
	assert_int_equal(slave_table_slaves(table), 0);
}

static void a_reused_entry_keeps_nothing_of_its_last_slave(void **state)
{
	struct slave_path *entry = add(7, 1, 100);

	(void)state;
	entry->nonce = 99;
	entry->answers = 2;
	entry->pending[PENDING_ROUNDS - 1].is_used = true;
	slave_table_expire(table, AT(101));

	assert_ptr_equal(add(8, 1, 200), entry);
	assert_int_equal(entry->nonce, 0);
	assert_int_equal(entry->answers, 0);
	assert_false(entry->pending[PENDING_ROUNDS - 1].is_used);
}

/* There are more slaves than buckets, so this also unlinks within chains. */
static void a_full_table_keeps_its_slaves_and_refills_its_gaps(void **state)
{
	const clock_id newcomers = 1000000;

	(void)state;
	for (clock_id slave = 0; slave < STATED_CAP; slave++)
		assert_non_null(add(slave, 0, slave % 2 ? 100 : 200));
	assert_null(add(newcomers, 0, 200));
	assert_int_equal(slave_table_slaves(table), STATED_CAP);

	slave_table_expire(table, AT(101));
	for (clock_id i = 0; i < STATED_CAP / 2; i++)
		assert_non_null(add(newcomers + i, 0, 200));
	assert_null(add(2 * newcomers, 0, 200));
	for (clock_id i = 0; i < STATED_CAP; i++) {
		assert_int_equal(paths_of(i), i % 2 == 0);
		assert_int_equal(paths_of(newcomers + i), i < STATED_CAP / 2);
	}
}

#define TEST(function) \
	cmocka_unit_test_setup_teardown(function, set_up, tear_down)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(a_slave_counts_once_until_its_last_path_expires),
		TEST(a_reused_entry_keeps_nothing_of_its_last_slave),
		TEST(a_full_table_keeps_its_slaves_and_refills_its_gaps),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
