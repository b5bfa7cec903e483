/* Finding an option by its name or an alias, in any letter case. */
#ifndef OPTIONS_NAMES_H
#define OPTIONS_NAMES_H

#include "base/spelling.h"
#include "options/table.h"

/* False if @name is unknown. An option counts as an alias of itself. */
bool option_find(const char *name, struct option_alias *out);

struct spelling_hint option_suggest(const char *name);

#endif
