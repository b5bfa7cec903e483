/* The settings of scenario files: their names, values and defaults. */
#ifndef TOOLS_SIM_SETTINGS_H
#define TOOLS_SIM_SETTINGS_H

#include "tools/sim/quantity.h"
#include "tools/sim/scenario.h"

enum setting_kind {
	SETTING_QUANTITY, /* A double. */
	SETTING_COUNT,	  /* An int, as are the next two. */
	SETTING_PATH,
	SETTING_WORD,
	SETTING_MESSAGES, /* An unsigned int of SIM_TYPE() bits. */
	SETTING_TEXT,
};

struct word {
	const char *name;
	int value;
};

struct setting {
	const char *name;
	size_t offset;
	enum setting_kind kind;
	enum dimension dimension;
	const char *least; /* As a file would spell them. */
	const char *most;
	const struct word *words;
};

/* Each ends with a setting that has no name. */
extern const struct setting run_settings[];    /* struct scenario */
extern const struct setting node_settings[];   /* struct scenario_node */
extern const struct setting path_settings[];   /* struct scenario_path */
extern const struct setting attack_settings[]; /* struct scenario_attack */
extern const struct setting event_settings[];  /* struct scenario_event */
extern const struct setting expect_settings[]; /* struct expectation */

void scenario_set_defaults(struct scenario *s);
extern const struct scenario_event no_event;

/*
 * Writes @value into the struct at @target. False after logging the cause.
 * There are @paths paths.
 */
bool setting_store(const struct setting *s, const char *value, int paths,
		   void *target, const struct log *log);

/* A path's number, or "all". False after logging the cause. */
bool path_number_parse(const char *text, int paths, int *out,
		       const struct log *log);

#endif
