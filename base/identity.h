/* The names of clocks and ports. */
#ifndef BASE_IDENTITY_H
#define BASE_IDENTITY_H

#include "base/address.h"
#include "base/bytes.h"

/* A clockIdentity's 8 bytes, read big-endian: they order as the bytes do. */
typedef uint64_t clock_id;

struct port_id {
	clock_id clock;
	uint16_t number; /* From 1; 0 is the clock itself. */
};

#define ANY_CLOCK UINT64_MAX
#define ANY_PORT_NUMBER UINT16_MAX
#define ANY_PORT ((struct port_id){ ANY_CLOCK, ANY_PORT_NUMBER })

struct identity_text {
	char text[32];
};

static inline bool port_id_equal(struct port_id a, struct port_id b)
{
	return a.clock == b.clock && a.number == b.number;
}

static inline struct port_id reader_take_port_id(struct reader *r)
{
	struct port_id id;

	id.clock = reader_take(r, 8);
	id.number = reader_take(r, 2);
	return id;
}

static inline void writer_put_port_id(struct writer *w, struct port_id id)
{
	writer_put(w, 8, id.clock);
	writer_put(w, 2, id.number);
}

/* Negative if @a is the lower, 0 if they are equal. */
int port_id_compare(struct port_id a, struct port_id b);

clock_id clock_id_from_mac(const uint8_t mac[MAC_LENGTH]);

/* As "020000.fffe.000001", and that with "-1" for a port. */
struct identity_text clock_id_format(clock_id id);
struct identity_text port_id_format(struct port_id id);

/* False, @out untouched, unless all of @text has that form. */
bool clock_id_parse(const char *text, clock_id *out);
bool port_id_parse(const char *text, struct port_id *out);

#endif
