#include "options/names.h"

#include <strings.h>

#include "config.h"

const char *config_option_name(size_t index)
{
	if (index < OPTION_COUNT)
		return option_table[index].name;
	if (index < CONFIG_NAME_COUNT)
		return option_aliases[index - OPTION_COUNT].name;
	return NULL;
}

bool option_find(const char *name, struct option_alias *out)
{
	for (int id = 0; id < OPTION_COUNT; id++) {
		if (strcasecmp(name, option_table[id].name) == 0) {
			*out = (struct option_alias){
				.name = option_table[id].name, .id = id
			};
			return true;
		}
	}
	for (const struct option_alias *a = option_aliases; a->name; a++) {
		if (strcasecmp(name, a->name) == 0) {
			*out = *a;
			return true;
		}
	}
	return false;
}

struct spelling_hint option_suggest(const char *name)
{
	struct spelling spelling = { .typed = name };

	for (size_t i = 0; i < CONFIG_NAME_COUNT; i++)
		spelling_offer(&spelling, config_option_name(i));
	return spelling_hint(&spelling);
}
