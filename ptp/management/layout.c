#include "ptp/management/layout.h"

/* A member of any integer type, whatever the host's byte order. */
union number {
	uint8_t u8;
	uint16_t u16;
	uint32_t u32;
	uint64_t u64;
};

uint64_t field_number(const struct field *f, const struct management_data *data)
{
	bool is_signed = f->encoding == WIRE_SIGNED;
	union number n = { .u64 = 0 };

	memcpy(&n, field_member(f, data), MIN(f->member_size, sizeof(n)));
	switch (f->member_size) {
	case sizeof(n.u8):
		return is_signed ? (uint64_t)(int8_t)n.u8 : n.u8;
	case sizeof(n.u16):
		return is_signed ? (uint64_t)(int16_t)n.u16 : n.u16;
	case sizeof(n.u32):
		return is_signed ? (uint64_t)(int32_t)n.u32 : n.u32;
	default:
		return n.u64;
	}
}

void field_set_number(const struct field *f, struct management_data *data,
		      uint64_t value)
{
	union number n = { .u64 = value };

	if (f->member_size == sizeof(n.u8))
		n.u8 = f->encoding == WIRE_BOOLEAN ? value != 0 : value;
	if (f->member_size == sizeof(n.u16))
		n.u16 = value;
	if (f->member_size == sizeof(n.u32))
		n.u32 = value;
	memcpy(field_writable_member(f, data), &n,
	       MIN(f->member_size, sizeof(n)));
}

size_t layout_least_size(const struct field *layout)
{
	size_t size = 0;

	for (const struct field *f = layout; f->encoding != WIRE_END; f++)
		size += f->width;
	return size;
}

bool layout_varies(const struct field *layout)
{
	for (const struct field *f = layout; f->encoding != WIRE_END; f++) {
		if (f->encoding == WIRE_TEXT || f->encoding == WIRE_ADDRESS ||
		    f->encoding == WIRE_PHYSICAL_ADDRESS)
			return true;
	}
	return false;
}

static void put_physical_address(struct writer *w, const struct address *a)
{
	writer_put(w, 2, a->length);
	writer_copy(w, a->bytes, a->length);
}

void writer_put_address(struct writer *w, const struct address *a)
{
	writer_put(w, 2, a->transport);
	put_physical_address(w, a);
}

static void put_text(struct writer *w, const struct field *f, const char *text)
{
	size_t length = strnlen(text, f->member_size - 1);

	if (f->encoding == WIRE_TEXT)
		writer_put(w, 1, length);
	writer_copy(w, text, length);
	if (f->encoding == WIRE_PADDED_TEXT)
		writer_zeros(w, f->width - length);
}

static void put_field(struct writer *w, const struct field *f,
		      const struct management_data *data)
{
	const void *member = field_member(f, data);

	switch (f->encoding) {
	case WIRE_END:
	case WIRE_RESERVED:
		writer_zeros(w, f->width);
		break;
	case WIRE_UNSIGNED:
	case WIRE_SIGNED:
	case WIRE_BOOLEAN:
		writer_put(w, f->width, field_number(f, data));
		break;
	case WIRE_LITTLE_ENDIAN:
		writer_put(w, 8, __builtin_bswap64(field_number(f, data)));
		break;
	case WIRE_BYTES:
		writer_copy(w, member, f->width);
		break;
	case WIRE_TEXT:
	case WIRE_PADDED_TEXT:
		put_text(w, f, member);
		break;
	case WIRE_PORT_ID:
		writer_put_port_id(w, *(const struct port_id *)member);
		break;
	case WIRE_ADDRESS:
		writer_put_address(w, member);
		break;
	case WIRE_PHYSICAL_ADDRESS:
		put_physical_address(w, member);
		break;
	}
}

void layout_put(struct writer *w, const struct field *layout,
		const struct management_data *data)
{
	for (const struct field *f = layout; f->encoding != WIRE_END; f++)
		put_field(w, f, data);
}

static void take_address(struct reader *r, uint8_t transport,
			 struct address *out)
{
	size_t length = reader_take(r, 2);

	*out = (struct address){ .transport = transport };
	if (length > sizeof(out->bytes)) {
		r->overrun = true;
		return;
	}
	out->length = length;
	reader_copy(r, out->bytes, length);
}

static void take_text(struct reader *r, const struct field *f, char *out)
{
	size_t length = f->encoding == WIRE_TEXT ? reader_take(r, 1) : f->width;
	size_t kept = MIN(length, f->member_size - 1U);

	reader_copy(r, out, kept);
	out[kept] = '\0';
	reader_skip(r, length - kept);
}

static void take_field(struct reader *r, const struct field *f,
		       struct management_data *data)
{
	void *member = field_writable_member(f, data);

	switch (f->encoding) {
	case WIRE_END:
	case WIRE_RESERVED:
		reader_skip(r, f->width);
		break;
	case WIRE_UNSIGNED:
	case WIRE_BOOLEAN:
		field_set_number(f, data, reader_take(r, f->width));
		break;
	case WIRE_SIGNED:
		field_set_number(f, data, reader_take_signed(r, f->width));
		break;
	case WIRE_LITTLE_ENDIAN:
		field_set_number(f, data, __builtin_bswap64(reader_take(r, 8)));
		break;
	case WIRE_BYTES:
		reader_copy(r, member, f->width);
		break;
	case WIRE_TEXT:
	case WIRE_PADDED_TEXT:
		take_text(r, f, member);
		break;
	case WIRE_PORT_ID:
		*(struct port_id *)member = reader_take_port_id(r);
		break;
	case WIRE_ADDRESS:
		take_address(r, reader_take(r, 2), member);
		break;
	case WIRE_PHYSICAL_ADDRESS:
		take_address(r, TRANSPORT_L2, member);
		break;
	}
}

bool layout_take(struct reader *r, const struct field *layout,
		 struct management_data *data)
{
	for (const struct field *f = layout; f->encoding != WIRE_END; f++)
		take_field(r, f, data);
	return !r->overrun;
}
