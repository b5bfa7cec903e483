/* The inside of struct config, for config.c and options/ alone. */
#ifndef OPTIONS_STORE_H
#define OPTIONS_STORE_H

#include "config.h"
#include "options/value.h"

/* What a user typed is quoted in messages up to this length. */
#define TYPED "%.120s"

/* Where something was written. */
struct place {
	const char *file; /* NULL on the command line, and for defaults. */
	int line;
};

/* A later one wins over an earlier one. */
enum origin {
	FROM_DEFAULT,
	FROM_GLOBAL_SECTION,
	FROM_COMMAND_LINE,
	FROM_PORT_SECTION,
};

struct setting {
	union value value;
	struct place place;
	enum origin origin;
};

/* Holds every option's value in force, so that reading one is an index. */
struct section {
	const char *name;
	struct place place;
	struct setting settings[OPTION_COUNT];
};

struct table_section {
	struct unicast_table table; /* Its id is 0 until `table_id` is read. */
	size_t capacity;
	struct place peer_place;
	struct table_section *next;
};

struct config {
	const struct log *log;
	int port_count;
	struct section *sections[1 + MAX_PORTS]; /* [global], then the ports. */
	struct table_section *tables;
	struct kept_string *strings;
};

static inline struct section *section_of(const struct config *c, int port)
{
	return c->sections[port - GLOBAL];
}

static inline struct setting *setting_of(const struct config *c, int port,
					 enum option_id id)
{
	return &section_of(c, port)->settings[id];
}

/* Logs "file:line: " and the rest. */
void config_complain(const struct config *c, enum log_level level,
		     struct place place, const char *format, ...)
	PRINTF_LIKE(4, 5);

/* The first is false, so that a check can return it. */
#define refuse(c, place, ...) \
	(config_complain(c, LEVEL_ERROR, place, __VA_ARGS__), false)
#define caution(c, place, ...) \
	config_complain(c, LEVEL_WARNING, place, __VA_ARGS__)

/* A copy that lives as long as @c. NULL after logging that memory is short. */
const char *config_keep(struct config *c, const char *string);

/* Finds the port, or adds it. */
bool config_open_port(struct config *c, const char *interface,
		      struct place place, int *port);

/* Checks @text and stores it for @port, or for GLOBAL and all who inherit. */
bool config_set(struct config *c, int port, enum option_id id, const char *text,
		struct place place);

#endif
