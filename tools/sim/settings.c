#include "tools/sim/settings.h"

#include <math.h>

#define QUANTITY(name, field, dimension, least, most)                      \
	{                                                                  \
		name, offsetof(OWNER, field), SETTING_QUANTITY, dimension, \
			least, most, NULL                                  \
	}
#define OTHER(name, field, kind, words)                                  \
	{                                                                \
		name, offsetof(OWNER, field), kind, 0, NULL, NULL, words \
	}
#define WORD(name, field, words) OTHER(name, field, SETTING_WORD, words)
#define MOMENT(name, field) QUANTITY(name, field, SECONDS, "0", "366 d")
#define DELAY(name, field) QUANTITY(name, field, NANOSECONDS, "0", "60 s")
#define SKEW(name, field) QUANTITY(name, field, NANOSECONDS, "-60 s", "60 s")
#define JUMP(name, field) QUANTITY(name, field, NANOSECONDS, "-366 d", "366 d")
#define CHANCE(name, field) QUANTITY(name, field, FRACTION, "0", "100 %")
#define DRIFT(name, field) \
	QUANTITY(name, field, PPB_PER_SECOND, "-1 ppm/s", "1 ppm/s")

static const struct word yes_or_no[] = {
	{ "yes", 1 }, { "no", 0 }, { "true", 1 }, { "false", 0 },
	{ "1", 1 },   { "0", 0 },  { 0 },
};
static const struct word cards[] = { { "shared", 0 },
				     { "separate", 1 },
				     { 0 } };
static const struct word carrier[] = { { "down", 0 }, { "up", 1 }, { 0 } };
static const struct word roles[] = {
	{ "master", MASTER },
	{ "slave", SLAVE },
	{ 0 },
};
static const struct word exchanges[] = {
	{ "meas", EXCHANGE_MEAS },
	{ "standard", EXCHANGE_STANDARD },
	{ 0 },
};
static const struct word directions[] = {
	{ "down", SIM_DOWN },
	{ "up", SIM_UP },
	{ "both", SIM_BOTH },
	{ 0 },
};
static const struct word states[] = {
	{ "SECURE", PTPSEC_SECURE },	 { "DEGRADED", PTPSEC_DEGRADED },
	{ "ATTACK", PTPSEC_ATTACK },	 { "UNRESOLVED", PTPSEC_UNRESOLVED },
	{ "HOLDOVER", PTPSEC_HOLDOVER }, { 0 },
};
static const struct word messages[] = {
	{ "Sync", SIM_TYPE(MSG_SYNC) },
	{ "Follow_Up", SIM_TYPE(MSG_FOLLOW_UP) },
	{ "Delay_Req", SIM_TYPE(MSG_DELAY_REQ) },
	{ "Delay_Resp", SIM_TYPE(MSG_DELAY_RESP) },
	{ "Pdelay_Req", SIM_TYPE(MSG_PDELAY_REQ) },
	{ "Pdelay_Resp", SIM_TYPE(MSG_PDELAY_RESP) },
	{ "Pdelay_Resp_Follow_Up", SIM_TYPE(MSG_PDELAY_RESP_FOLLOW_UP) },
	{ "Meas", SIM_TYPE(MSG_MEAS) },
	{ "Meas_Fup", SIM_TYPE(MSG_MEAS_FUP) },
	{ "Announce", SIM_TYPE(MSG_ANNOUNCE) },
	{ "Signaling", SIM_TYPE(MSG_SIGNALING) },
	{ "event", SIM_EVENT_TYPES },
	{ "all", SIM_ALL_TYPES },
	{ 0 },
};

#define OWNER struct scenario
const struct setting run_settings[] = {
	OTHER("description", description, SETTING_TEXT, NULL),
	QUANTITY("duration", duration, SECONDS, "1 s", "366 d"),
	MOMENT("settle", settle),
	{ "paths", offsetof(OWNER, path_count), SETTING_COUNT, WHOLE_NUMBER,
	  "1", "8", NULL },
	{ 0 },
};
#undef OWNER
_Static_assert(MAX_PATHS == 8, "the limit of `paths` is spelt out above");

