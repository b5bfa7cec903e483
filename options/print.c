/* The settings in force, written out as a configuration file. */
#include <stdarg.h>
#include <stdio.h>

#include "options/store.h"
#include "options/unicast_tables.h"

/* Room for the longest string that an option takes. */
#define LONGEST_LINE 4200

struct printer {
	const struct config *config;
	void (*print)(void *context, const char *line);
	void *context;
};

PRINTF_LIKE(2, 3)
static void print_line(const struct printer *p, const char *format, ...)
{
	char line[LONGEST_LINE];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(line, sizeof(line), format, arguments);
	va_end(arguments);
	p->print(p->context, line);
}

static void print_heading(const struct printer *p, const char *name)
{
	p->print(p->context, "");
	print_line(p, "[%s]", name);
}

static void print_value(const struct printer *p, int port, enum option_id id)
{
	const struct option_spec *option = &option_table[id];
	struct value_text buffer;
	const char *text = value_format(
		option, setting_of(p->config, port, id)->value, &buffer);

	if (*text)
		print_line(p, "%s %s", option->name, text);
	else
		print_line(p, "# %s is not set", option->name);
}

/* Whether it says more than the default, or for a port than [global], does. */
static bool stands_out(const struct config *c, int port, enum option_id id)
{
	const struct option_spec *option = &option_table[id];
	const struct setting *setting = setting_of(c, port, id);

	if (port != GLOBAL)
		return setting->origin == FROM_PORT_SECTION ||
		       !value_equal(option, setting->value,
				    setting_of(c, GLOBAL, id)->value);
	if (option->program)
		return setting->origin != FROM_DEFAULT;
	return !value_equal(option, setting->value, value_initial(option));
}

static void print_what_stands_out(const struct printer *p, int port)
{
	for (int id = 0; id < OPTION_COUNT; id++) {
		const struct option_spec *option = &option_table[id];

		if (!stands_out(p->config, port, id))
			continue;
		if (option->program)
			print_line(p, "# %s is for another program: %s",
				   option->name, option->program);
		else
			print_line(p, "# %s", option->summary);
		print_value(p, port, id);
	}
}

static void print_defaults(const struct printer *p)
{
	p->print(p->context, "");
	print_line(p, "# The rest of [global] is as by default.");
	for (int id = 0; id < OPTION_COUNT; id++) {
		if (!option_table[id].program &&
		    !stands_out(p->config, GLOBAL, id))
			print_value(p, GLOBAL, id);
	}
}

static void print_table(const struct printer *p,
			const struct unicast_table *table)
{
	print_heading(p, UNICAST_SECTION);
	print_line(p, "table_id %d", table->id);
	print_line(p, "logQueryInterval %d", table->log_query_interval);
	if (table->peer_address)
		print_line(p, "peer_address %s", table->peer_address);
	for (size_t i = 0; i < table->count; i++)
		print_line(p, "%s %s",
			   transport_keyword(table->masters[i].transport),
			   address_format(&table->masters[i]).text);
}

void config_print(const struct config *c,
		  void (*print)(void *context, const char *line), void *context)
{
	const struct printer p = { c, print, context };

	print_line(&p, "[global]");
	print_what_stands_out(&p, GLOBAL);
	print_defaults(&p);
	for (const struct table_section *s = c->tables; s; s = s->next) {
		if (s->table.id)
			print_table(&p, &s->table);
	}
	for (int port = 0; port < c->port_count; port++) {
		print_heading(&p, config_port_name(c, port));
		print_what_stands_out(&p, port);
	}
}
