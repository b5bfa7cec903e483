/* The least and the greatest value of each option neither crash nor stall. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "options/table.h"
#include "tests/unit/witness.h"

#define SECONDS 8
/* Timers run at most 1024 times a second, and a round is a few packets. */
#define MOST_WAKEUPS (SECONDS * 1024 * 8)

#define QUICK "logAnnounceInterval -2\nlogSyncInterval -2\n"

static bool is_valid(const char *text)
{
	struct transcript said;
	struct config *c = config_create(transcript_start(&said));
	bool valid = config_parse(c, "f", text, strlen(text));

	assert_true(valid);
	valid = config_finish(c);
	config_destroy(c);
	return valid;
}

/* False if the value is the default, or needs another setting beside it. */
static bool run_with(const char *base, const struct option_spec *option,
		     double value)
{
	struct sim_node *nodes[2];
	char text[400];
	struct sim *s;

	snprintf(text, sizeof(text), "%s[global]\n" QUICK "%s %.17g\n", base,
		 option->name, value);
	if (value == strtod(option->initial, NULL) || !is_valid(text))
		return false;
	s = sim_create(1);
	for (int i = 0; i < 2; i++)
		nodes[i] = sim_add_node(s, text);
	for (int port = 0; port < 2; port++)
		sim_connect(nodes[0], port, nodes[1], port);
	sim_run(s, SECONDS);
	for (int i = 0; i < 2; i++) {
		if (!sim_is_running(nodes[i]) ||
		    sim_counters(nodes[i])->wakeups > MOST_WAKEUPS)
			fail_msg("%" PRIu64 " wakeups with\n%s",
				 sim_counters(nodes[i])->wakeups, text);
	}
	sim_destroy(s);
	return true;
}

static void every_extreme_runs(void **state)
{
	int runs = 0;

	for (int id = 0; id < OPTION_COUNT; id++) {
		const struct option_spec *option = &option_table[id];

		if (option->program ||
		    (option->type != TYPE_INTEGER && option->type != TYPE_REAL))
			continue;
		runs += run_with(*state, option, option->least);
		runs += run_with(*state, option, option->most);
	}
	assert_true(runs > 100);
}

#define UNDER(sentence, base)                                              \
	{                                                                  \
		.name = "every extreme runs " sentence,                    \
		.test_func = every_extreme_runs, .initial_state = (char[]) \
		{                                                          \
			base                                               \
		}                                                          \
	}

static const struct CMUnitTest tests[] = {
	UNDER("with PTPsec", "[a]\n[b]\nptpsec_redundant 1\n"),
	UNDER("with PTPsec under 802.1AS",
	      "[global]\ndelay_mechanism P2P\nfollow_up_info 1\n"
	      "logMinPdelayReqInterval -2\nfreq_est_interval "
	      "-1\nmsg_interval_request 1\n"
	      "servo_offset_threshold 100000\nservo_num_offset_values 2\n"
	      "[a]\n[b]\nptpsec_redundant 1\n"),
};

int main(void)
{
	return cmocka_run_group_tests(tests, NULL, NULL);
}
