/*
 * A user's file as UTF-8 lines, however it was saved: with a byte-order mark,
 * in UTF-16, with CRLF or CR, or with lines in Latin-1. Lines may have any
 * length. "Blank" takes in tabs, no-break spaces and the other Unicode spaces.
 * base/spelling.h finds the name that a misspelt word stands for.
 */
#ifndef BASE_TEXT_H
#define BASE_TEXT_H

#include <stddef.h>

#include "base/log.h"

struct text;

/*
 * Copies @bytes. NULL after logging "@file_name: cause" if they are more than
 * @size_limit, are not text, or memory is short.
 */
struct text *text_create(const char *file_name, const void *bytes,
			 size_t length, size_t size_limit,
			 const struct log *log);

/* Wipes the copy, which may hold keys. Accepts NULL. */
void text_destroy(struct text *t);

/*
 * The next line without blanks at either end, maybe empty; NULL after the last.
 * The caller may change it in place. It lives as long as @t.
 */
char *text_next_line(struct text *t);

/* That of the latest line, from 1. */
int text_line_number(const struct text *t);

/*
 * All that text_next_line() has not yet given, with "\n" between lines: for
 * formats that have a parser of their own.
 */
char *text_rest(struct text *t);

/* Whether the latest line was not UTF-8, and so was taken for Latin-1. */
bool text_line_is_latin1(const struct text *t);

/*
 * If the latest line was in Latin-1, turns @part of it back into the bytes that
 * were saved. For paths and keys, where the bytes are what counts.
 */
void text_restore_bytes(const struct text *t, char *part);

/* The bytes in the blank that @s starts with, or 0. */
size_t text_blank_length(const char *s);

/* Cuts off trailing blanks and returns what follows the leading ones. */
char *text_trim(char *s);

/* Cuts the next word out of *@cursor, which moves to the one after; or NULL. */
char *text_take_word(char **cursor);

/* Makes each blank from outside ASCII one plain space. */
void text_plain_blanks(char *s);

/* The characters in UTF-8 text. */
size_t text_symbol_count(const char *s);

#endif
