/* The lines and sections of a scenario file. */
#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <strings.h>

#include "base/spelling.h"
#include "base/text.h"
#include "tools/sim/settings.h"

struct parser;

struct section {
	const char *name;
	const struct setting *settings; /* NULL: the daemon's options. */
	bool takes_argument;
	bool (*open)(struct parser *p, const char *argument);
	bool (*close)(struct parser *p);
};

struct parser {
	const char *file_name;
	int line;
	const struct log *outer_log;
	struct log log; /* Puts the file and the line in front. */
	struct scenario *scenario;
	unsigned int variant; /* What is left of it to spend on choices. */
	const struct section *section;
	int section_line;
	bool has_content;
	/* The structs that the section's lines fill. */
	void *targets[MAX_PATHS];
	int target_count;
	struct config *trial_config;
};

#define refuse(p, ...) (log_error(&(p)->log, __VA_ARGS__), false)

static void add_place(void *context, enum log_level level, const char *text)
{
	const struct parser *p = context;

	log_line(p->outer_log, level, "%s:%d: %s", p->file_name, p->line, text);
}

static bool aim(struct parser *p, void *target)
{
	p->targets[p->target_count++] = target;
	return true;
}

static bool close_run(struct parser *p)
{
	const struct scenario *s = p->scenario;

	return s->settle < s->duration ||
	       refuse(p,
		      "the run ends at %g s, but errors count only from %g s: "
		      "lower 'settle'",
		      s->duration, s->settle);
}

static bool open_node(struct parser *p, const char *role)
{
	if (!*role || !strcasecmp(role, "master"))
		aim(p, &p->scenario->nodes[MASTER]);
	if (!*role || !strcasecmp(role, "slave"))
		aim(p, &p->scenario->nodes[SLAVE]);
	return p->target_count ||
	       refuse(p, "'%.40s' is neither master nor slave", role);
}

static bool open_clock(struct parser *p, const char *argument)
{
	(void)argument;
	return open_node(p, p->section->name);
}

static bool open_path(struct parser *p, const char *number)
{
	int path;

	if (!*number)
		return refuse(p,
			      "say which path, as in [path 1] or [path all]");
	if (!path_number_parse(number, p->scenario->path_count, &path, &p->log))
		return false;
	for (int i = 0; i < p->scenario->path_count; i++)
		if (path == ALL_PATHS || path == i)
			aim(p, &p->scenario->paths[i]);
	return true;
}

static bool open_attack(struct parser *p, const char *argument)
{
	struct scenario *s = p->scenario;

	(void)argument;
	if (s->attack_count == SCENARIO_MAX_ATTACKS)
		return refuse(p, "more than %d attacks", SCENARIO_MAX_ATTACKS);
	s->attacks[s->attack_count].direction = SIM_DOWN;
	return aim(p, &s->attacks[s->attack_count++]);
}

static bool close_attack(struct parser *p)
{
	struct scenario_attack *attack = p->targets[0];
	struct sim_attack *a = &attack->script;
	bool delays = a->delay != 0 || a->ramp != 0;

	a->direction = attack->direction;
	a->drop = attack->drop;
	if (a->drop == delays)
		return refuse(p, "an attack needs either 'drop yes', or a "
				 "delay or a ramp");
	if (!a->drop && a->delay <= 0 && a->ramp <= 0 &&
	    p->scenario->attack_count == 1)
		return refuse(p,
			      "an attacker cannot hasten a packet: a negative "
			      "delay only takes back an earlier attack's");
	if (a->until > 0 && a->until <= a->from)
		return refuse(p, "this attack ends before it begins");
	if (a->from >= p->scenario->duration)
		return refuse(p, "this attack begins after the run has ended");
	if ((a->period > 0) != (a->burst > 0))
		return refuse(p, "'period' and 'burst' need each other");
	return true;
}

static bool open_event(struct parser *p, const char *argument)
{
	struct scenario *s = p->scenario;

	(void)argument;
	if (s->event_count == SCENARIO_MAX_EVENTS)
		return refuse(p, "more than %d events", SCENARIO_MAX_EVENTS);
	s->events[s->event_count] = no_event;
	return aim(p, &s->events[s->event_count++]);
}

