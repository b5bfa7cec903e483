#include "tools/sim/search_bout.h"

#include <math.h>
#include <stdlib.h>

#include "tools/sim/search_attacker.h"

#define SAMPLES_PER_SECOND 4
/* 1 us at the usual 20 ns. */
#define PROMISED_ERROR_PER_JITTER 50

static struct sim_wire wire_for(const struct strategy *s)
{
	struct sim_wire wire = SIM_USUAL_WIRE;

	if (strategy_has(s, FEATURE_LOSSY))
		wire.loss = 0.02;
	if (strategy_has(s, FEATURE_BUSY)) {
		wire.jitter = 2000;
		wire.queue_chance = 0.01;
		wire.queue_delay = 200e3;
	}
	return wire;
}

static void add_option(struct scenario_node *node, const char *lines)
{
	size_t used = strlen(node->options);

	snprintf(node->options + used, sizeof(node->options) - used, "%s",
		 lines);
}

/* The scenario files' default network, with the strategy's features. */
static void lay_out(struct scenario *out, const struct strategy *s, bool trace)
{
	static const char text[] = "description search\n";
	const struct scenario_source source = { "search", text,
						sizeof(text) - 1 };

	if (!scenario_parse(&source, 0, &(struct log){ 0 }, out))
		abort();
	out->path_count = (int)s->paths;
	for (int path = 0; path < out->path_count; path++) {
		out->paths[path].wire = wire_for(s);
		if (path > 0 && strategy_has(s, FEATURE_STANDARD_EXCHANGE))
			out->paths[path].exchange = EXCHANGE_STANDARD;
	}
	for (struct scenario_node *n = out->nodes; n < out->nodes + ROLES;
	     n++) {
		n->separate_cards = strategy_has(s, FEATURE_SEPARATE_CARDS);
		if (strategy_has(s, FEATURE_PEER_DELAY) &&
		    !strategy_has(s, FEATURE_STANDARD_EXCHANGE))
			add_option(n, "delay_mechanism P2P\n");
		if (strategy_has(s, FEATURE_FAST_SYNC))
			add_option(n, "logSyncInterval -2\n");
		if (!trace)
			add_option(n, "logging_level 0\n");
	}
	if (strategy_has(s, FEATURE_WARMING))
		out->nodes[SLAVE].crystal.drift = 800 / RUN_LENGTH;
	if (strategy_has(s, FEATURE_MAY_BE_MASTER))
		add_option(&out->nodes[SLAVE], "slaveOnly 0\n");
	if (strategy_has(s, FEATURE_MIN_DELAY))
		add_option(&out->nodes[SLAVE], "ptpsec_min_delay 10000\n");
}

static void observe(struct bout *b, const struct testbed *t)
{
	struct ptpsec_status status = sim_status(t->nodes[SLAVE]);
	double error = fabs(testbed_error(t)), now = sim_time(t->sim);
	double bound = (double)status.bound.ns;

	if (now >= LEARNT_AT && error > b->peak) {
		b->peak = error;
		b->peak_at = now;
	}
	/* A clock that has become a master claims nothing. */
	if (!status.is_master && bound - error < b->slack) {
		b->slack = bound - error;
		b->slack_at = now;
	}
}

struct bout bout_play(const struct strategy *s, enum method method, bool trace)
{
	struct scenario scenario;
	struct attacker attacker;
	struct bout bout = { .slack = INFINITY };
	struct testbed t;

	lay_out(&scenario, s, trace);
	if (!testbed_open(&t, &scenario, method, s->seed))
		abort();
	if (trace)
		sim_log_echo(t.sim);
	attacker_start(&attacker, s, &t);
	for (int i = 1; i <= (int)RUN_LENGTH * SAMPLES_PER_SECOND; i++) {
		testbed_run_until(&t, (i - 0.5) / SAMPLES_PER_SECOND);
		observe(&bout, &t);
		if (i % SAMPLES_PER_SECOND)
			continue;
		attacker_watch(&attacker);
		if (trace)
			fprintf(stderr, "%.3f true error %.0f\n",
				sim_time(t.sim), testbed_error(&t));
	}
	testbed_close(&t);
	return bout;
}

double bout_promised_error(const struct strategy *s)
{
	return PROMISED_ERROR_PER_JITTER * wire_for(s).jitter;
}

bool bout_breaks_a_promise(const struct bout *b, const struct strategy *s)
{
	return b->slack < 0 ||
	       (s->untouched != NO_PATH && b->peak > bout_promised_error(s));
}
