/* Bytes as a specification prints them: "0b 02 0040". Blanks do not count. */
#ifndef TESTS_UNIT_HEX_H
#define TESTS_UNIT_HEX_H

#include "tests/unit/management_rig.h"
#include "tests/unit/transcript.h"

struct hex {
	size_t length;
	uint8_t bytes[2 * MSG_MAX_LENGTH]; /* Zero past @length. */
};

static inline struct hex hex_read(const char *text)
{
	struct hex out = { 0 };

	out.length = bytes_from_hex(text, out.bytes);
	return out;
}

#endif
