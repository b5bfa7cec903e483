/* The syntax of a configuration file. */
#include <string.h>

#include "base/text.h"
#include "options/names.h"
#include "options/store.h"
#include "options/unicast_tables.h"

#define COMMENT_SIGNS "#;"
#define NO_SECTION (GLOBAL - 1)

struct parser {
	struct config *config;
	struct text *text;
	struct place place;
	int port;		     /* Or GLOBAL, or NO_SECTION. */
	struct table_section *table; /* If set, it is the section. */
	bool equals_style;
};

/* "name value", "name = value" or "name=value". */
struct assignment {
	const char *name;
	char *rest;  /* All that follows the name, as linuxptp reads a value. */
	char *value; /* The same without an equals sign. */
	bool equals;
	bool glued; /* The sign touches the name, which linuxptp refuses. */
};

static bool is_comment(const char *line)
{
	return !*line || strchr(COMMENT_SIGNS, *line);
}

static char *without_comment(char *s)
{
	s[strcspn(s, COMMENT_SIGNS)] = '\0';
	return text_trim(s);
}

static struct assignment split(char *line)
{
	struct assignment a = { .name = line };
	char *end = line;

	while (*end && *end != '=' && !text_blank_length(end))
		end++;
	a.glued = *end == '=';
	a.rest = text_trim(end + a.glued);
	a.equals = a.glued || *a.rest == '=';
	a.value = a.equals && !a.glued ? text_trim(a.rest + 1) : a.rest;
	*end = '\0';
	return a;
}

static bool takes_free_text(const char *name)
{
	struct option_alias found;

	return option_find(name, &found) &&
	       option_is_free_text(&option_table[found.id]);
}

/*
 * To linuxptp, "message_tag = a" sets the tag "= a". That meaning stays unless
 * the file has an equals sign that can only be a separator.
 */
static bool is_in_equals_style(struct text *text)
{
	char *line;

	while ((line = text_next_line(text))) {
		struct assignment a;

		if (is_comment(line) || *line == '[')
			continue;
		a = split(line);
		if (a.glued || (a.equals && !takes_free_text(a.name)))
			return true;
	}
	return false;
}

static bool open_section(struct parser *p, char *line)
{
	char *cursor = line + 1;
	char *name;

	cursor[strcspn(cursor, "]")] = '\0';
	name = text_take_word(&cursor);
	p->table = NULL;
	if (!name)
		return refuse(p->config, p->place,
			      "could not parse port name on line %d",
			      p->place.line);
	if (strcasecmp(name, "global") == 0) {
		p->port = GLOBAL;
		return true;
	}
	if (strcasecmp(name, UNICAST_SECTION) == 0) {
		p->table = unicast_tables_add(p->config, p->place);
		return p->table;
	}
	text_restore_bytes(p->text, name);
	return config_open_port(p->config, name, p->place, &p->port);
}

static const char *section_name(const struct parser *p)
{
	return p->table ? UNICAST_SECTION
			: config_port_name(p->config, p->port);
}

static bool refuse_missing_value(const struct parser *p, const char *name)
{
	return refuse(p->config, p->place,
		      "could not parse line %d in " TYPED " section: " TYPED
		      " has no value",
		      p->place.line, section_name(p), name);
}

static bool refuse_option(const struct parser *p, const char *name, bool known)
{
	struct spelling section = { .typed = section_name(p) };
	struct spelling_hint hint = option_suggest(name);

	/* A misspelt heading makes a port, and shows only at its settings. */
	if (p->port != GLOBAL && strlen(section.typed) > 1) {
		spelling_offer(&section, "global");
		spelling_offer(&section, UNICAST_SECTION);
	}
	if (known)
		hint = (struct spelling_hint){ ": it belongs in [global]" };
	else if (section.nearest)
		hint = spelling_hint(&section);
	return refuse(p->config, p->place,
		      "unknown option " TYPED " at line %d in " TYPED
		      " section%s",
		      name, p->place.line, section.typed, hint.text);
}

