/*
 * Keeps the settings and their precedence. In options/, table.c lists the
 * options, file.c reads a file and rules.c checks the whole.
 */
#include "config.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "options/names.h"
#include "options/store.h"
#include "options/unicast_tables.h"

#define LONGEST_COMPLAINT 512

struct kept_string {
	struct kept_string *next;
	char text[];
};

static const struct place command_line = { NULL, 0 };

struct config *config_create(const struct log *log)
{
	struct config *c = calloc(1, sizeof(*c));
	struct section *global = calloc(1, sizeof(*global));

	if (!c || !global) {
		free(c);
		free(global);
		return NULL;
	}
	global->name = "global";
	for (int id = 0; id < OPTION_COUNT; id++)
		global->settings[id].value = value_initial(&option_table[id]);
	c->sections[0] = global;
	c->log = log;
	return c;
}

void config_destroy(struct config *c)
{
	if (!c)
		return;
	for (int port = GLOBAL; port < c->port_count; port++)
		free(section_of(c, port));
	unicast_tables_destroy(c);
	while (c->strings) {
		struct kept_string *string = c->strings;

		c->strings = string->next;
		free(string);
	}
	free(c);
}

void config_complain(const struct config *c, enum log_level level,
		     struct place place, const char *format, ...)
{
	char text[LONGEST_COMPLAINT];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	if (place.file)
		log_line(c->log, level, "%s:%d: %s", place.file, place.line,
			 text);
	else
		log_line(c->log, level, "%s", text);
}

const char *config_keep(struct config *c, const char *string)
{
	size_t size = strlen(string) + 1;
	struct kept_string *kept = malloc(sizeof(*kept) + size);

	if (!kept) {
		log_error(c->log, "out of memory");
		return NULL;
	}
	kept->next = c->strings;
	c->strings = kept;
	return memcpy(kept->text, string, size);
}

bool config_open_port(struct config *c, const char *interface,
		      struct place place, int *port)
{
	struct section *section;

	for (*port = 0; *port < c->port_count; ++*port) {
		if (strcmp(config_port_name(c, *port), interface) == 0)
			return true;
	}
	if (c->port_count == MAX_PORTS)
		return refuse(c, place,
			      "'" TYPED
			      "' is one port too many: the limit is %d",
			      interface, MAX_PORTS);
	interface = config_keep(c, interface);
	if (!interface)
		return false;
	section = malloc(sizeof(*section));
	if (!section)
		return refuse(c, place, "out of memory");
	*section = *section_of(c, GLOBAL);
	section->name = interface;
	section->place = place;
	c->sections[++c->port_count] = section;
	return true;
}

bool config_add_port(struct config *c, const char *interface)
{
	int port;

	return config_open_port(c, interface, command_line, &port);
}

/* The usual reasons why a number that looks right is not. */
static const char *number_hint(const struct option_spec *option,
			       const char *text)
{
	if (option->type == TYPE_REAL && strchr(text, ','))
		return ", with a decimal point";
	if (option->type != TYPE_INTEGER)
		return "";
	text += *text == '-';
	if (strchr(text, '.'))
		return ", as a whole number";
	if (text[0] == '0' && text[1] >= '0' && text[1] <= '9')
		return "; a leading 0 means octal";
	return "";
}

/* Starts with linuxptp's words, which scripts look for. */
static bool refuse_value(const struct config *c,
			 const struct option_spec *option, const char *text,
			 enum value_verdict verdict, struct place place)
{
	static const char *const faults[] = {
		[VALUE_BAD_KEYWORD] = "a bad",
		[VALUE_MALFORMED] = "a malformed",
		[VALUE_OUT_OF_RANGE] = "an out of range",
	};
	struct spelling spelling = { .typed = text };
	char at_line[sizeof(" at line -2147483648")] = "";

	for (const struct keyword *k = option->keywords; k && k->word; k++)
		spelling_offer(&spelling, k->word);
	if (place.file)
		snprintf(at_line, sizeof(at_line), " at line %d", place.line);
	return refuse(c, place,
		      TYPED " is %s value for option %s%s: expected %s%s%s",
		      *text ? text : "''", faults[verdict], option->name,
		      at_line, value_expectation(option).text,
		      number_hint(option, text), spelling_hint(&spelling).text);
}

bool config_set(struct config *c, int port, enum option_id id, const char *text,
		struct place place)
{
	const struct option_spec *option = &option_table[id];
	struct setting setting = { .place = place };
	enum value_verdict verdict = value_parse(option, text, &setting.value);

	if (verdict != VALUE_GOOD)
		return refuse_value(c, option, text, verdict, place);
	if (option_is_string(option)) {
		setting.value.string = config_keep(c, text);
		if (!setting.value.string)
			return false;
	}
	if (port != GLOBAL) {
		setting.origin = FROM_PORT_SECTION;
		*setting_of(c, port, id) = setting;
		return true;
	}
	setting.origin = place.file ? FROM_GLOBAL_SECTION : FROM_COMMAND_LINE;
	for (; port < c->port_count; port++) {
		if (setting_of(c, port, id)->origin <= setting.origin)
			*setting_of(c, port, id) = setting;
	}
	return true;
}

bool config_override(struct config *c, const char *name, const char *value)
{
	struct option_alias found;

	if (!option_find(name, &found))
		return refuse(c, command_line, "unknown option " TYPED "%s",
			      name, option_suggest(name).text);
	if (found.deprecated)
		return refuse(c, command_line,
			      "unknown option %s; did you mean %s?", name,
			      option_table[found.id].name);
	return config_set(c, GLOBAL, found.id, value, command_line);
}

int config_port_count(const struct config *c)
{
	return c->port_count;
}

const char *config_port_name(const struct config *c, int port)
{
	return section_of(c, port)->name;
}

int64_t config_int(const struct config *c, int port, enum option_id id)
{
	return setting_of(c, port, id)->value.integer;
}

double config_double(const struct config *c, int port, enum option_id id)
{
	return setting_of(c, port, id)->value.real;
}

const char *config_string(const struct config *c, int port, enum option_id id)
{
	return setting_of(c, port, id)->value.string;
}
