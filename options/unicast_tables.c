#include "options/unicast_tables.h"

#include <arpa/inet.h>
#include <stdlib.h>
#include <string.h>

#include "base/spelling.h"
#include "options/names.h"

#define MAX_TABLES 1024
#define FIRST_CAPACITY 4

/* Those of addresses have the numbers of their transports. */
enum table_key {
	KEY_TABLE_ID,
	KEY_UDP4 = TRANSPORT_UDP4,
	KEY_UDP6 = TRANSPORT_UDP6,
	KEY_L2 = TRANSPORT_L2,
	KEY_QUERY_INTERVAL,
	KEY_PEER_ADDRESS,
	KEY_COUNT
};

static const char *const keys[KEY_COUNT] = {
	[KEY_TABLE_ID] = "table_id",
	[KEY_UDP4] = "UDPv4",
	[KEY_UDP6] = "UDPv6",
	[KEY_L2] = "L2",
	[KEY_QUERY_INTERVAL] = "logQueryInterval",
	[KEY_PEER_ADDRESS] = "peer_address",
};

const char *transport_keyword(enum transport transport)
{
	return keys[transport];
}

static const struct table_section *find_table(const struct config *c,
					      int64_t id)
{
	for (const struct table_section *s = c->tables; s && id; s = s->next) {
		if (s->table.id == id)
			return s;
	}
	return NULL;
}

const struct unicast_table *config_unicast_table(const struct config *c,
						 int port)
{
	const struct table_section *section =
		find_table(c, config_int(c, port, OPT_UNICAST_MASTER_TABLE));

	return section ? &section->table : NULL;
}

struct table_section *unicast_tables_add(struct config *c, struct place place)
{
	struct table_section **last = &c->tables;
	int count = 0;

	for (; *last; last = &(*last)->next)
		count++;
	if (count == MAX_TABLES) {
		config_complain(c, LEVEL_ERROR, place,
				"more than %d unicast tables", MAX_TABLES);
		return NULL;
	}
	*last = calloc(1, sizeof(**last));
	if (!*last)
		config_complain(c, LEVEL_ERROR, place, "out of memory");
	return *last;
}

void unicast_tables_destroy(struct config *c)
{
	while (c->tables) {
		struct table_section *section = c->tables;

		c->tables = section->next;
		free(section->table.masters);
		free(section);
	}
}

/* Unlike an option's, a table's numbers are always decimal. */
static bool read_decimal(const struct config *c, enum table_key key,
			 const char *text, int least, int most,
			 struct place place, int *out)
{
	char *end;
	long long number = strtoll(text, &end, 10);
	bool malformed = end == text || *end;

	if (malformed || number < least || number > most)
		return refuse(c, place,
			      TYPED " is %s value for option %s at line %d: "
				    "expected %d to %d",
			      text,
			      malformed ? "a malformed" : "an out of range",
			      keys[key], place.line, least, most);
	*out = (int)number;
	return true;
}

static bool set_id(const struct config *c, struct unicast_table *table,
		   const char *text, struct place place)
{
	int id;

	if (table->id)
		return refuse(c, place,
			      "a second table_id: start each table with "
			      "[" UNICAST_SECTION "]");
	if (!read_decimal(c, KEY_TABLE_ID, text, 1, INT32_MAX, place, &id))
		return false;
	if (find_table(c, id))
		return refuse(c, place, "table_id %d is already taken", id);
	table->id = id;
	return true;
}

/*
 * linuxptp also takes the classic forms of IPv4: 10.1, or 010.0.0.1 in octal.
 */
static bool read_address(const struct config *c, enum transport transport,
			 const char *text, struct place place,
			 struct address *out)
{
	struct in_addr classic;

	if (address_parse(transport, text, out))
		return true;
	if (transport != TRANSPORT_UDP4 || !inet_aton(text, &classic))
		return false;
	*out = (struct address){ .transport = transport,
				 .length = sizeof(classic) };
	memcpy(out->bytes, &classic, sizeof(classic));
	caution(c, place, TYPED " is read as %s", text,
		address_format(out).text);
	return true;
}

