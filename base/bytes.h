/*
 * Big-endian reading and writing within bounds. Running out of room is sticky:
 * test `overrun` once, after the last field.
 */
#ifndef BASE_BYTES_H
#define BASE_BYTES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

struct reader {
	const uint8_t *pos;
	size_t left;
	bool overrun;
};

struct writer {
	uint8_t *start;
	size_t capacity;
	size_t length;
	bool overrun;
};

static inline struct reader reader_of(const void *bytes, size_t length)
{
	return (struct reader){ .pos = bytes, .left = length };
}

/* Steps over @count bytes and returns them; NULL once overrun. */
static inline const uint8_t *reader_skip(struct reader *r, size_t count)
{
	const uint8_t *bytes = r->pos;

	if (r->overrun || count > r->left) {
		r->overrun = true;
		return NULL;
	}
	r->pos += count;
	r->left -= count;
	return bytes;
}

/* Takes a field of @width <= 8 bytes; 0 once overrun. */
static inline uint64_t reader_take(struct reader *r, size_t width)
{
	const uint8_t *bytes = reader_skip(r, width);
	uint64_t value = 0;

	if (!bytes)
		return 0;
#pragma GCC unroll 8
	for (size_t i = 0; i < width; i++)
		value = (value << 8) | bytes[i];
	return value;
}

/* Takes a two's complement field of 1 to 8 bytes. */
static inline int64_t reader_take_signed(struct reader *r, size_t width)
{
	uint64_t sign = UINT64_C(1) << (8 * width - 1);

	return (int64_t)((reader_take(r, width) ^ sign) - sign);
}

/* Fills @out with zeros once overrun. */
static inline void reader_copy(struct reader *r, void *out, size_t count)
{
	const uint8_t *bytes = reader_skip(r, count);

	if (bytes)
		memcpy(out, bytes, count);
	else
		memset(out, 0, count);
}

static inline struct writer writer_of(void *buffer, size_t capacity)
{
	return (struct writer){ .start = buffer, .capacity = capacity };
}

/* Makes room for @count bytes and returns it; NULL once overrun. */
static inline uint8_t *writer_reserve(struct writer *w, size_t count)
{
	if (w->overrun || count > w->capacity - w->length) {
		w->overrun = true;
		return NULL;
	}
	w->length += count;
	return w->start + w->length - count;
}

/* Puts the low @width <= 8 bytes of @value. */
static inline void writer_put(struct writer *w, size_t width, uint64_t value)
{
	uint8_t *bytes = writer_reserve(w, width);

	if (!bytes)
		return;
#pragma GCC unroll 8
	for (size_t i = 0; i < width; i++)
		bytes[i] = (uint8_t)(value >> (8 * (width - 1 - i)));
}

static inline void writer_copy(struct writer *w, const void *from, size_t count)
{
	uint8_t *bytes = writer_reserve(w, count);

	if (bytes && count)
		memcpy(bytes, from, count);
}

static inline void writer_zeros(struct writer *w, size_t count)
{
	uint8_t *bytes = writer_reserve(w, count);

	if (bytes)
		memset(bytes, 0, count);
}

#endif
