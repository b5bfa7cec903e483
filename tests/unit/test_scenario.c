/* Scenario files: what they mean, and what is said about bad ones. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#include <cmocka.h>

#include "base/rng.h"
#include "tools/sim/scenario.h"

struct row {
	const char *bytes;
	size_t length;
	const char *complaint;
};

static char complaint[1024];
static struct scenario scenario;

static void keep(void *context, enum log_level level, const char *text)
{
	(void)context;
	(void)level;
	snprintf(complaint, sizeof(complaint), "%s", text);
}

static bool parse_bytes(const char *bytes, size_t length, unsigned int variant)
{
	const struct scenario_source source = { "f", bytes, length };
	const struct log log = { LEVEL_WARNING, keep, NULL };

	complaint[0] = '\0';
	return scenario_parse(&source, variant, &log, &scenario);
}

static void parse(const char *text, unsigned int variant)
{
	if (!parse_bytes(text, strlen(text), variant))
		fail_msg("%s", complaint);
}

static void means_a_delay_of_1500_ns(void **state)
{
	const struct row *row = *state;

	assert_true(parse_bytes(row->bytes, row->length, 0));
	assert_float_equal(scenario.paths[1].wire.delay, 1500, 0);
	assert_float_equal(scenario.paths[0].wire.delay, 10000, 0);
}

static void is_refused(void **state)
{
	const struct row *row = *state;

	assert_false(parse_bytes(row->bytes, row->length, 0));
	assert_string_equal(complaint, row->complaint);
}

static void units_convert_to_seconds_nanoseconds_and_ppb(void **state)
{
	const struct sim_attack *a = &scenario.attacks[0].script;

	(void)state;
	parse("duration 2 h\npaths 3\n[slave]\nfrequency -3 ppm\n"
	      "wander 2 ppb/sqrt(s)\n[path all]\nloss 25 %\n"
	      "[attack]\npath 2\ndirection up\nmessages Sync, Meas\n"
	      "from 2 min\nramp 1.25 us/s\n",
	      0);
	assert_float_equal(scenario.duration, 7200, 0);
	assert_float_equal(scenario.nodes[SLAVE].crystal.frequency, -3000, 0);
	assert_float_equal(scenario.nodes[SLAVE].crystal.wander, 2, 0);
	assert_float_equal(scenario.paths[2].wire.loss, 0.25, 0);
	assert_int_equal(scenario.attacks[0].path, 2);
	assert_int_equal(a->direction, SIM_UP);
	assert_int_equal(a->types, 0x11);
	assert_float_equal(a->from, 120, 0);
	assert_float_equal(a->ramp, 1250, 0);
	assert_int_equal(scenario.variants, 1);
}

static void alternatives_give_every_combination_once(void **state)
{
	unsigned int seen = 0;

	(void)state;
	for (unsigned int variant = 0; variant < 6; variant++) {
		parse("[attack]\npath 0, 1\ndelay 1 ns, 2 ns, 3 ns\n", variant);
		seen |= 1U << (3 * scenario.attacks[0].path +
			       (int)scenario.attacks[0].script.delay - 1);
	}
	assert_int_equal(scenario.variants, 6);
	assert_int_equal(seen, 0x3f);
	assert_string_equal(scenario.choices, " path 1, delay 3 ns");
}

static void events_are_sorted_and_options_reach_their_daemon(void **state)
{
	(void)state;
	parse("[event]\nat 9 s\nstall 1 s\n[event]\nat 4 s\nrestart yes\n"
	      "[ptp4l]\ndomainNumber 3\n[ptp4l slave]\nclock_servo = linreg\n",
	      0);
	assert_float_equal(scenario.events[0].at, 4, 0);
	assert_float_equal(scenario.events[1].stall, 1, 0);
	assert_string_equal(scenario.nodes[MASTER].options, "domainNumber 3\n");
	assert_string_equal(scenario.nodes[SLAVE].options,
			    "domainNumber 3\nclock_servo linreg\n");
}

static void a_damaged_file_is_read_or_refused_with_a_cause(void **state)
{
	static const char damage[] = ",[]=# \n-9e\xff";
	struct rng rng = { 1 };
	char copy[1024];

	(void)state;
	for (const struct scenario_source *s = builtin_scenarios; s->name;
	     s++) {
		assert_true(parse_bytes(s->bytes, s->length, 0));
		assert_true(s->length <= sizeof(copy));
		for (int attempt = 0; attempt < 50; attempt++) {
			bool good;

			memcpy(copy, s->bytes, s->length);
			for (int i = 0; i < 3; i++)
				copy[rng_next(&rng) % s->length] =
					damage[rng_next(&rng) % sizeof(damage)];
			good = parse_bytes(copy, s->length, attempt);
			assert_true(good || !strncmp(complaint, "f:", 2));
		}
	}
}

#define ROW(sentence, function, text, said)                  \
	{                                                    \
		.name = (sentence), .test_func = (function), \
		.initial_state = &(struct row)               \
		{                                            \
			text, sizeof(text) - 1, said         \
		}                                            \
	}
#define READS(sentence, text) \
	ROW(sentence, means_a_delay_of_1500_ns, text, NULL)
#define REFUSES(sentence, text, said) ROW(sentence, is_refused, text, said)

int main(void)
{
	const struct CMUnitTest tests[] = {
		READS("a BOM and CRLF change nothing",
		      "\xef\xbb\xbf[path 1]\r\ndelay 1.5 us\r\n"),
		READS("UTF-16 is read",
		      "\xff\xfe[\0p\0a\0t\0h\0 \0001\0]\0\n\0d\0e\0l\0a\0y\0 \0"
		      "1\0.\0005\0\xb5\0s\0"),
		READS("a Latin-1 micro sign is read",
		      "[path 1]\ndelay 1.5 \xb5s\n"),
		READS("tabs, no-break spaces and = separate",
		      "[ path\t1 ]\n\tdelay\xc2\xa0=\t1500\xc2\xa0ns"),
		READS("letter case does not count", "[PATH P1]\nDelay=1.5US\n"),
		READS("comments may follow anything",
		      "[path 1] # caf\xe9\ndelay 1500ns# was 2, 3\n"),
		READS("so do a colon, and a comment after a semicolon",
		      "; mine\n[path 1]\ndelay: 1.5 us\n"),
		REFUSES("an empty file is no scenario", "\n# later\n",
			"f holds no settings"),
		REFUSES("the daemon's own section is sent home", "[global]\n",
			"f:1: the daemon's options belong in [ptp4l]"),
		REFUSES("a path needs its number", "[path]\n",
			"f:1: say which path, as in [path 1] or [path all]"),
		REFUSES("nobody hastens a packet", "[attack]\ndelay -1 us\n",
			"f:1: an attacker cannot hasten a packet: a negative "
			"delay only takes back an earlier attack's"),
		REFUSES("a misspelt setting gets a suggestion",
			"[path 0]\n\njiter 1 us\n",
			"f:3: unknown setting 'jiter'; did you mean jitter?"),
		REFUSES("so does a misspelt section", "[atack]\n",
			"f:1: unknown section [atack]; did you mean attack?"),
		REFUSES("a setting in the wrong place is sent home",
			"[slave]\nduration 1 h\n",
			"f:2: 'duration' belongs before the first section"),
		REFUSES("a time needs its unit", "[attack]\ndelay 500\n",
			"f:2: delay needs a time with its unit, such as 10 us, "
			"not '500'"),
		REFUSES("a decimal comma is not taken for alternatives",
			"[attack]\ndelay 0,5 us\n",
			"f:2: write '0,5 us' with a decimal point, or with a "
			"space after each comma"),
		REFUSES("not a number is no number", "[path 0]\nloss nan\n",
			"f:2: loss needs a chance such as 1 % or 0.01, not "
			"'nan'"),
		REFUSES("a range is stated", "[path 0]\nloss 5\n",
			"f:2: loss must be from 0 to 100 %, not 5"),
		REFUSES("the words are listed", "[attack]\ndirection left\n",
			"f:2: direction cannot be 'left'; it takes down, up, "
			"both"),
		REFUSES("a path must exist", "[attack]\npath 2\n",
			"f:2: there is no path '2': name one from 0 to 1, or "
			"all, or raise 'paths'"),
		REFUSES("an attack must do something", "\n[attack]\npath 1\n",
			"f:2: an attack needs either 'drop yes', or a delay or "
			"a ramp"),
		REFUSES("an attack must fall in the run",
			"[attack]\ndrop yes\nfrom 1 h\n[expect]\n",
			"f:1: this attack begins after the run has ended"),
		REFUSES("an event needs a time", "[event]\nrestart yes\n",
			"f:1: an event needs 'at', with a time in the run"),
		cmocka_unit_test(units_convert_to_seconds_nanoseconds_and_ppb),
		cmocka_unit_test(alternatives_give_every_combination_once),
		cmocka_unit_test(
			events_are_sorted_and_options_reach_their_daemon),
		cmocka_unit_test(
			a_damaged_file_is_read_or_refused_with_a_cause),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
