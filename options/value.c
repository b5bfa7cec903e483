#include "options/value.h"

#include <errno.h>
#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/identity.h"
#include "base/text.h"

/* A text field on the wire has one byte for its length. */
#define LONGEST_DESCRIPTION 255
#define LONGEST_STRING 4095
#define LONGEST_OUI sizeof("00:00:00")

static bool parse_keyword(const struct keyword *keywords, const char *text,
			  union value *out)
{
	for (const struct keyword *k = keywords; k && k->word; k++) {
		if (strcasecmp(k->word, text) == 0) {
			out->integer = k->value;
			return true;
		}
	}
	return false;
}

static enum value_verdict parse_number(const struct option_spec *option,
				       const char *text, union value *out)
{
	double number;
	char *end;

	errno = 0;
	if (option->type == TYPE_REAL) {
		out->real = strtod(text, &end);
		number = out->real;
	} else {
		out->integer = strtoll(text, &end, 0);
		number = (double)out->integer;
	}
	if (end == text || *end || isnan(number))
		return VALUE_MALFORMED;
	if (errno || number < option->least || number > option->most)
		return VALUE_OUT_OF_RANGE;
	return VALUE_GOOD;
}

static bool is_address(enum transport transport, const char *text)
{
	struct address address;

	return address_parse(transport, text, &address);
}

/* An OUI is the first half of a MAC address. */
static bool is_oui(const char *text)
{
	char mac[2 * LONGEST_OUI];

	if (strlen(text) >= LONGEST_OUI)
		return false;
	snprintf(mac, sizeof(mac), "%s:0:0:0", text);
	return is_address(TRANSPORT_L2, mac);
}

static int count_semicolons(const char *text)
{
	int count = 0;

	for (; *text; text++)
		count += *text == ';';
	return count;
}

static bool has_form(enum option_type type, const char *text)
{
	clock_id identity;

	switch (type) {
	case TYPE_NAME:
		return !strpbrk(text, " \t\r\n#;=");
	case TYPE_IPV4:
		return is_address(TRANSPORT_UDP4, text);
	case TYPE_IPV6:
		return is_address(TRANSPORT_UDP6, text);
	case TYPE_MAC:
		return is_address(TRANSPORT_L2, text);
	case TYPE_ANY_ADDRESS:
		return !*text || is_address(TRANSPORT_UDP4, text) ||
		       is_address(TRANSPORT_UDP6, text) ||
		       is_address(TRANSPORT_L2, text);
	case TYPE_CLOCK_IDENTITY:
		return clock_id_parse(text, &identity);
	case TYPE_OUI:
		return is_oui(text);
	default:
		return !strpbrk(text, "\r\n") && (type != TYPE_THREE_FIELDS ||
						  count_semicolons(text) == 2);
	}
}

static bool fits(const struct option_spec *option, const char *text)
{
	switch (option->type) {
	case TYPE_SOCKET_PATH:
		return strlen(text) < LOCAL_PATH_SIZE;
	case TYPE_DESCRIPTION:
	case TYPE_THREE_FIELDS:
		return strlen(text) <= LONGEST_DESCRIPTION &&
		       text_symbol_count(text) <= (size_t)option->most;
	default:
		return strlen(text) <= LONGEST_STRING;
	}
}

enum value_verdict value_parse(const struct option_spec *option,
			       const char *text, union value *out)
{
	out->integer = 0;
	if (parse_keyword(option->keywords, text, out))
		return VALUE_GOOD;
	if (option->type == TYPE_KEYWORD)
		return VALUE_BAD_KEYWORD;
	if (!option_is_string(option))
		return parse_number(option, text, out);
	out->string = text;
	if (!has_form(option->type, text))
		return VALUE_MALFORMED;
	return fits(option, text) ? VALUE_GOOD : VALUE_OUT_OF_RANGE;
}

union value value_initial(const struct option_spec *option)
{
	union value value;

	value_parse(option, option->initial, &value);
	return value;
}