static bool does_nothing(const struct scenario_event *e)
{
	return isnan(e->step) && isnan(e->stall) && isnan(e->drift) &&
	       isnan(e->late_stamp) && isnan(e->reroute) &&
	       isnan(e->new_master) && e->link_up == NOT_GIVEN &&
	       !e->reset_card && !e->restart && !e->leap_second;
}

static bool close_event(struct parser *p)
{
	struct scenario *s = p->scenario;
	size_t at = s->event_count - 1;
	struct scenario_event e = s->events[at];

	if (!(e.at < s->duration))
		return refuse(p, "an event needs 'at', with a time in the run");
	if (does_nothing(&e))
		return refuse(p, "this event does not say what happens");
	for (size_t i = 0; i < at; i++)
		if (e.leap_second && s->events[i].leap_second)
			return refuse(p, "a run can have only one leap second");
	for (; at && s->events[at - 1].at > e.at; at--)
		s->events[at] = s->events[at - 1];
	s->events[at] = e;
	return true;
}

static bool open_expect(struct parser *p, const char *argument)
{
	(void)argument;
	return aim(p, &p->scenario->expect);
}

static const struct section top = { "", run_settings, false, NULL, close_run };

static const struct section sections[] = {
	{ "master", node_settings, false, open_clock, NULL },
	{ "slave", node_settings, false, open_clock, NULL },
	{ "ptp4l", NULL, true, open_node, NULL },
	{ "path", path_settings, true, open_path, NULL },
	{ "attack", attack_settings, false, open_attack, close_attack },
	{ "event", event_settings, false, open_event, close_event },
	{ "expect", expect_settings, false, open_expect, NULL },
};

static bool close_section(struct parser *p)
{
	int line = p->line;

	p->line = p->section_line;
	if (p->section->close && !p->section->close(p))
		return false;
	p->line = line;
	p->target_count = 0;
	return true;
}

static bool read_header(struct parser *p, char *line)
{
	char *end = line + strlen(line) - 1;
	struct spelling guess = { 0 };
	char *argument;

	if (*end != ']')
		return refuse(p, "a section's header must end with ']'");
	*end = '\0';
	argument = text_trim(line + 1);
	guess.typed = text_take_word(&argument);
	if (!guess.typed)
		return refuse(p, "this section has no name");
	if (!close_section(p))
		return false;
	p->section_line = p->line;
	for (size_t i = 0; i < ARRAY_SIZE(sections); i++) {
		p->section = &sections[i];
		spelling_offer(&guess, p->section->name);
		if (strcasecmp(guess.typed, p->section->name) != 0)
			continue;
		if (*argument && !p->section->takes_argument)
			return refuse(p, "[%s] takes nothing after its name",
				      p->section->name);
		return p->section->open(p, argument);
	}
	if (!strcasecmp(guess.typed, "global"))
		return refuse(p, "the daemon's options belong in [ptp4l]");
	return refuse(p, "unknown section [%.40s]%s", guess.typed,
		      spelling_hint(&guess).text);
}

static bool append(char *text, size_t size, const char *name, const char *value,
		   const char *end)
{
	size_t used = strlen(text);

	return (size_t)snprintf(text + used, size - used, "%s %s%s", name,
				value, end) < size - used;
}

static bool has_decimal_comma(const char *text)
{
	for (const char *c = text; (c = strchr(c, ',')); c++)
		if (c > text && isdigit((unsigned char)c[-1]) &&
		    isdigit((unsigned char)c[1]))
			return true;
	return false;
}

/* Of alternatives between commas, this variant's. NULL after complaining. */
static char *choose(struct parser *p, const char *name, char *list)
{
	struct scenario *s = p->scenario;
	unsigned int count = 1;
	char *value;

	for (const char *c = list; *c; c++)
		count += *c == ',';
	if (count == 1)
		return list;
	if (has_decimal_comma(list)) {
		log_error(&p->log,
			  "write '%.40s' with a decimal point, or with a space "
			  "after each comma",
			  list);
		return NULL;
	}
	s->variants *= count;
	if (s->variants > SCENARIO_MAX_VARIANTS) {
		log_error(&p->log, "more than %d combinations of alternatives",
			  SCENARIO_MAX_VARIANTS);
		return NULL;
	}
	for (unsigned int skip = p->variant % count; skip; skip--)
		strsep(&list, ",");
	p->variant /= count;
	value = text_trim(strsep(&list, ","));
	append(s->choices, sizeof(s->choices), *s->choices ? "," : "", name,
	       "");
	append(s->choices, sizeof(s->choices), "", value, "");
	return value;
}

