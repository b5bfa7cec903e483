/* The profile files in configs/ hold the time under attack. */
#include <stdio.h>

#include "tests/unit/witness.h"

#define ATTACK_DELAY 500e3
#define HELD 500
/* Within the 800 ns that 802.1AS allows. */
#define CABLE 400

struct example {
	const char *master_file, *slave_file;
	double settling; /* s; an attack lasts half as long. */
};

struct network {
	struct sim *sim;
	struct sim_node *master, *slave;
	struct sim_link *paths[2];
};

/* Puts in the simulator's address, as a user would put in their own. */
static void replace_address(char *text, const char *example, const char *own)
{
	char *place = strstr(text, example);

	for (size_t i = 0; place && example[i]; i++)
		place[i] = i < strlen(own) ? own[i] : ' ';
}

static struct sim_node *add_example(struct sim *s, const char *name,
				    const char *flags)
{
	char path[100], text[4096] = "";
	struct sim_node *n;
	FILE *file;

	snprintf(path, sizeof(path), "configs/ptpsec-%s.cfg", name);
	file = fopen(path, "r");
	assert_non_null(file);
	assert_in_range(fread(text, 1, sizeof(text) - 1, file), 1,
			sizeof(text) - 2);
	fclose(file);
	replace_address(text, "192.0.2.1", "10.0.0.1");
	replace_address(text, "198.51.100.1", "10.1.0.1");
	n = sim_add_nodef(s, "%s[global]\nlogging_level 4\n%s\n", text, flags);
	assert_non_null(n);
	return n;
}

static struct network settled(const struct example *row, const char *flags)
{
	struct network n = { .sim = sim_create(1) };

	n.master = add_example(n.sim, row->master_file, "");
	n.slave = add_example(n.sim, row->slave_file, flags);
	for (int i = 0; i < 2; i++) {
		n.paths[i] = sim_connect(n.master, i, n.slave, i);
		sim_wire(n.paths[i])->delay = CABLE;
	}
	sim_run(n.sim, row->settling);
	assert_int_equal(sim_status(n.slave).state, PTPSEC_SECURE);
	assert_int_equal(sim_status(n.slave).attacks_detected, 0);
	return n;
}

static const struct {
	int path;
	struct sim_attack attack;
} attacks[] = {
	{ 0, { SIM_DOWN, SIM_TYPE(MSG_SYNC), .delay = ATTACK_DELAY } },
	{ 0, { SIM_DOWN, SIM_TYPE(MSG_SYNC), .ramp = 1250 } },
	/* These two reach the peer delay as well. */
	{ 0, { SIM_DOWN, .delay = ATTACK_DELAY } },
	{ 0, { SIM_UP, .delay = ATTACK_DELAY } },
	{ 1, { SIM_DOWN, .delay = ATTACK_DELAY } },
	{ 1, { SIM_UP, .delay = ATTACK_DELAY } },
};

/* 802.1AS shuts a link whose peer delay has grown, and one path is left. */
static bool shows_the_attack(struct sim_node *slave)
{
	enum ptpsec_state state = sim_status(slave).state;

	return state == PTPSEC_ATTACK ||
	       (state == PTPSEC_DEGRADED &&
		sim_port(slave, 0)->as_capable == NOT_AS_CAPABLE);
}

static void holds_the_time(void **state)
{
	const struct example *row = *state;
	struct network n = settled(row, "");
	double seconds = row->settling / 2;

	for (size_t i = 0; i < ARRAY_SIZE(attacks); i++) {
		struct sim_attack attack = attacks[i].attack;
		double during, after;

		attack.from = sim_time(n.sim);
		sim_log_clear(n.slave);
		sim_add_attack(n.paths[attacks[i].path], &attack);
		during = sim_peak_error(n.slave, n.master, seconds);
		if (during > HELD || !shows_the_attack(n.slave) ||
		    sim_status(n.slave).attacks_detected != i + 1)
			fail_msg("attack %zu: %.0f ns off, and\n%s", i, during,
				 sim_log_text(n.slave));
		sim_end_attacks(n.paths[attacks[i].path]);
		after = sim_peak_error(n.slave, n.master, seconds);
		if (after > HELD || sim_status(n.slave).state != PTPSEC_SECURE)
			fail_msg("after attack %zu: %.0f ns off, and\n%s", i,
				 after, sim_log_text(n.slave));
	}
	sim_destroy(n.sim);
}

/* So the attack is one that bites. */
static void is_dragged_if_it_only_detects(void **state)
{
	const struct example *row = *state;
	struct network n = settled(row, "ptpsec_mode detect");

	sim_add_attack(n.paths[0], &attacks[0].attack);
	sim_run(n.sim, row->settling / 2);
	assert_true(sim_error(n.slave, n.master) < -0.45 * ATTACK_DELAY);
	sim_destroy(n.sim);
}

#define EXAMPLE(name, ...)                                         \
	TABLE_ROW(holds_the_time, example, name " holds the time", \
		  __VA_ARGS__),                                    \
		TABLE_ROW(is_dragged_if_it_only_detects, example,  \
			  name " is dragged if it only detects", __VA_ARGS__)

static const struct CMUnitTest tests[] = {
	EXAMPLE("802.1AS", "802.1AS", "802.1AS", 40),
	EXAMPLE("C37.238", "C37.238", "C37.238", 120),
	EXAMPLE("G.8275.1", "G.8275.1", "G.8275.1", 30),
	EXAMPLE("G.8275.2", "G.8275.2-master", "G.8275.2-slave", 40),
};

int main(void)
{
	return cmocka_run_group_tests(tests, NULL, NULL);
}
