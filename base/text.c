#include "base/text.h"

#include <stdlib.h>
#include <string.h>

#define BYTE_ORDER_MARK 0xfeff
#define REPLACEMENT_CHARACTER 0xfffd
#define HIGH_SURROGATE 0xd800
#define LOW_SURROGATE 0xdc00
#define PAST_SURROGATES 0xe000
#define PAST_16_BITS 0x10000
#define LAST_CHARACTER 0x10ffff
#define DOS_END_OF_FILE 0x1a

enum encoding {
	EIGHT_BIT, /* UTF-8 or Latin-1, line by line. */
	UTF16_LITTLE,
	UTF16_BIG,
};

struct text {
	size_t size; /* Of the whole allocation. */
	char *next;
	char *end;
	int line;
	uint8_t *latin1_lines; /* One bit each. */
	char utf8[];
};

static bool is_continuation(uint8_t byte)
{
	return (byte & 0xc0) == 0x80;
}

/* Reads one character and returns its length, or 0 if it is not UTF-8. */
static size_t read_utf8(const uint8_t *s, size_t left, uint32_t *out)
{
	static const uint32_t least[] = { 0, 0, 0x80, 0x800, PAST_16_BITS };
	size_t length = s[0] >= 0xf0 ? 4 : s[0] >= 0xe0 ? 3 : 2;

	*out = s[0];
	if (s[0] < 0x80)
		return 1;
	if (is_continuation(s[0]) || s[0] >= 0xf8 || length > left)
		return 0;
	*out &= 0x7f >> length;
	for (size_t i = 1; i < length; i++) {
		if (!is_continuation(s[i]))
			return 0;
		*out = *out << 6 | (s[i] & 0x3f);
	}
	if (*out < least[length] || *out > LAST_CHARACTER ||
	    (*out >= HIGH_SURROGATE && *out < PAST_SURROGATES))
		return 0;
	return length;
}

static bool is_utf8(const uint8_t *s, size_t length)
{
	uint32_t character;

	for (size_t at = 0, step; at < length; at += step) {
		step = read_utf8(s + at, length - at, &character);
		if (!step)
			return false;
	}
	return true;
}

static void append(struct text *t, uint32_t character)
{
	static const uint8_t lead[] = { 0x00, 0xc0, 0xe0, 0xf0 };
	int more = (character >= 0x80) + (character >= 0x800) +
		   (character >= PAST_16_BITS);

	*t->end++ = (char)(lead[more] | character >> (6 * more));
	while (more--)
		*t->end++ = (char)(0x80 | (character >> (6 * more) & 0x3f));
}

static uint32_t unit_at(const uint8_t *s, enum encoding encoding)
{
	return encoding == UTF16_BIG ? s[0] << 8 | s[1] : s[1] << 8 | s[0];
}

static void decode_utf16(struct text *t, const uint8_t *s, size_t length,
			 enum encoding encoding)
{
	uint32_t previous = 0;

	for (size_t at = 0; at + 1 < length; at += 2) {
		uint32_t unit = unit_at(s + at, encoding);
		uint32_t next =
			at + 3 < length ? unit_at(s + at + 2, encoding) : 0;

		if (unit >= HIGH_SURROGATE && unit < LOW_SURROGATE &&
		    next >= LOW_SURROGATE && next < PAST_SURROGATES) {
			append(t, PAST_16_BITS +
					  ((unit - HIGH_SURROGATE) << 10) +
					  (next - LOW_SURROGATE));
			at += 2;
		} else if (unit >= HIGH_SURROGATE && unit < PAST_SURROGATES) {
			append(t, REPLACEMENT_CHARACTER);
		} else if (unit != '\n' || previous != '\r') {
			append(t, unit == '\r' ? '\n' : unit);
		}
		previous = unit;
	}
}

/* By the line, since one pasted comment must not garble the rest. */
static void decode_eight_bit(struct text *t, const uint8_t *s, size_t length)
{
	for (size_t at = 0, line = 0; at < length; line++) {
		size_t end = at;

		while (end < length && s[end] != '\n' && s[end] != '\r')
			end++;
		if (is_utf8(s + at, end - at)) {
			t->end = mempcpy(t->end, s + at, end - at);
		} else {
			t->latin1_lines[line / 8] |= 1 << line % 8;
			while (at < end)
				append(t, s[at++]);
		}
		if (end < length)
			append(t, '\n');
		at = end + 1;
		if (at < length && s[end] == '\r' && s[at] == '\n')
			at++;
	}
}

/* Without a mark, UTF-16 shows by the zero byte in its first character. */
static enum encoding detect_encoding(const uint8_t *s, size_t length)
{
	if (length < 2)
		return EIGHT_BIT;
	if (unit_at(s, UTF16_LITTLE) == BYTE_ORDER_MARK)
		return UTF16_LITTLE;
	if (unit_at(s, UTF16_BIG) == BYTE_ORDER_MARK)
		return UTF16_BIG;
	if (length % 2 || !s[0] == !s[1])
		return EIGHT_BIT;
	return s[0] ? UTF16_LITTLE : UTF16_BIG;
}

static void decode(struct text *t, const uint8_t *s, size_t length,
		   enum encoding encoding)
{
	size_t mark = 0;

