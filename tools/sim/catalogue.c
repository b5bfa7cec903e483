#include "tools/sim/catalogue.h"

#include <fnmatch.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/spelling.h"

static bool add_file(struct catalogue *c, const char *path,
		     const struct log *log)
{
	struct scenario_source source = { .name = path };
	struct file file;

	if (!file_read(path, SCENARIO_SIZE_LIMIT, log, &file))
		return false;
	source.bytes = file.bytes;
	source.length = file.length;
	vector_push(&c->files, file);
	vector_push(&c->sources, source);
	return true;
}

bool catalogue_add(struct catalogue *c, const char *name, const struct log *log)
{
	struct spelling guess = { .typed = name };
	size_t before = c->sources.count;

	for (const struct scenario_source *s = builtin_scenarios; s->name;
	     s++) {
		if (!fnmatch(name, s->name, FNM_CASEFOLD))
			vector_push(&c->sources, *s);
		spelling_offer(&guess, s->name);
	}
	if (c->sources.count > before)
		return true;
	if (strchr(name, '/') || !strcmp(name, "-") || !access(name, F_OK))
		return add_file(c, name, log);
	log_error(log, "'%s' is neither a file nor in --list%s", name,
		  spelling_hint(&guess).text);
	return false;
}

void catalogue_release(struct catalogue *c)
{
	for (size_t i = 0; i < c->files.count; i++)
		file_release(&c->files.items[i]);
	free(c->files.items);
	free(c->sources.items);
}
