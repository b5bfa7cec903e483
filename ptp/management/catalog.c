#include "ptp/management/catalog.h"

#include "ptp/management/fields.h"

static const struct management_id *const tables[] = {
	clock_management_ids,
	port_management_ids,
	ptpsec_management_ids,
};

const struct management_id *management_id_find(uint16_t number)
{
	for (size_t i = 0; i < ARRAY_SIZE(tables); i++) {
		for (const struct management_id *id = tables[i]; id->name;
		     id++) {
			if (id->number == number)
				return id;
		}
	}
	return NULL;
}

const struct management_id *management_id_at(size_t index)
{
	for (size_t i = 0; i < ARRAY_SIZE(tables); i++) {
		for (const struct management_id *id = tables[i]; id->name;
		     id++) {
			if (index-- == 0)
				return id;
		}
	}
	return NULL;
}
