#include "tools/paths/decimal.h"

#include <stdio.h>
#include <string.h>

#include "base/text.h"

#define DIGITS "0123456789"
#define GROUP 3

/* Like "1,200", "12,000,000" or "1,200.5", for a @separator of ','. */
static bool is_grouped(const char *number, char separator)
{
	size_t leading = strspn(number, DIGITS);
	const char *rest = number + leading;

	if (leading < 1 || leading > GROUP || *number == '0' ||
	    *rest != separator)
		return false;
	while (*rest == separator && strspn(rest + 1, DIGITS) == GROUP)
		rest += 1 + GROUP;
	return *rest != separator;
}

static char other_mark(char mark)
{
	return mark == '.' ? ',' : '.';
}

/* "1 200,5" and "1'200.5" can be read only one way. */
static void drop_group_gaps(char *number)
{
	char *c = number + strspn(number, DIGITS);

	if (c == number || c > number + GROUP)
		return;
	for (;; c += GROUP) {
		size_t gap = *c == '\'' ? 1 : text_blank_length(c);

		if (!gap || strspn(c + gap, DIGITS) != GROUP)
			return;
		memmove(c, c + gap, strlen(c + gap) + 1);
	}
}

char decimal_mark_of(const char *number)
{
	const char *first = strpbrk(number, ".,");

	if (!first)
		return DECIMAL_UNKNOWN;
	if (!is_grouped(number, *first))
		return *first;
	return strpbrk(first + 1, ".,") ? other_mark(*first) : DECIMAL_UNKNOWN;
}

bool decimal_rewrite(const char *number, char mark, char plain[DECIMAL_SIZE])
{
	char own_mark;
	bool grouped;

	snprintf(plain, DECIMAL_SIZE, "%s", number);
	drop_group_gaps(plain);
	if (!strpbrk(plain, ".,") || plain[strspn(plain, DIGITS ".,eE+-")])
		return true;
	own_mark = decimal_mark_of(plain);
	if (own_mark != DECIMAL_UNKNOWN)
		mark = own_mark;
	if (mark == DECIMAL_UNKNOWN)
		return false;

	grouped = is_grouped(plain, other_mark(mark));
	for (const char *c = plain; *c; c++)
		if (!grouped || *c != other_mark(mark))
			*plain++ = *c == mark ? '.' : *c;
	*plain = '\0';
	return true;
}
