#include "base/identity.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

int port_id_compare(struct port_id a, struct port_id b)
{
	if (a.clock != b.clock)
		return a.clock < b.clock ? -1 : 1;
	return a.number - b.number;
}

clock_id clock_id_from_mac(const uint8_t mac[MAC_LENGTH])
{
	struct reader r = reader_of(mac, MAC_LENGTH);
	uint64_t vendor = reader_take(&r, 3);

	return vendor << 40 | UINT64_C(0xfffe) << 24 | reader_take(&r, 3);
}

struct identity_text clock_id_format(clock_id id)
{
	struct identity_text out;

	snprintf(out.text, sizeof(out.text), "%06x.%04x.%06x",
		 (unsigned int)(id >> 40), (unsigned int)(id >> 24) & 0xffff,
		 (unsigned int)id & 0xffffff);
	return out;
}

struct identity_text port_id_format(struct port_id id)
{
	struct identity_text out = clock_id_format(id.clock);
	size_t used = strlen(out.text);

	snprintf(out.text + used, sizeof(out.text) - used, "-%u", id.number);
	return out;
}

/* Returns what follows the clockIdentity, or NULL. */
static const char *scan_clock_id(const char *text, clock_id *out)
{
	*out = 0;
	for (const char *form = "xxxxxx.xxxx.xxxxxx"; *form; form++, text++) {
		const char digit[] = { *text, '\0' };

		if (*form == '.' ? *text != '.'
				 : !isxdigit((unsigned char)*text))
			return NULL;
		if (*form != '.')
			*out = *out << 4 | strtoul(digit, NULL, 16);
	}
	return text;
}

bool clock_id_parse(const char *text, clock_id *out)
{
	clock_id id;

	text = scan_clock_id(text, &id);
	if (!text || *text)
		return false;
	*out = id;
	return true;
}

bool port_id_parse(const char *text, struct port_id *out)
{
	unsigned long number;
	clock_id id;
	char *end;

	text = scan_clock_id(text, &id);
	if (!text || text[0] != '-' || !isdigit((unsigned char)text[1]))
		return false;
	number = strtoul(text + 1, &end, 10);
	if (*end || number > UINT16_MAX)
		return false;
	*out = (struct port_id){ id, (uint16_t)number };
	return true;
}
