#include "base/spelling.h"

#include <ctype.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#include "base/util.h"

#define LONGEST_WORD 64
#define LETTERS_PER_SLIP 3
#define SHORTEST_FRAGMENT 4

static bool same(char a, char b)
{
	return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* Letters added, dropped or changed, and neighbours swapped. */
static size_t count_slips(const char *a, size_t a_length, const char *b,
			  size_t b_length)
{
	unsigned char slips[LONGEST_WORD + 1][LONGEST_WORD + 1] = { { 0 } };

	for (size_t i = 0; i <= LONGEST_WORD; i++)
		slips[i][0] = slips[0][i] = i;
	for (size_t i = 1; i <= a_length; i++) {
		for (size_t j = 1; j <= b_length; j++) {
			int least =
				slips[i - 1][j - 1] + !same(a[i - 1], b[j - 1]);

			least = MIN(least, slips[i - 1][j] + 1);
			least = MIN(least, slips[i][j - 1] + 1);
			if (i > 1 && j > 1 && same(a[i - 1], b[j - 2]) &&
			    same(a[i - 2], b[j - 1]))
				least = MIN(least, slips[i - 2][j - 2] + 1);
			slips[i][j] = least;
		}
	}
	return slips[a_length][b_length];
}

void spelling_offer(struct spelling *s, const char *name)
{
	size_t typed_length = strnlen(s->typed, LONGEST_WORD + 1);
	size_t name_length = strlen(name);
	size_t distance;
	bool fragment;

	if (typed_length > LONGEST_WORD || name_length > LONGEST_WORD)
		return;
	distance = count_slips(s->typed, typed_length, name, name_length);
	fragment =
		typed_length >= SHORTEST_FRAGMENT && strcasestr(name, s->typed);
	if (!fragment && distance > MAX(typed_length / LETTERS_PER_SLIP, 1))
		return;
	if (s->nearest && distance >= s->distance)
		return;
	s->nearest = name;
	s->distance = distance;
}

struct spelling_hint spelling_hint(const struct spelling *s)
{
	struct spelling_hint hint = { "" };

	if (s->nearest)
		snprintf(hint.text, sizeof(hint.text), "; did you mean %s?",
			 s->nearest);
	return hint;
}
