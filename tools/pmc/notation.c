#include "tools/pmc/notation.h"

#include <inttypes.h>
#include <stdlib.h>
#include <strings.h>

#include "tools/pmc/printable.h"

static void print_bytes(FILE *out, const uint8_t *bytes, size_t count)
{
	for (size_t i = 0; i < count; i++)
		fprintf(out, "%s%02x", i ? ":" : "", bytes[i]);
}

static void print_address(FILE *out, const struct address *a)
{
	bool is_ip = (a->transport == TRANSPORT_UDP4 && a->length == 4) ||
		     (a->transport == TRANSPORT_UDP6 && a->length == 16);

	fprintf(out, "%u ", a->transport);
	if (is_ip)
		fputs(address_format(a).text, out);
	else
		print_bytes(out, a->bytes, a->length);
}

static void print_phase(FILE *out, const uint8_t *bytes, size_t length)
{
	struct reader r = reader_of(bytes, length);
	uint64_t high = reader_take(&r, 2);
	uint64_t ns = reader_take(&r, 8);

	fprintf(out, "0x%04" PRIx64 "'%016" PRIx64 ".%04" PRIx64, high, ns,
		reader_take(&r, 2));
}

static const char *stamping_name(uint64_t value)
{
	static const char *const names[] = {
		"SOFTWARE", "HARDWARE", "LEGACY_HW", "ONESTEP", "P2P1STEP",
	};

	return value < ARRAY_SIZE(names) ? names[value] : "unknown";
}

/* NULL if @notation has no word for @value. */
static const char *word_for(enum field_notation notation, uint64_t value)
{
	switch (notation) {
	case AS_ZERO_OR_ONE:
		return value ? "1" : "0";
	case AS_TRUE_OR_FALSE:
		return value ? "true" : "false";
	case AS_PORT_STATE:
		return port_state_name(value);
	case AS_STAMPING:
		return stamping_name(value);
	case AS_PTPSEC_STATE:
		return ptpsec_state_name(value);
	case AS_PTPSEC_MODE:
		return ptpsec_mode_name(value);
	case AS_VERDICT:
		return path_verdict_name(value);
	case AS_BOUND:
		return value == BOUND_UNKNOWN ? "unknown" : NULL;
	default:
		return NULL;
	}
}

static void print_number(FILE *out, const struct field *f, uint64_t value)
{
	const char *word = word_for(f->notation, value);
	int64_t signed_value = (int64_t)value;

	if (word)
		fputs(word, out);
	else if (f->notation == AS_HEX)
		fprintf(out, "0x%0*" PRIx64, 2 * f->width, value);
	else if (f->notation == AS_SHORT_HEX)
		fprintf(out, "0x%" PRIx64, value);
	else if (f->notation == AS_CLOCK_ID)
		fputs(clock_id_format(value).text, out);
	else if (f->notation == AS_FRACTIONAL_NS)
		fprintf(out, "%.1f", (double)signed_value / SCALED_PER_NS);
	else if (f->notation == AS_WHOLE_NS)
		fprintf(out, "%" PRId64, span_from_scaled(signed_value).ns);
	else if (f->notation == AS_RATE)
		fprintf(out, "%+.9f", (double)signed_value / RATE_OFFSET_SCALE);
	else if (f->encoding == WIRE_SIGNED)
		fprintf(out, "%" PRId64, signed_value);
	else
		fprintf(out, "%" PRIu64, value);
}

void field_print(FILE *out, const struct field *f,
		 const struct management_data *data)
{
	const void *member = field_member(f, data);
	const struct address *address = member;
	char text[MANAGEMENT_TEXT_SIZE];

	switch (f->encoding) {
	case WIRE_BYTES:
		if (f->notation == AS_PHASE)
			print_phase(out, member, f->width);
		else
			print_bytes(out, member, f->width);
		break;
	case WIRE_TEXT:
	case WIRE_PADDED_TEXT:
		snprintf(text, sizeof(text), "%s", (const char *)member);
		fputs(make_printable(text), out);
		break;
	case WIRE_PORT_ID:
		fputs(port_id_format(*(const struct port_id *)member).text,
		      out);
		break;
	case WIRE_ADDRESS:
		print_address(out, address);
		break;
	case WIRE_PHYSICAL_ADDRESS:
		print_bytes(out, address->bytes, address->length);
		break;
	default:
		print_number(out, f, field_number(f, data));
	}
}

/* No settable number is as wide as 8 bytes. */
static bool parse_number(const char *word, const struct field *f,
			 struct management_data *data, FILE *errors)
{
	long long count = 1LL << (8 * f->width);
	long long least = f->encoding == WIRE_SIGNED ? -count / 2 : 0;
	long long most = least + count - 1;
	bool hex = f->notation == AS_HEX;
	long long value;
	char *end;

	value = strtoll(word, &end, hex ? 16 : 10);
	/* Scripts write the largest unsigned value as -1. */
	if (value == -1 && f->width == sizeof(uint32_t) && !least)
		value = most;
	if (end != word && !*end && value >= least && value <= most) {
		field_set_number(f, data, value);
		return true;
	}
	if (hex)
		fprintf(errors, "%s must be hex from 0 to 0x%llx, not '%s'\n",
			f->label, most, word);
	else
		fprintf(errors, "%s must be from %lld to %lld, not '%s'\n",
			f->label, least, most, word);
	return false;
}

bool field_parse(const char *word, const struct field *f,
		 struct management_data *data, FILE *errors)
{
	size_t size = strlen(word) + 1;

	if (f->encoding != WIRE_TEXT)
		return parse_number(word, f, data, errors);
	if (size > f->member_size) {
		fprintf(errors, "%s is too long\n", f->label);
		return false;
	}
	memcpy(field_writable_member(f, data), word, size);
	return true;
}

bool bit_parse(const char *word, const struct field *f,
	       const struct field_bit *bit, struct management_data *data,
	       FILE *errors)
{
	const char *yes = f->notation == AS_EVENTS ? "on" : "1";
	const char *no = f->notation == AS_EVENTS ? "off" : "0";
	uint8_t *bytes = field_writable_member(f, data);

	if (strcasecmp(word, yes) == 0) {
		bytes[bit->number / 8] |= 1U << (bit->number % 8);
	} else if (strcasecmp(word, no) != 0) {
		fprintf(errors, "%s must be %s or %s, not '%s'\n", bit->label,
			no, yes, word);
		return false;
	}
	return true;
}

bool bit_is_set(const struct field *f, const struct field_bit *bit,
		const struct management_data *data)
{
	const uint8_t *bytes = field_member(f, data);

	return bytes[bit->number / 8] & (1U << (bit->number % 8));
}
