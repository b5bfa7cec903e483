/* Reads the value of one setting. */
#include <stdio.h>
#include <strings.h>

#include "tools/sim/settings.h"

#define SEPARATORS " \t,"

static bool read_quantity(const struct setting *s, const char *text,
			  double *out, const struct log *log)
{
	double least = 0;
	double most = 0;

	if (!quantity_parse(text, s->dimension, out)) {
		log_error(log, "%s needs %s, not '%.40s'", s->name,
			  quantity_example(s->dimension), text);
		return false;
	}
	quantity_parse(s->least, s->dimension, &least);
	quantity_parse(s->most, s->dimension, &most);
	if (*out >= least && *out <= most)
		return true;
	log_error(log, "%s must be from %s to %s, not %.40s", s->name, s->least,
		  s->most, text);
	return false;
}

static bool read_word(const struct setting *s, const char *text, size_t length,
		      int *out, const struct log *log)
{
	char known[200] = "";

	for (const struct word *w = s->words; w->name; w++) {
		size_t used = strlen(known);

		if (strlen(w->name) == length &&
		    !strncasecmp(w->name, text, length)) {
			*out = w->value;
			return true;
		}
		snprintf(known + used, sizeof(known) - used, "%s%s",
			 used ? ", " : "", w->name);
	}
	log_error(log, "%s cannot be '%.*s'; it takes %s", s->name,
		  (int)MIN(length, 40), text, known);
	return false;
}

static bool read_messages(const struct setting *s, const char *text,
			  unsigned int *out, const struct log *log)
{
	*out = 0;
	do {
		size_t length = strcspn(text, SEPARATORS);
		int types;

		if (!read_word(s, text, length, &types, log))
			return false;
		*out |= types;
		text += length + strspn(text + length, SEPARATORS);
	} while (*text);
	return true;
}

static bool read_text(const struct setting *s, const char *text, char *out,
		      const struct log *log)
{
	if (snprintf(out, SCENARIO_DESCRIPTION_SIZE, "%s", text) <
	    SCENARIO_DESCRIPTION_SIZE)
		return true;
	log_error(log, "%s is longer than %d bytes", s->name,
		  SCENARIO_DESCRIPTION_SIZE - 1);
	return false;
}

bool path_number_parse(const char *text, int paths, int *out,
		       const struct log *log)
{
	double number;

	if (!strcasecmp(text, "all")) {
		*out = ALL_PATHS;
		return true;
	}
	if (quantity_parse(text + (*text == 'P' || *text == 'p'), WHOLE_NUMBER,
			   &number) &&
	    number >= 0 && number < paths) {
		*out = (int)number;
		return true;
	}
	log_error(log,
		  "there is no path '%.40s': name one from 0 to %d, or all, or "
		  "raise 'paths'",
		  text, paths - 1);
	return false;
}

bool setting_store(const struct setting *s, const char *value, int paths,
		   void *target, const struct log *log)
{
	void *field = (char *)target + s->offset;
	double count;

	switch (s->kind) {
	case SETTING_QUANTITY:
		return read_quantity(s, value, field, log);
	case SETTING_COUNT:
		if (!read_quantity(s, value, &count, log))
			return false;
		*(int *)field = (int)count;
		return true;
	case SETTING_PATH:
		return path_number_parse(value, paths, field, log);
	case SETTING_WORD:
		return read_word(s, value, strlen(value), field, log);
	case SETTING_MESSAGES:
		return read_messages(s, value, field, log);
	case SETTING_TEXT:
		break;
	}
	return read_text(s, value, field, log);
}
