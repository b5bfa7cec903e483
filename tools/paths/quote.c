#include "tools/paths/quote.h"

#include <jansson.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tools/paths/alloc.h"

/* No escape below takes more than this many bytes for one. */
#define WORST_GROWTH 6
#define ROOM_FOR_QUOTES_AND_SERIAL 20

static char *room_for(const char *text)
{
	return alloc_array(
		WORST_GROWTH * strlen(text) + ROOM_FOR_QUOTES_AND_SERIAL, 1);
}

/* The length of the unprintable character at @s, or 0 if it is printable. */
static int unprintable(const unsigned char *s, unsigned int *code)
{
	*code = s[0];
	if (s[0] < ' ' || s[0] == 0x7f)
		return 1;
	if (s[0] == 0xc2 && s[1] >= 0x80 && s[1] <= 0x9f) {
		*code = s[1];
		return 2;
	}
	if (s[0] != 0xe2 || !s[1] || !s[2])
		return 0;
	*code = 0x2000 | (s[1] & 0x3f) << 6 | (s[2] & 0x3f);
	if ((*code >= 0x2028 && *code <= 0x202e) ||
	    (*code >= 0x2066 && *code <= 0x2069))
		return 3;
	return 0;
}

char *quote_for_terminal(const char *text)
{
	char *quoted = room_for(text), *end = quoted;

	while (*text) {
		unsigned int code;
		int length = unprintable((const unsigned char *)text, &code);

		if (length)
			end += sprintf(end, "\\u%04x", code);
		else
			*end++ = *text++;
		text += length;
	}
	return must(realloc(quoted, end - quoted + 1));
}

char *quote_json(const char *text)
{
	json_t *string = must(json_string(text));
	char *quoted = must(json_dumps(string, JSON_ENCODE_ANY));

	json_decref(string);
	return quoted;
}

/*
 * DOT has no escape for a backslash, so an odd one swallows a quote or a line
 * break after it. Graphviz also renames whatever starts with a percent sign.
 */
static bool dot_can_spell(const char *text)
{
	bool odd = false;

	if (*text == '%')
		return false;
	for (; *text; text++) {
		if (odd && (*text == '"' || *text == '\n'))
			return false;
		odd = *text == '\\' && !odd;
	}
	return !odd;
}

char *quote_dot_id(const char *text, int serial)
{
	char *quoted = room_for(text), *end = stpcpy(quoted, "\"");
	bool exact = dot_can_spell(text);

	if (!exact)
		end += sprintf(end, "(%d) ", serial);
	for (; *text; text++) {
		if (*text == '"' || (*text == '\\' && !exact))
			*end++ = '\\';
		*end++ = *text;
	}
	*end = '"';
	return quoted;
}

char *quote_dot_label(const char *text)
{
	char *printable = quote_for_terminal(text);
	char *quoted = room_for(printable), *end = stpcpy(quoted, "\"");

	for (const char *c = printable; *c; c++) {
		if (*c == '"' || *c == '\\')
			*end++ = '\\';
		*end++ = *c;
		if (*c == '&')
			end = stpcpy(end, "amp;");
	}
	*end = '"';
	free(printable);
	return quoted;
}
