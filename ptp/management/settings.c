/* What each SET changes. */
#include "base/text.h"
#include "ptp/management/catalog.h"
#include "ptp/management/snapshot.h"

#define ALTERNATE_TIME_NAME_SYMBOLS 10

static bool enable_alternate_times(struct instance *instance, uint8_t key,
				   bool enabled)
{
	if (key >= ALTERNATE_TIME_KEYS && key != ALL_ALTERNATE_TIMES)
		return false;
	for (uint8_t i = 0; i < ALTERNATE_TIME_KEYS; i++) {
		if (key == i || key == ALL_ALTERNATE_TIMES)
			instance->alternate_times[i].enabled = enabled;
	}
	return true;
}

static bool name_alternate_time(struct alternate_time *time, const char *name)
{
	size_t length = strlen(name);

	if (length >= sizeof(time->name) ||
	    text_symbol_count(name) > ALTERNATE_TIME_NAME_SYMBOLS)
		return false;
	memcpy(time->name, name, length + 1);
	return true;
}

static bool set_alternate_time(struct instance *instance, uint16_t number,
			       const struct management_data *data)
{
	struct alternate_time *time;

	if (data->alternate.key >= ALTERNATE_TIME_KEYS)
		return false;
	time = &instance->alternate_times[data->alternate.key];
	if (number == MID_ALTERNATE_TIME_OFFSET_NAME)
		return name_alternate_time(time, data->alternate.name);
	time->offset = data->alternate.offset;
	time->jump_seconds = data->alternate.jump_seconds;
	time->next_jump = data->alternate.next_jump;
	return true;
}

static bool set_uncertainty(struct instance *instance,
			    enum sync_uncertain value)
{
	if (value != UNCERTAIN_AS_UPSTREAM && value != UNCERTAIN_ALWAYS &&
	    value != UNCERTAIN_NEVER)
		return false;
	instance->sync_uncertain = value;
	return true;
}

bool settings_apply(struct instance *instance, int port, uint16_t number,
		    const struct management_data *data)
{
	switch (number) {
	case MID_PRIORITY1:
		instance->own.priority1 = data->own.priority1;
		return true;
	case MID_PRIORITY2:
		instance->own.priority2 = data->own.priority2;
		return true;
	case MID_GRANDMASTER_SETTINGS_NP:
		instance->own.quality = data->own.quality;
		instance->own_time = data->own_time;
		return true;
	case MID_SYNCHRONIZATION_UNCERTAIN_NP:
		return set_uncertainty(instance, data->sync_uncertain);
	case MID_ALTERNATE_TIME_OFFSET_ENABLE:
		return enable_alternate_times(instance, data->alternate.key,
					      data->alternate.flags & 1);
	case MID_ALTERNATE_TIME_OFFSET_NAME:
	case MID_ALTERNATE_TIME_OFFSET_PROPERTIES:
		return set_alternate_time(instance, number, data);
	case MID_PORT_DATA_SET_NP:
		instance->ports[port].neighbor_delay_threshold =
			data->port.neighbor_delay_threshold;
		return true;
	case MID_POWER_PROFILE_SETTINGS_NP:
		if (data->port.power_profile.version > POWER_PROFILE_2017)
			return false;
		instance->ports[port].power_profile = data->port.power_profile;
		return true;
	default:
		return false;
	}
}
