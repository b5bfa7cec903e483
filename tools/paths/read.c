#include "tools/paths/read.h"

#include <errno.h>
#include <jansson.h>
#include <regex.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "base/text.h"
#include "tools/paths/alloc.h"
#include "tools/paths/lookup.h"
#include "tools/paths/wiring.h"

#define FIRST_BUFFER_SIZE 65536
#define OPENING_SIZE 2048
#define XML_DECLARATION "<?xml"
#define ZIP_SIGNATURE "PK\3\4"

#define XML_OPENING "^<(\\?xml|!--|!DOCTYPE|([a-z]+:)?graphml|svg|html)"
#define DOT_OPENING                                                     \
	"^(strict\\s+)?(di)?graph\\b\\s*(\"[^\"]*\"|[^[:space:]{\"]+)?" \
	"(\\s|//[^\n]*\n|/\\*[^*]*\\*/)*\\{"

static bool starts_with(const void *bytes, size_t size, const char *prefix)
{
	return size >= strlen(prefix) && !memcmp(bytes, prefix, strlen(prefix));
}

static const char *skip_comments(const char *text)
{
	for (;;) {
		const char *end;

		text += strspn(text, " \t\n");
		if (*text == '#' || !strncmp(text, "//", 2))
			text += strcspn(text, "\n");
		else if (!strncmp(text, "/*", 2) && (end = strstr(text, "*/")))
			text = end + 2;
		else
			return text;
	}
}

static bool opens_with(const char *text, const char *pattern)
{
	char opening[OPENING_SIZE];
	regex_t regex;
	bool found;

	snprintf(opening, sizeof(opening), "%s", skip_comments(text));
	if (regcomp(&regex, pattern, REG_EXTENDED | REG_ICASE | REG_NOSUB))
		must(NULL);
	found = !regexec(&regex, opening, 0, NULL, 0);
	regfree(&regex);
	return found;
}

static enum map_format format_by_content(const char *text)
{
	if (opens_with(text, XML_OPENING))
		return MAP_FORMAT_GRAPHML;
	return opens_with(text, DOT_OPENING) ? MAP_FORMAT_DOT
					     : MAP_FORMAT_TABLE;
}

/* Any other code page would give garbled names, so the user should know. */
static void note_latin1(struct map *map, const char *bytes, size_t size)
{
	json_t *utf8 = json_stringn(bytes, size);
	bool is_utf16 = memchr(bytes, '\0', size);

	if (!utf8 && !is_utf16)
		map_note(map, 0,
			 "not UTF-8, so read as Latin-1; if names look wrong, "
			 "save it as UTF-8");
	json_decref(utf8);
}

static int read_text(struct map *map, const char *text, const void *bytes,
		     size_t size, enum map_format format,
		     struct problem *problem)
{
	if (format == MAP_FORMAT_DETECT)
		format = format_by_content(text);
	/* After an editor saved it in UTF-16, the declaration may be stale. */
	if (format == MAP_FORMAT_GRAPHML &&
	    starts_with(bytes, size, XML_DECLARATION))
		return read_graphml(map, bytes, size, NULL, problem);
	note_latin1(map, bytes, size);
	if (format == MAP_FORMAT_DOT)
		return read_dot(map, text, problem);
	if (format == MAP_FORMAT_TABLE)
		return read_table(map, text, problem);
	return read_graphml(map, text, strlen(text), "UTF-8", problem);
}

/* The message is ":LINE: cause" or ": cause", since we give no file name. */
static void note_decoding_error(void *problem, enum log_level level,
				const char *message)
{
	char *cause;
	int line = strtol(message + 1, &cause, 10);

	(void)level;
	problem_set(problem, line, "%s", cause + strspn(cause, ": "));
}

static int too_large(struct problem *problem)
{
	return problem_set(problem, 0, "larger than the limit of %d MiB",
			   MAP_MAX_MIB);
}

static int fill_map(struct map *map, const void *bytes, size_t size,
		    enum map_format format, struct problem *problem)
{
	struct log log = { LEVEL_ERROR, note_decoding_error, problem };
	struct text *text;
	int result;

	if (!size)
		return problem_set(problem, 0, "the map is empty");
	if (size > MAP_MAX_BYTES)
		return too_large(problem);
	if (starts_with(bytes, size, ZIP_SIGNATURE))
		return problem_set(
			problem, 0,
			"this is a workbook or an archive; save the sheet "
			"as CSV");
	text = text_create("", bytes, size, MAP_MAX_BYTES, &log);
	if (!text)
		return -1;
	result = read_text(map, text_rest(text), bytes, size, format, problem);
	text_destroy(text);
	if (!result && !map->node_count)
		return problem_set(problem, 0, "the map has no nodes");
	return result;
}

struct map *read_map(const void *bytes, size_t size, enum map_format format,
		     struct problem *problem)
{
	struct map *map = map_create();

	if (fill_map(map, bytes, size, format, problem)) {
		map_destroy(map);
		return NULL;
	}
	map_finish(map);
	lookup_note_lookalikes(map);
	wiring_note_shared_port(map);
	return map;
}

/* Stops one byte past the limit, so an endless stream is refused too. */
static int load(FILE *file, char **bytes, size_t *size, struct problem *problem)
{
	size_t capacity = FIRST_BUFFER_SIZE;
	struct stat status;

	if (!fstat(fileno(file), &status) &&
	    (size_t)status.st_size > MAP_MAX_BYTES)
		return too_large(problem);
	do {
		capacity = MIN(2 * capacity, MAP_MAX_BYTES + 1);
		*bytes = must(realloc(*bytes, capacity));
		*size += fread(*bytes + *size, 1, capacity - *size, file);
	} while (*size == capacity && *size <= MAP_MAX_BYTES);
	return ferror(file) ? problem_set(problem, 0, "%s", strerror(errno))
			    : 0;
}

/* So that a broken opening is reported as broken DOT, not as a bad table. */
static enum map_format format_by_name(const char *path)
{
	const char *suffix = strrchr(path, '.');

	if (suffix &&
	    (!strcasecmp(suffix, ".dot") || !strcasecmp(suffix, ".gv")))
		return MAP_FORMAT_DOT;
	if (suffix && !strcasecmp(suffix, ".graphml"))
		return MAP_FORMAT_GRAPHML;
	return MAP_FORMAT_DETECT;
}

struct map *read_map_file(const char *path, enum map_format format,
			  struct problem *problem)
{
	FILE *file = strcmp(path, "-") != 0 ? fopen(path, "rb") : stdin;
	struct map *map = NULL;
	char *bytes = NULL;
	size_t size = 0;

	if (!file) {
		problem_set(problem, 0, "%s", strerror(errno));
		return NULL;
	}
	if (format == MAP_FORMAT_DETECT)
		format = format_by_name(path);
	if (!load(file, &bytes, &size, problem))
		map = read_map(bytes, size, format, problem);
	if (file != stdin)
		fclose(file);
	free(bytes);
	return map;
}