static bool read_option(struct parser *p, const char *name, char *list)
{
	const char *value = choose(p, name, list);

	if (!value || !config_override(p->trial_config, name, value))
		return false;
	for (int i = 0; i < p->target_count; i++) {
		struct scenario_node *n = p->targets[i];

		if (!append(n->options, sizeof(n->options), name, value, "\n"))
			return refuse(p, "more than %d bytes of options",
				      SCENARIO_OPTIONS_SIZE);
	}
	return true;
}

static const struct setting *find(const struct setting *s,
				  struct spelling *guess)
{
	for (; s && s->name; s++) {
		if (!strcasecmp(s->name, guess->typed))
			return s;
		spelling_offer(guess, s->name);
	}
	return NULL;
}

static bool refuse_unknown(struct parser *p, const struct spelling *guess)
{
	struct spelling other = { .typed = guess->typed };

	if (find(run_settings, &other))
		return refuse(p, "'%s' belongs before the first section",
			      guess->typed);
	for (size_t i = 0; i < ARRAY_SIZE(sections) && !guess->nearest; i++)
		if (find(sections[i].settings, &other))
			return refuse(p, "'%s' belongs in a [%s] section",
				      guess->typed, sections[i].name);
	return refuse(p, "unknown setting '%.40s'%s", guess->typed,
		      spelling_hint(guess).text);
}

static bool read_setting(struct parser *p, const char *name, char *value)
{
	struct spelling guess = { .typed = name };
	const struct setting *s = find(p->section->settings, &guess);

	if (!s)
		return refuse_unknown(p, &guess);
	if (!*value)
		return refuse(p, "%s has no value", s->name);
	if (s->kind != SETTING_TEXT && s->kind != SETTING_MESSAGES)
		value = choose(p, s->name, value);
	for (int i = 0; value && i < p->target_count; i++)
		if (!setting_store(s, value, p->scenario->path_count,
				   p->targets[i], &p->log))
			return false;
	return value != NULL;
}

static bool read_line(struct parser *p, char *line)
{
	char *name_end;
	char *value;

	line[strcspn(line, "#")] = '\0';
	text_plain_blanks(line);
	line = text_trim(line);
	if (!*line || *line == ';')
		return true;
	p->has_content = true;
	if (*line == '[')
		return read_header(p, line);
	name_end = line + strcspn(line, " \t=:");
	value = name_end + strspn(name_end, " \t");
	value = text_trim(value + (*value == '=' || *value == ':'));
	*name_end = '\0';
	if (!p->section->settings)
		return read_option(p, line, value);
	return read_setting(p, line, value);
}

static bool read_lines(struct parser *p, struct text *text)
{
	for (char *line; (line = text_next_line(text));) {
		p->line = text_line_number(text);
		if (!read_line(p, line))
			return false;
	}
	if (p->has_content)
		return close_section(p);
	log_error(p->outer_log, "%s holds no settings", p->file_name);
	return false;
}

bool scenario_parse(const struct scenario_source *source, unsigned int variant,
		    const struct log *log, struct scenario *out)
{
	struct text *text =
		text_create(source->name, source->bytes, source->length,
			    SCENARIO_SIZE_LIMIT, log);
	struct parser p = {
		.file_name = source->name,
		.outer_log = log,
		.log = { LEVEL_ERROR, add_place, &p },
		.scenario = out,
		.variant = variant,
		.section = &top,
		.section_line = 1,
	};
	bool good;

	if (!text)
		return false;
	scenario_set_defaults(out);
	aim(&p, out);
	p.trial_config = config_create(&p.log);
	good = p.trial_config ? read_lines(&p, text)
			      : refuse(&p, "out of memory");
	config_destroy(p.trial_config);
	text_destroy(text);
	return good;
}
