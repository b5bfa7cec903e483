#include "lab/delaybox/rules.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "lab/world/truetime.h"

#define MAX_DURATION (60 * SECOND)
#define MAX_WORDS 5
#define BLANKS " \t\r\n"
#define ALL_PTP_TYPES ((1U << TYPE_OTHER) - 1)

static const char *const type_names[TYPE_COUNT] = {
	[0x0] = "sync",		[0x1] = "delay_req",
	[0x2] = "pdelay_req",	[0x3] = "pdelay_resp",
	[0x4] = "meas",		[0x8] = "follow_up",
	[0x9] = "delay_resp",	[0xa] = "pdelay_resp_follow_up",
	[0xb] = "announce",	[0xc] = "signaling",
	[0xd] = "management",	[0xe] = "meas_fup",
	[TYPE_OTHER] = "other",
};

static bool refuse(const char *word, const char *reason)
{
	fprintf(stderr, "error: '%s' %s\n", word, reason);
	return false;
}

bool parse_duration(const char *text, int64_t *ns)
{
	static const char *const units[] = { "ns", "us", "ms", "s" };
	char *unit;
	double value = strtod(text, &unit);

	for (size_t i = 0; i < sizeof(units) / sizeof(*units); i++) {
		if (unit != text && !strcmp(unit, units[i]) && value >= 0 &&
		    value <= MAX_DURATION) {
			*ns = (int64_t)value;
			return true;
		}
		value *= 1000;
	}
	return refuse(text, "is not a time of 0 to 60 s in ns, us, ms or s");
}

static unsigned int types_named(const char *name)
{
	if (!strcasecmp(name, "all"))
		return ALL_PTP_TYPES;
	for (int type = 0; type < TYPE_COUNT; type++)
		if (type_names[type] && !strcasecmp(name, type_names[type]))
			return 1U << type;
	return 0;
}

static bool parse_types(char *list, unsigned int *types)
{
	const char *name;

	*types = 0;
	while ((name = strsep(&list, ","))) {
		if (!types_named(name))
			return refuse(name,
				      "is not a message type; see --help");
		*types |= types_named(name);
	}
	return true;
}

static bool parse_sides(const struct rules *rules, const char *name,
			unsigned int *sides)
{
	*sides = 0;
	for (int side = 0; side < SIDES; side++)
		if (!strcmp(name, "both") ||
		    !strcmp(name, rules->interfaces[side]))
			*sides |= 1U << side;
	return *sides || refuse(name, "is not one of our interfaces or 'both'");
}

static bool parse_action(char **words, int count, struct rule *rule)
{
	if (count == 3 && !strcmp(words[0], "pass"))
		return true;
	if (count == 3 && !strcmp(words[0], "drop")) {
		rule->delay = RULES_DROP;
		return true;
	}
	if (count == 4 && !strcmp(words[0], "delay"))
		return parse_duration(words[3], &rule->delay);
	if (count == 5 && !strcmp(words[0], "ramp"))
		return parse_duration(words[3], &rule->delay) &&
		       parse_duration(words[4], &rule->growth) &&
		       (rule->growth || refuse(words[4], "is no growth"));
	return refuse(words[0], "is not a command with that many words; "
				"see --help");
}

bool rules_command(struct rules *rules, char *command)
{
	struct rule rule = { .since = true_now() };
	char *words[MAX_WORDS + 1];
	unsigned int types, sides;
	int count = 0;

	for (char *word = strtok(command, BLANKS); word && count <= MAX_WORDS;
	     word = strtok(NULL, BLANKS))
		words[count++] = word;
	if (!count)
		return true;
	if (count == 1 && !strcmp(words[0], "clear")) {
		memset(rules->table, 0, sizeof(rules->table));
		return true;
	}
	if (!parse_action(words, count, &rule) ||
	    !parse_types(words[1], &types) ||
	    !parse_sides(rules, words[2], &sides))
		return false;
	for (int side = 0; side < SIDES; side++)
		for (int type = 0; type < TYPE_COUNT; type++)
			if (sides & 1U << side && types & 1U << type)
				rules->table[side][type] = rule;
	return true;
}

int64_t rules_delay(const struct rules *rules, int side, unsigned int type,
		    int64_t arrival)
{
	const struct rule *rule = &rules->table[side][type];
	double grown;

	if (!rule->growth)
		return rule->delay;
	grown = (double)(arrival - rule->since) * (double)rule->growth / 1e9;
	if (grown < 0)
		return 0;
	return grown < (double)rule->delay ? (int64_t)grown : rule->delay;
}
