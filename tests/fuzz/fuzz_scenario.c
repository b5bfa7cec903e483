/* A scenario file. What it yields must be safe to index and to run by. */
#include <math.h>

#include "tests/fuzz/harness.h"
#include "tools/sim/scenario.h"

#define IS_TERMINATED(text) (strnlen(text, sizeof(text)) < sizeof(text))

static bool is_chance(double value)
{
	return value >= 0 && value <= 1;
}

static bool has_path(const struct scenario *s, int path)
{
	return path == ALL_PATHS || (path >= 0 && path < s->path_count);
}

static void check_paths(const struct scenario *s)
{
	REQUIRE(s->path_count >= 1 && s->path_count <= MAX_PATHS);
	for (int i = 0; i < s->path_count; i++) {
		const struct sim_wire *wire = &s->paths[i].wire;

		REQUIRE(isfinite(wire->delay) && wire->delay >= 0);
		REQUIRE(isfinite(wire->jitter) && wire->jitter >= 0);
		REQUIRE(is_chance(wire->loss) && is_chance(wire->duplication));
	}
}

static void check_story(const struct scenario *s)
{
	REQUIRE(s->attack_count <= SCENARIO_MAX_ATTACKS);
	for (size_t i = 0; i < s->attack_count; i++) {
		REQUIRE(has_path(s, s->attacks[i].path));
		REQUIRE(is_chance(s->attacks[i].script.chance));
	}
	REQUIRE(s->event_count <= SCENARIO_MAX_EVENTS);
	for (size_t i = 0; i < s->event_count; i++) {
		const struct scenario_event *event = &s->events[i];

		REQUIRE(has_path(s, event->path));
		REQUIRE(event->node == MASTER || event->node == SLAVE);
		REQUIRE(event->at >= (i ? event[-1].at : 0));
	}
}

/* Returns how many variants the file has, or 0 if it is refused. */
static unsigned int check_variant(const struct scenario_source *source,
				  unsigned int variant)
{
	struct complaints complaints = { 0 };
	struct log log = log_into(&complaints);
	struct scenario s;
	bool accepted = scenario_parse(source, variant, &log, &s);

	require_explained(accepted, &complaints);
	if (!accepted)
		return 0;
	REQUIRE(s.variants > variant && s.variants <= SCENARIO_MAX_VARIANTS);
	REQUIRE(isfinite(s.duration) && s.duration > 0);
	REQUIRE(IS_TERMINATED(s.description) && IS_TERMINATED(s.choices));
	REQUIRE(IS_TERMINATED(s.nodes[MASTER].options));
	REQUIRE(IS_TERMINATED(s.nodes[SLAVE].options));
	check_paths(&s);
	check_story(&s);
	return s.variants;
}

int LLVMFuzzerTestOneInput(const uint8_t *input, size_t size)
{
	const struct scenario_source source = { FUZZED_FILE, input, size };
	unsigned int variants = check_variant(&source, 0);

	if (variants > 1)
		check_variant(&source, variants - 1);
	return 0;
}
