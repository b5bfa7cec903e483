/* What there is to know about each option. */
#ifndef OPTIONS_TABLE_H
#define OPTIONS_TABLE_H

#include <stdbool.h>
#include <stdint.h>

#include "options/ids.h"

enum option_scope {
	SCOPE_GLOBAL,
	SCOPE_PORT, /* May stand in [global] too. */
};

enum option_type {
	TYPE_INTEGER,
	TYPE_KEYWORD,
	TYPE_REAL,
	/* The rest are kept as strings. */
	TYPE_NAME,
	TYPE_IPV4,
	TYPE_IPV6,
	TYPE_MAC,
	TYPE_ANY_ADDRESS,
	TYPE_CLOCK_IDENTITY,
	TYPE_OUI,
	/* From here on a value is the rest of its line, with any "#". */
	TYPE_PATH,
	TYPE_SOCKET_PATH,
	TYPE_TEXT,
	TYPE_DESCRIPTION,
	TYPE_THREE_FIELDS, /* A description with two semicolons. */
};

struct keyword {
	const char *word; /* NULL ends a list. */
	int value;
};

struct option_spec {
	const char *name;
	const char *initial; /* The default, as a file would spell it. */
	const char *summary;
	const char *program; /* Who uses it, if not ptp4l. */
	const struct keyword *keywords;
	double least;
	double most; /* Of a description: its characters. */
	enum option_scope scope;
	enum option_type type;
};

struct option_alias {
	const char *name;
	enum option_id id;
	bool deprecated; /* Draws a warning, and works in files only. */
};

extern const struct option_spec option_table[OPTION_COUNT];

/* Those valid on the command line come first. A NULL name ends the list. */
extern const struct option_alias option_aliases[];

static inline bool option_is_string(const struct option_spec *option)
{
	return option->type >= TYPE_NAME;
}

static inline bool option_takes_rest_of_line(const struct option_spec *option)
{
	return option->type >= TYPE_PATH;
}

static inline bool option_is_free_text(const struct option_spec *option)
{
	return option->type >= TYPE_TEXT;
}

#endif
