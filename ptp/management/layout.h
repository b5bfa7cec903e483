/* The fields of a management ID, and the one codec that follows them. */
#ifndef PTP_MANAGEMENT_LAYOUT_H
#define PTP_MANAGEMENT_LAYOUT_H

#include "ptp/management/data.h"

enum field_encoding {
	WIRE_END, /* Closes a layout. */
	WIRE_RESERVED,
	WIRE_UNSIGNED,
	WIRE_SIGNED,
	WIRE_BOOLEAN, /* Any value but 0 is true. */
	WIRE_LITTLE_ENDIAN,
	WIRE_BYTES,
	WIRE_TEXT,	  /* A length byte, then UTF-8. */
	WIRE_PADDED_TEXT, /* UTF-8, then NULs up to the width. */
	WIRE_PORT_ID,
	WIRE_ADDRESS,	       /* Protocol, length, bytes. */
	WIRE_PHYSICAL_ADDRESS, /* Length, bytes. */
};

/* How pmc writes a field, and reads it in a SET. */
enum field_notation {
	AS_PLAIN, /* What the encoding suggests; numbers in decimal. */
	AS_HEX,
	AS_SHORT_HEX,
	AS_ZERO_OR_ONE,
	AS_TRUE_OR_FALSE,
	AS_FLAGS,  /* One line, 0 or 1, for each of its bits. */
	AS_EVENTS, /* Likewise, on or off. */
	AS_FRACTIONAL_NS,
	AS_WHOLE_NS,
	AS_RATE,
	AS_PHASE,
	AS_CLOCK_ID,
	AS_PORT_STATE,
	AS_STAMPING,
	AS_PTPSEC_STATE,
	AS_PTPSEC_MODE,
	AS_VERDICT,
	AS_BOUND,
	AS_SLAVE_COUNT, /* Shown on a master only. */
};

/* A list of these ends with a NULL label. */
struct field_bit {
	const char *label;
	unsigned int number; /* 0 is the lowest bit of the first byte. */
};

struct field {
	const char *label; /* NULL if pmc does not show it, or shows @bits. */
	enum field_encoding encoding;
	uint8_t width; /* On the wire; of the empty value if it varies. */
	enum field_notation notation;
	/* The member of struct management_data. */
	uint16_t member_at;
	uint16_t member_size;
	const struct field_bit *bits;
};

/* The size on the wire, before padding, when all that varies is empty. */
size_t layout_least_size(const struct field *layout);
bool layout_varies(const struct field *layout);

void layout_put(struct writer *w, const struct field *layout,
		const struct management_data *data);

/* Changes only the members of @layout. False if @r is too short for it. */
bool layout_take(struct reader *r, const struct field *layout,
		 struct management_data *data);

/* For a field that is a number. A signed one is extended to 64 bits. */
uint64_t field_number(const struct field *f,
		      const struct management_data *data);
void field_set_number(const struct field *f, struct management_data *data,
		      uint64_t value);

static inline const void *field_member(const struct field *f,
				       const struct management_data *data)
{
	return (const uint8_t *)data + f->member_at;
}

static inline void *field_writable_member(const struct field *f,
					  struct management_data *data)
{
	return (uint8_t *)data + f->member_at;
}

void writer_put_address(struct writer *w, const struct address *a);

#endif
