#include <stdlib.h>
#include <string.h>

#include "base/spelling.h"
#include "base/text.h"
#include "tests/unit/transcript.h"

#define SIZE_LIMIT 32

struct saved {
	const char *bytes;
	size_t length;
	const char *lines; /* NULL if refused. */
	const char *error;
};

static void read_lines(void **state)
{
	const struct saved *row = *state;
	struct transcript errors;
	struct transcript lines;
	struct text *t = text_create("f", row->bytes, row->length, SIZE_LIMIT,
				     transcript_start(&errors));
	char *line;

	transcript_expect(&errors, row->error);
	if (!row->lines) {
		assert_null(t);
		return;
	}
	transcript_start(&lines);
	for (int number = 1; (line = text_next_line(t)); number++) {
		assert_int_equal(text_line_number(t), number);
		transcript_add(&lines, line);
	}
	assert_string_equal(lines.text, row->lines);
	text_destroy(t);
}

static void a_line_may_fill_the_whole_file(void **state)
{
	const size_t length = 1 << 20;
	char *bytes = memset(malloc(length), 0xe9, length);
	struct transcript errors;
	struct text *t = text_create("f", bytes, length, length,
				     transcript_start(&errors));

	(void)state;
	assert_int_equal(text_symbol_count(text_next_line(t)), length);
	assert_null(text_next_line(t));
	text_destroy(t);
	free(bytes);
}

static void only_latin1_lines_are_turned_back(void **state)
{
	static const char bytes[] = "\xc3\xa9\n\xe9\n\xc3\xa9";
	static const char *const saved[] = { "\xc3\xa9", "\xe9", "\xc3\xa9" };
	struct transcript errors;
	struct text *t = text_create("f", bytes, strlen(bytes), SIZE_LIMIT,
				     transcript_start(&errors));

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(saved); i++) {
		char *line = text_next_line(t);

		text_restore_bytes(t, line);
		assert_string_equal(line, saved[i]);
	}
	text_destroy(t);
}

static void words_are_parted_by_any_blank(void **state)
{
	char line[] = " voil\u00e0\u00a0x\t\u202fy ";
	char copy[] = "x\u00a0y\u3000z";
	char *cursor = line;

	(void)state;
	assert_string_equal(text_take_word(&cursor), "voil\u00e0");
	assert_string_equal(text_take_word(&cursor), "x");
	assert_string_equal(text_take_word(&cursor), "y");
	assert_null(text_take_word(&cursor));
	text_plain_blanks(copy);
	assert_string_equal(copy, "x y z");
}

struct slip {
	const char *typed;
	const char *hint;
};

static void suggest(void **state)
{
	static const char *const names[] = { "priority1", "priority2", "spp",
					     "domainNumber" };
	const struct slip *row = *state;
	struct spelling s = { .typed = row->typed };

	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		spelling_offer(&s, names[i]);
	assert_string_equal(spelling_hint(&s).text, row->hint);
}

#define READS(sentence, bytes, lines)                                    \
	TABLE_ROW(read_lines, saved, sentence, bytes, sizeof(bytes) - 1, \
		  lines, NULL)
#define REFUSES(sentence, bytes, error)                                        \
	TABLE_ROW(read_lines, saved, sentence, bytes, sizeof(bytes) - 1, NULL, \
		  error)
#define SUGGESTS(...) TABLE_ROW(suggest, slip, __VA_ARGS__)

static const struct CMUnitTest tests[] = {
	READS("an empty file has no lines", "", ""),
	READS("the last line needs no newline", "x\n\ny", "x\n\ny\n"),
	READS("CRLF and CR each end one line", "x\r\ny\rz\r\n", "x\ny\nz\n"),
	READS("a UTF-8 mark is dropped", "\xef\xbb\xbfx", "x\n"),
	READS("a mark left by joining files is dropped", "x\n\xef\xbb\xbfy",
	      "x\ny\n"),
	READS("a DOS end-of-file sign is dropped", "x\r\n\x1a", "x\n"),
	READS("UTF-16 may be little-endian", "\xff\xfex\0\r\0\n\0\xe9\0",
	      "x\n\u00e9\n"),
	READS("UTF-16 may be big-endian", "\xfe\xff\0x\0\n\x20\xac",
	      "x\n\u20ac\n"),
	READS("little-endian UTF-16 needs no mark", "x\0y\0", "xy\n"),
	READS("big-endian UTF-16 needs no mark", "\0x\0y", "xy\n"),
	READS("a surrogate pair is one character", "\xfe\xff\xd8\x3d\xdd\x52",
	      "\U0001f552\n"),
	READS("half a pair is replaced", "\xfe\xff\xd8\x3d\0x", "\ufffdx\n"),
	READS("a Latin-1 line leaves UTF-8 lines alone", "\xb5s\n\xc2\xb5s",
	      "\u00b5s\n\u00b5s\n"),
	READS("an overlong sequence is Latin-1", "\xc0\xaf", "\u00c0\u00af\n"),
	READS("a cut sequence is Latin-1", "x\xe2", "x\u00e2\n"),
	READS("no-break spaces are trimmed", "\xc2\xa0x y\t\n\xa0z\xa0",
	      "x y\nz\n"),
	REFUSES("a NUL byte is refused with its line", "xy\nz\0",
		"f:2: a NUL byte"),
	REFUSES("UTF-32 is refused", "\xff\xfe\0\0x\0\0\0", "f:1: a NUL byte"),
	REFUSES("cut UTF-16 is refused", "\xff\xfex\0y", "f: UTF-16"),
	REFUSES("one byte past the limit is refused",
		"123456789012345678901234567890123",
		"f: larger than the limit of 32 bytes"),
	cmocka_unit_test(a_line_may_fill_the_whole_file),
	cmocka_unit_test(only_latin1_lines_are_turned_back),
	cmocka_unit_test(words_are_parted_by_any_blank),
	SUGGESTS("the nearest of two names is suggested", "priorty2",
		 "; did you mean priority2?"),
	SUGGESTS("swapped letters are one slip", "psp", "; did you mean spp?"),
	SUGGESTS("part of a name suggests it", "DOMAIN",
		 "; did you mean domainNumber?"),
	SUGGESTS("an unlike word suggests nothing", "colour", ""),
};

int main(void)
{
	return cmocka_run_group_tests(tests, NULL, NULL);
}