bool value_equal(const struct option_spec *option, union value a, union value b)
{
	if (option_is_string(option))
		return strcmp(a.string, b.string) == 0;
	if (option->type == TYPE_REAL)
		return a.real == b.real;
	return a.integer == b.integer;
}

/* In the base that the default is written in. */
static struct value_text format_integer(const struct option_spec *option,
					int64_t integer)
{
	const char *initial = option->initial;
	struct value_text out;

	if (initial[0] == '0' && initial[1] == 'x')
		snprintf(out.text, sizeof(out.text), "0x%02" PRIx64, integer);
	else if (initial[0] == '0' && initial[1])
		snprintf(out.text, sizeof(out.text), "%#" PRIo64, integer);
	else
		snprintf(out.text, sizeof(out.text), "%" PRId64, integer);
	return out;
}

/* With no more digits than it takes to read the same number back. */
static struct value_text format_real(double real)
{
	struct value_text out;

	for (int digits = DBL_DIG; digits <= DBL_DECIMAL_DIG; digits++) {
		snprintf(out.text, sizeof(out.text), "%.*g", digits, real);
		if (strtod(out.text, NULL) == real)
			break;
	}
	return out;
}

const char *value_format(const struct option_spec *option, union value value,
			 struct value_text *buffer)
{
	if (option_is_string(option))
		return value.string;
	for (const struct keyword *k = option->keywords; k && k->word; k++) {
		if (k->value == value.integer)
			return k->word;
	}
	*buffer = option->type == TYPE_REAL
			  ? format_real(value.real)
			  : format_integer(option, value.integer);
	return buffer->text;
}

static void append(struct value_text *out, const char *text)
{
	size_t used = strlen(out->text);
	size_t length = strnlen(text, sizeof(out->text) - used - 1);

	memcpy(out->text + used, text, length);
	out->text[used + length] = '\0';
}

static void expect_integer(const struct option_spec *option,
			   struct value_text *out)
{
	append(out, format_integer(option, (int64_t)option->least).text);
	append(out, option->most - option->least == 1 ? " or " : " to ");
	append(out, format_integer(option, (int64_t)option->most).text);
}

static void expect_real(const struct option_spec *option,
			struct value_text *out)
{
	append(out, "a real number");
	if (option->least >= 0)
		append(out, option->least > 0 ? " above 0" : " from 0");
	if (option->most < DBL_MAX) {
		append(out, " up to ");
		append(out, format_real(option->most).text);
	}
}

static void expect_string(const struct option_spec *option,
			  struct value_text *out)
{
	static const char *const forms[] = {
		[TYPE_NAME] = "a name",
		[TYPE_IPV4] = "a numeric IPv4 address",
		[TYPE_IPV6] = "a numeric IPv6 address",
		[TYPE_MAC] = "a MAC address with colons",
		[TYPE_ANY_ADDRESS] = "a numeric IPv4, IPv6 or MAC address",
		[TYPE_CLOCK_IDENTITY] = "hex digits as in 001b21.fffe.0a0b0c",
		[TYPE_OUI] = "hex digits as in 00:1b:21",
		[TYPE_PATH] = "a path of up to 4095 bytes",
		[TYPE_SOCKET_PATH] = "a path of up to 107 bytes",
		[TYPE_TEXT] = "text of up to 4095 bytes",
		[TYPE_DESCRIPTION] = "text",
		[TYPE_THREE_FIELDS] = "text with two semicolons",
	};

	if (option->most > 0)
		snprintf(out->text, sizeof(out->text),
			 "%s, up to %.0f characters and %d bytes",
			 forms[option->type], option->most,
			 LONGEST_DESCRIPTION);
	else
		append(out, forms[option->type]);
}

struct value_text value_expectation(const struct option_spec *option)
{
	struct value_text out = { "" };

	if (option->type == TYPE_INTEGER)
		expect_integer(option, &out);
	if (option->type == TYPE_REAL)
		expect_real(option, &out);
	if (option_is_string(option))
		expect_string(option, &out);
	for (const struct keyword *k = option->keywords; k && k->word; k++) {
		if (*out.text)
			append(&out, k[1].word ? ", " : " or ");
		append(&out, k->word);
	}
	return out;
}
