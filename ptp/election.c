#include "ptp/election.h"

static int64_t option(const struct instance *instance, enum option_id id)
{
	return config_int(instance->config, GLOBAL, id);
}

void election_configure(struct instance *instance)
{
	enum time_stamping stamping = option(instance, OPT_TIME_STAMPING);
	bool holds_utc =
		stamping == STAMPING_SOFTWARE || stamping == STAMPING_LEGACY;
	struct default_ds *own = &instance->own;

	*own = (struct default_ds){
		.two_step = option(instance, OPT_TWO_STEP_FLAG),
		.slave_only = option(instance, OPT_CLIENT_ONLY),
		.priority1 = option(instance, OPT_PRIORITY1),
		.priority2 = option(instance, OPT_PRIORITY2),
		.quality = { option(instance, OPT_CLOCK_CLASS),
			     option(instance, OPT_CLOCK_ACCURACY),
			     option(instance, OPT_OFFSET_SCALED_LOG_VARIANCE) },
		.domain = option(instance, OPT_DOMAIN_NUMBER),
	};
	clock_id_parse(
		config_string(instance->config, GLOBAL, OPT_CLOCK_IDENTITY),
		&own->identity);
	if (!own->identity)
		own->identity =
			clock_id_from_mac(instance->ports[0].interface.mac);

	instance->own_time = (struct time_properties){
		.utc_offset = MIN(option(instance, OPT_UTC_OFFSET), INT16_MAX),
		.flags = holds_utc ? 0 : TIME_PTP_TIMESCALE,
		.source = option(instance, OPT_TIME_SOURCE),
	};
	instance->sync_uncertain = UNCERTAIN_NEVER;
	instance->rate_ratio = 1.0;
	election_load_own(instance);
}

const struct candidate *election_best(const struct instance *instance,
				      struct port *const *ports,
				      struct port **port)
{
	const struct candidate *best = NULL;

	*port = NULL;
	for (int i = 0; i < instance->port_count; i++) {
		const struct candidate *offer = port_best(ports[i]);

		if (bmc_compare(option(instance, OPT_DATASET_COMPARISON), offer,
				best) > 0) {
			best = offer;
			*port = ports[i];
		}
	}
	return best;
}

enum port_event election_recommend(const struct instance *instance,
				   struct port *port,
				   const struct candidate *best)
{
	const struct default_ds *own = &instance->own;
	const struct channel *ch = port_channel(port);
	const struct candidate offer = {
		.announce = { .priority1 = own->priority1,
			      .quality = own->quality,
			      .priority2 = own->priority2,
			      .grandmaster = own->identity },
		.local_priority =
			option(instance, OPT_G8275_DEFAULT_DS_LOCAL_PRIORITY),
		.sender.clock = own->identity,
		.receiver.clock = own->identity,
	};

	if (ch->ds->redundant ||
	    (!port_best(port) && channel_option(ch, OPT_BMCA) == BMCA_NOOP))
		return EVENT_NONE;
	return bmc_recommend(option(instance, OPT_DATASET_COMPARISON), &offer,
			     best, port_best(port), ch->ds->state);
}

void election_load_own(struct instance *instance)
{
	const struct default_ds *own = &instance->own;

	instance->parent = (struct parent_ds){
		.port.clock = own->identity,
		.grandmaster = own->identity,
		.priority1 = own->priority1,
		.priority2 = own->priority2,
		.quality = own->quality,
	};
	instance->current = (struct current_ds){ 0 };
	instance->time = instance->own_time;
}

void election_load_master(struct instance *instance, const struct port *port)
{
	const struct candidate *master = port_best(port);
	const struct announce_body *announce = &master->announce;
	struct parent_ds *parent = &instance->parent;

	parent->port = master->sender;
	parent->grandmaster = announce->grandmaster;
	parent->priority1 = announce->priority1;
	parent->priority2 = announce->priority2;
	parent->quality = announce->quality;
	parent->address = master->address;
	parent->path_length = port_best_path(port, parent->path);
	instance->current.steps_removed = announce->steps_removed + 1;
	instance->time = (struct time_properties){ announce->utc_offset,
						   master->time_flags,
						   announce->time_source };
}