static bool add_master(const struct config *c, struct table_section *section,
		       enum transport transport, const char *text,
		       struct place place)
{
	struct unicast_table *table = &section->table;
	struct address address;

	if (!read_address(c, transport, text, place, &address))
		return refuse(c, place,
			      "bad address '" TYPED
			      "': expected a numeric %s address",
			      text, keys[transport]);
	if (table->count == section->capacity) {
		size_t capacity = MAX(2 * section->capacity, FIRST_CAPACITY);
		struct address *masters =
			realloc(table->masters, capacity * sizeof(address));

		if (!masters)
			return refuse(c, place, "out of memory");
		table->masters = masters;
		section->capacity = capacity;
	}
	table->masters[table->count++] = address;
	return true;
}

/* Its transport is that of the port, which is not known yet. */
static bool set_peer(struct config *c, struct table_section *section,
		     const char *text, struct place place)
{
	struct address ipv4;

	section->peer_place = place;
	if (read_address(c, TRANSPORT_UDP4, text, place, &ipv4))
		section->table.peer_address =
			config_keep(c, address_format(&ipv4).text);
	else
		section->table.peer_address = config_keep(c, text);
	return section->table.peer_address;
}

static bool refuse_key(const struct config *c, const char *name,
		       struct place place)
{
	struct spelling spelling = { .typed = name };
	struct option_alias option;

	for (int key = 0; key < KEY_COUNT; key++)
		spelling_offer(&spelling, keys[key]);
	return refuse(c, place,
		      "unknown option " TYPED " at line %d in " UNICAST_SECTION
		      " section%s",
		      name, place.line,
		      option_find(name, &option)
			      ? ": it belongs in [global]"
			      : spelling_hint(&spelling).text);
}

bool unicast_tables_set(struct config *c, struct table_section *section,
			const char *name, const char *value, struct place place)
{
	int key = 0;

	while (key < KEY_COUNT && strcasecmp(name, keys[key]) != 0)
		key++;
	if (key == KEY_COUNT)
		return refuse_key(c, name, place);
	if (key == KEY_TABLE_ID)
		return set_id(c, &section->table, value, place);
	if (!section->table.id)
		return refuse(c, place,
			      "missing table_id: it must come before %s",
			      keys[key]);
	if (key == KEY_QUERY_INTERVAL)
		return read_decimal(c, key, value, INT8_MIN, INT8_MAX, place,
				    &section->table.log_query_interval);
	if (key == KEY_PEER_ADDRESS)
		return set_peer(c, section, value, place);
	return add_master(c, section, key, value, place);
}

bool unicast_tables_check(const struct config *c, int port)
{
	enum transport transport = config_int(c, port, OPT_NETWORK_TRANSPORT);
	const struct setting *id =
		setting_of(c, port, OPT_UNICAST_MASTER_TABLE);
	const struct table_section *section = find_table(c, id->value.integer);
	const struct unicast_table *table;
	struct address peer;

	if (!id->value.integer)
		return true;
	if (!section)
		return refuse(c, id->place,
			      "%s: no [" UNICAST_SECTION "] has table_id %d",
			      config_port_name(c, port),
			      (int)id->value.integer);
	table = &section->table;
	if (table->peer_address &&
	    !address_parse(transport, table->peer_address, &peer))
		return refuse(c, section->peer_place,
			      "%s: peer_address '" TYPED
			      "' is not a numeric %s address",
			      config_port_name(c, port), table->peer_address,
			      keys[transport]);
	for (size_t i = 0; i < table->count; i++) {
		if (table->masters[i].transport == transport)
			continue;
		caution(c, id->place,
			"%s: unicast master transport mismatch: %s is not %s",
			config_port_name(c, port),
			address_format(&table->masters[i]).text,
			keys[transport]);
		break;
	}
	return true;
}