	if (encoding == EIGHT_BIT) {
		if (length >= 3 && memcmp(s, "\xef\xbb\xbf", 3) == 0)
			mark = 3;
		if (length > mark)
			decode_eight_bit(t, s + mark, length - mark);
	} else {
		if (unit_at(s, encoding) == BYTE_ORDER_MARK)
			mark = 2;
		decode_utf16(t, s + mark, length - mark, encoding);
	}
	if (t->end > t->utf8 && t->end[-1] == DOS_END_OF_FILE)
		*--t->end = '\0';
}

/* 0 if there is none. */
static int line_of_first_nul(const struct text *t)
{
	const char *s = t->utf8;
	int line = 1;

	for (; *s; s++)
		line += *s == '\n';
	return s < t->end ? line : 0;
}

static struct text *allocate(size_t length)
{
	/* No byte of either encoding takes more than two in UTF-8. */
	size_t utf8_size = 2 * length + 1;
	size_t size = sizeof(struct text) + utf8_size + length / 8 + 1;
	struct text *t = calloc(1, size);

	if (!t)
		return NULL;
	t->size = size;
	t->next = t->end = t->utf8;
	t->latin1_lines = (uint8_t *)t->utf8 + utf8_size;
	return t;
}

struct text *text_create(const char *file_name, const void *bytes,
			 size_t length, size_t size_limit,
			 const struct log *log)
{
	enum encoding encoding;
	struct text *t;
	int nul_line;

	if (length > size_limit) {
		log_error(log, "%s: larger than the limit of %zu bytes",
			  file_name, size_limit);
		return NULL;
	}
	encoding = detect_encoding(bytes, length);
	if (encoding != EIGHT_BIT && length % 2) {
		log_error(log, "%s: UTF-16 text that ends in mid-character",
			  file_name);
		return NULL;
	}
	t = allocate(length);
	if (!t) {
		log_error(log, "%s: out of memory", file_name);
		return NULL;
	}
	decode(t, bytes, length, encoding);
	nul_line = line_of_first_nul(t);
	if (!nul_line)
		return t;
	log_error(log,
		  "%s:%d: a NUL byte: this is not text in UTF-8, UTF-16 or "
		  "Latin-1",
		  file_name, nul_line);
	text_destroy(t);
	return NULL;
}

void text_destroy(struct text *t)
{
	if (t)
		explicit_bzero(t, t->size);
	free(t);
}

char *text_next_line(struct text *t)
{
	char *line = t->next;

	if (line == t->end)
		return NULL;
	t->next = strchrnul(line, '\n');
	if (*t->next)
		*t->next++ = '\0';
	t->line++;
	return text_trim(line);
}

int text_line_number(const struct text *t)
{
	return t->line;
}

char *text_rest(struct text *t)
{
	return t->next;
}

bool text_line_is_latin1(const struct text *t)
{
	int index = t->line - 1;

	return index >= 0 && t->latin1_lines[index / 8] & 1 << index % 8;
}

void text_restore_bytes(const struct text *t, char *part)
{
	const uint8_t *from = (uint8_t *)part;

	if (!text_line_is_latin1(t))
		return;
	while (*from) {
		uint32_t character;
		size_t length = read_utf8(from, SIZE_MAX, &character);

		from += MAX(length, 1);
		*part++ = (char)character;
	}
	*part = '\0';
}

size_t text_blank_length(const char *s)
{
	static const uint32_t blanks[][2] = {
		{ '\t', '\r' },	    { ' ', ' ' },
		{ 0x00a0, 0x00a0 }, { 0x2000, 0x200b },
		{ 0x202f, 0x202f }, { 0x205f, 0x2060 },
		{ 0x3000, 0x3000 }, { BYTE_ORDER_MARK, BYTE_ORDER_MARK },
	};
	uint32_t character;
	/* The NUL at the end stops it, being no continuation byte. */
	size_t length = read_utf8((const uint8_t *)s, SIZE_MAX, &character);

	for (size_t i = 0; i < ARRAY_SIZE(blanks); i++) {
		if (character >= blanks[i][0] && character <= blanks[i][1])
			return length;
	}
	return 0;
}

static char *skip_blanks(char *s)
{
	size_t length;

	while ((length = text_blank_length(s)))
		s += length;
	return s;
}

static char *skip_word(char *s)
{
	while (*s && !text_blank_length(s))
		s++;
	return s;
}

char *text_trim(char *s)
{
	char *start = skip_blanks(s);
	char *end = start;

	for (s = start; *s; s = skip_blanks(end))
		end = skip_word(s);
	*end = '\0';
	return start;
}

char *text_take_word(char **cursor)
{
	char *word = skip_blanks(*cursor);
	char *end = skip_word(word);

	*cursor = skip_blanks(end);
	*end = '\0';
	return *word ? word : NULL;
}

void text_plain_blanks(char *s)
{
	const char *from = s;

	while (*from) {
		size_t length = text_blank_length(from);

		*s++ = (char)(length > 1 ? ' ' : *from);
		from += MAX(length, 1);
	}
	*s = '\0';
}

size_t text_symbol_count(const char *s)
{
	size_t count = 0;

	for (; *s; s++)
		count += !is_continuation(*s);
	return count;
}
