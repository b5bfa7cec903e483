#include "ptp/announce.h"

#include "ptp/auth.h"
#include "ptp/tlv.h"

#define ANNOUNCE_LENGTH 64

void announce_describe(const struct instance *instance, struct msg *m)
{
	const struct parent_ds *parent = &instance->parent;

	m->announce = (struct announce_body){
		.utc_offset = instance->time.utc_offset,
		.priority1 = parent->priority1,
		.quality = parent->quality,
		.priority2 = parent->priority2,
		.grandmaster = parent->grandmaster,
		.steps_removed = instance->current.steps_removed,
		.time_source = instance->time.source,
	};
	m->time_flags = instance->time.flags;
	if (instance->sync_uncertain == UNCERTAIN_ALWAYS)
		m->time_flags |= TIME_SYNC_UNCERTAIN;
	else if (instance->sync_uncertain == UNCERTAIN_NEVER)
		m->time_flags &= ~TIME_SYNC_UNCERTAIN;
}

static void put_path_trace(struct writer *w, const struct instance *instance)
{
	size_t tlv = tlv_begin(w, TLV_PATH_TRACE);

	for (size_t i = 0; i < instance->parent.path_length; i++)
		writer_put(w, sizeof(clock_id), instance->parent.path[i]);
	writer_put(w, sizeof(clock_id), instance->own.identity);
	tlv_end(w, tlv);
}

static void put_power_profile(struct writer *w, const struct power_profile *p)
{
	bool is_2011 = p->version == POWER_PROFILE_2011;
	size_t tlv = tlv_begin_extension(w, is_2011 ? EXTENSION_POWER_2011
						    : EXTENSION_POWER_2017);

	writer_put(w, 2, p->grandmaster_id);
	writer_put(w, 4, is_2011 ? p->grandmaster_inaccuracy : 0);
	writer_put(w, 4, is_2011 ? p->network_inaccuracy : p->total_inaccuracy);
	writer_zeros(w, 2);
	tlv_end(w, tlv);
}

static void put_alternate_time(struct writer *w, int key,
			       const struct alternate_time *time)
{
	size_t tlv = tlv_begin(w, TLV_ALTERNATE_TIME_OFFSET);

	writer_put(w, 1, key);
	writer_put(w, 4, time->offset);
	writer_put(w, 4, time->jump_seconds);
	writer_put(w, 6, time->next_jump);
	writer_put(w, 1, strlen(time->name));
	writer_copy(w, time->name, strlen(time->name));
	tlv_end(w, tlv);
}

void announce_send(struct channel *ch, uint16_t sequence, int log_interval,
		   const struct address *to)
{
	const struct instance *instance = ch->instance;
	struct msg m = channel_message(ch, MSG_ANNOUNCE, sequence);
	uint8_t tlvs[MSG_MAX_LENGTH - ANNOUNCE_LENGTH - AUTH_MAX_TLV_LENGTH];
	struct writer w = writer_of(tlvs, sizeof(tlvs));

	if (channel_option(ch, OPT_PATH_TRACE_ENABLED))
		put_path_trace(&w, instance);
	if (ch->ds->power_profile.version != POWER_PROFILE_NONE)
		put_power_profile(&w, &ch->ds->power_profile);
	for (int key = 0; key < ALTERNATE_TIME_KEYS; key++) {
		if (instance->alternate_times[key].enabled)
			put_alternate_time(&w, key,
					   &instance->alternate_times[key]);
	}

	announce_describe(instance, &m);
	m.log_interval = log_interval;
	m.tlvs = tlvs;
	/* A path too long to fit must not silence the master. */
	m.tlvs_length = w.overrun ? 0 : w.length;
	channel_send(ch, &m, to, NULL);
}