#define OWNER struct scenario_node
const struct setting node_settings[] = {
	JUMP("offset", offset),
	QUANTITY("frequency", crystal.frequency, PARTS_PER_BILLION, "-1000 ppm",
		 "1000 ppm"),
	QUANTITY("wander", crystal.wander, PPB_PER_ROOT_SECOND, "0",
		 "1 ppm/sqrt(s)"),
	DRIFT("drift", crystal.drift),
	WORD("cards", separate_cards, cards),
	QUANTITY("cross_noise", cross_noise, NANOSECONDS, "0", "1 us"),
	QUANTITY("cross_bias", cross_bias, NANOSECONDS, "-1 us", "1 us"),
	QUANTITY("resolution", resolution, NANOSECONDS, "1 ns", "1 ms"),
	DELAY("step_shortfall", step_shortfall),
	{ 0 },
};
#undef OWNER

#define OWNER struct scenario_path
const struct setting path_settings[] = {
	DELAY("delay", wire.delay),
	SKEW("asymmetry", wire.asymmetry),
	DELAY("jitter", wire.jitter),
	CHANCE("queue_chance", wire.queue_chance),
	DELAY("queue_delay", wire.queue_delay),
	CHANCE("loss", wire.loss),
	CHANCE("duplication", wire.duplication),
	DELAY("residence", wire.residence),
	WORD("transparent", transparent, yes_or_no),
	WORD("exchange", exchange, exchanges),
	{ 0 },
};
#undef OWNER

#define OWNER struct scenario_attack
const struct setting attack_settings[] = {
	OTHER("path", path, SETTING_PATH, NULL),
	WORD("direction", direction, directions),
	OTHER("messages", script.types, SETTING_MESSAGES, messages),
	MOMENT("from", script.from),
	QUANTITY("until", script.until, SECONDS, "1 ms", "366 d"),
	WORD("drop", drop, yes_or_no),
	SKEW("delay", script.delay),
	QUANTITY("ramp", script.ramp, NS_PER_SECOND, "-10 ms/s", "10 ms/s"),
	QUANTITY("limit", script.limit, NANOSECONDS, "1 ns", "60 s"),
	QUANTITY("chance", script.chance, FRACTION, "0.0001 %", "100 %"),
	MOMENT("period", script.period),
	MOMENT("burst", script.burst),
	{ 0 },
};
#undef OWNER

#define OWNER struct scenario_event
const struct setting event_settings[] = {
	MOMENT("at", at),
	WORD("node", node, roles),
	OTHER("path", path, SETTING_PATH, NULL),
	JUMP("step", step),
	MOMENT("stall", stall),
	DRIFT("drift", drift),
	DELAY("late_stamp", late_stamp),
	DELAY("reroute", reroute),
	JUMP("new_master", new_master),
	WORD("link", link_up, carrier),
	WORD("reset_card", reset_card, yes_or_no),
	WORD("restart", restart, yes_or_no),
	WORD("leap_second", leap_second, yes_or_no),
	{ 0 },
};
#undef OWNER

#define OWNER struct expectation
const struct setting expect_settings[] = {
	DELAY("error", error),
	QUANTITY("alarm_round", alarm_round, WHOLE_NUMBER, "1", "1000000"),
	MOMENT("recovery", recovery),
	WORD("state", state, states),
	{ 0 },
};
#undef OWNER

const struct scenario_event no_event = {
	.at = NAN,
	.node = SLAVE,
	.step = NAN,
	.stall = NAN,
	.drift = NAN,
	.late_stamp = NAN,
	.reroute = NAN,
	.new_master = NAN,
	.link_up = NOT_GIVEN,
};

void scenario_set_defaults(struct scenario *s)
{
	*s = (struct scenario){
		.duration = 600,
		.settle = 60,
		.path_count = 2,
		.nodes[SLAVE].offset = NAN,
		.nodes[SLAVE].crystal = { .frequency = NAN, .wander = 1 },
		.expect = { NAN, NAN, NAN, NOT_GIVEN },
		.variants = 1,
	};
	for (int role = 0; role < ROLES; role++) {
		s->nodes[role].cross_noise = SIM_USUAL_CROSS_NOISE;
		s->nodes[role].resolution = 1;
	}
	for (int path = 0; path < MAX_PATHS; path++)
		s->paths[path].wire = SIM_USUAL_WIRE;
}
