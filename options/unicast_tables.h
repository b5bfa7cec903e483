/* The [unicast_master_table] sections. */
#ifndef OPTIONS_UNICAST_TABLES_H
#define OPTIONS_UNICAST_TABLES_H

#include "options/store.h"

#define UNICAST_SECTION "unicast_master_table"

/* An empty table after the others. NULL after logging why not. */
struct table_section *unicast_tables_add(struct config *c, struct place place);

/* Takes one line of @section. False after logging the cause. */
bool unicast_tables_set(struct config *c, struct table_section *section,
			const char *name, const char *value,
			struct place place);

/* Whether the table that @port names, if any, exists and suits it. */
bool unicast_tables_check(const struct config *c, int port);

void unicast_tables_destroy(struct config *c);

/* As `network_transport` and the tables spell it. */
const char *transport_keyword(enum transport transport);

#endif