static const char *free_text(const struct parser *p, const char *name,
			     const struct assignment *a)
{
	if (text_line_is_latin1(p->text) &&
	    text_symbol_count(a->value) != strlen(a->value))
		caution(p->config, p->place,
			"%s is not UTF-8, and is read as Latin-1: " TYPED, name,
			a->value);
	if (!a->equals || p->equals_style)
		return a->value;
	caution(p->config, p->place, "the '=' is part of the value of %s",
		name);
	return a->rest;
}

static const char *path_text(const struct parser *p, const char *name,
			     char *path)
{
	if (strstr(path, " #") || strstr(path, "\t#"))
		caution(p->config, p->place,
			"the '#' and what follows are part of the path in %s",
			name);
	text_restore_bytes(p->text, path);
	return path;
}

static const char *value_text(const struct parser *p,
			      const struct option_spec *option,
			      const struct assignment *a)
{
	if (option_is_free_text(option))
		return free_text(p, option->name, a);
	if (option_takes_rest_of_line(option))
		return path_text(p, option->name, a->value);
	return without_comment(a->value);
}

static bool set_option(struct parser *p, const struct assignment *a)
{
	const struct option_spec *option;
	struct option_alias found;
	const char *text;

	if (!option_find(a->name, &found))
		return refuse_option(p, a->name, false);
	option = &option_table[found.id];
	if (p->port != GLOBAL && option->scope == SCOPE_GLOBAL)
		return refuse_option(p, a->name, true);
	text = value_text(p, option, a);
	if (!*text)
		return refuse_missing_value(p, a->name);
	if (found.deprecated)
		caution(p->config, p->place,
			"option %s is deprecated, please use %s instead",
			found.name, option->name);
	return config_set(p->config, p->port, found.id, text, p->place);
}

/* As in linuxptp, only the first word of the value counts. */
static bool set_table_entry(struct parser *p, const struct assignment *a)
{
	char *cursor = without_comment(a->value);
	const char *word = text_take_word(&cursor);

	if (!word)
		return refuse_missing_value(p, a->name);
	if (*cursor)
		caution(p->config, p->place, "'" TYPED "' is ignored", cursor);
	return unicast_tables_set(p->config, p->table, a->name, word, p->place);
}

static bool parse_line(struct parser *p, char *line)
{
	struct assignment a;

	if (is_comment(line))
		return true;
	if (*line == '[')
		return open_section(p, line);
	if (!p->table && p->port == NO_SECTION)
		return refuse(p->config, p->place,
			      "line %d is not in a section: put [global] "
			      "above it",
			      p->place.line);
	a = split(line);
	return p->table ? set_table_entry(p, &a) : set_option(p, &a);
}

static bool parse_lines(struct parser *p)
{
	char *line;

	while ((line = text_next_line(p->text))) {
		p->place.line = text_line_number(p->text);
		if (!parse_line(p, line))
			return false;
	}
	return true;
}

static bool parse_bytes(struct parser *p, const void *bytes, size_t length)
{
	const struct log *log = p->config->log;
	const char *file = p->place.file;
	bool parsed;

	p->text = text_create(file, bytes, length, CONFIG_SIZE_LIMIT, log);
	if (!p->text)
		return false;
	p->equals_style = is_in_equals_style(p->text);
	/* Reading cuts up the lines, so the second pass needs them afresh. */
	text_destroy(p->text);
	p->text = text_create(file, bytes, length, CONFIG_SIZE_LIMIT, log);
	parsed = p->text && parse_lines(p);
	text_destroy(p->text);
	return parsed;
}

bool config_parse(struct config *c, const char *file_name, const void *bytes,
		  size_t length)
{
	struct parser p = {
		.config = c,
		.place.file = config_keep(c, file_name),
		.port = NO_SECTION,
	};

	if (p.place.file && parse_bytes(&p, bytes, length))
		return true;
	log_error(c->log, "failed to parse configuration file %s", file_name);
	return false;
}
