/* Shorthand for writing layouts. @m is a member of struct management_data. */
#ifndef PTP_MANAGEMENT_FIELDS_H
#define PTP_MANAGEMENT_FIELDS_H

#include "ptp/management/catalog.h"

#define MEMBER_SIZE(m) sizeof(((struct management_data *)0)->m)

#define FIELD(label, encoding, width, notation, m, bits)                     \
	{                                                                    \
		label, encoding, width, notation,                            \
			offsetof(struct management_data, m), MEMBER_SIZE(m), \
			bits                                                 \
	}

#define UNSIGNED_AS(notation, label, width, m) \
	FIELD(label, WIRE_UNSIGNED, width, notation, m, NULL)
#define SIGNED_AS(notation, label, width, m) \
	FIELD(label, WIRE_SIGNED, width, notation, m, NULL)

#define UNSIGNED(label, width, m) UNSIGNED_AS(AS_PLAIN, label, width, m)
#define SIGNED(label, width, m) SIGNED_AS(AS_PLAIN, label, width, m)
#define HEX(label, width, m) UNSIGNED_AS(AS_HEX, label, width, m)
#define CLOCK_ID(label, m) UNSIGNED_AS(AS_CLOCK_ID, label, 8, m)
#define BOOLEAN(label, m) FIELD(label, WIRE_BOOLEAN, 1, AS_PLAIN, m, NULL)
#define FLAGS(bits, m) FIELD(NULL, WIRE_UNSIGNED, 1, AS_FLAGS, m, bits)
#define COUNTER(label, m) FIELD(label, WIRE_LITTLE_ENDIAN, 8, AS_PLAIN, m, NULL)
#define TEXT(label, m) FIELD(label, WIRE_TEXT, 1, AS_PLAIN, m, NULL)
#define PORT_ID(label, m) FIELD(label, WIRE_PORT_ID, 10, AS_PLAIN, m, NULL)
#define ADDRESS(label, m) FIELD(label, WIRE_ADDRESS, 4, AS_PLAIN, m, NULL)
#define BYTES(label, m) \
	FIELD(label, WIRE_BYTES, MEMBER_SIZE(m), AS_PLAIN, m, NULL)

#define PORT_IDENTITY PORT_ID("portIdentity", port.identity)
#define PORT_STATE UNSIGNED_AS(AS_PORT_STATE, "portState", 1, port.state)

#define RESERVED(count)                                     \
	{                                                   \
		.encoding = WIRE_RESERVED, .width = (count) \
	}

#define LAYOUT(...) ((const struct field[]){ __VA_ARGS__, { 0 } })
#define EMPTY_LAYOUT ((const struct field[]){ { 0 } })

/* The layout of an ID that carries one byte. */
#define DATUM(field) .layout = LAYOUT(field, RESERVED(1))

/* The start of a table's row. */
#define ID(id) .number = MID_##id, .name = #id

/* The tables, each closed by a NULL name. */
extern const struct management_id clock_management_ids[];
extern const struct management_id port_management_ids[];
extern const struct management_id ptpsec_management_ids[];

#endif
