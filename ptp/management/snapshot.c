#include "ptp/management/snapshot.h"

#include <stdlib.h>

/* Parent statistics are not computed. */
#define VARIANCE_UNKNOWN UINT16_MAX
#define PHASE_CHANGE_UNKNOWN INT32_MAX

#define PROFILE_DEFAULT_E2E UINT64_C(0x001b19000100)
#define PROFILE_DEFAULT_P2P UINT64_C(0x001b19000200)
#define PROFILE_G8275_1 UINT64_C(0x0019a7010203)
#define PROFILE_G8275_2 UINT64_C(0x0019a7020102)

/* @out is zeroed. */
static void copy_text(char *out, size_t size, const char *text)
{
	memcpy(out, text, strnlen(text, size - 1));
}

static void copy_option(char *out, const struct config *config,
			enum option_id option)
{
	copy_text(out, MANAGEMENT_TEXT_SIZE,
		  config_string(config, GLOBAL, option));
}

static void snapshot_parent(const struct instance *instance,
			    struct management_data *out)
{
	const struct parent_ds *parent = &instance->parent;

	out->parent.port = parent->port;
	out->parent.observed_variance = VARIANCE_UNKNOWN;
	out->parent.observed_phase_change = PHASE_CHANGE_UNKNOWN;
	out->parent.priority1 = parent->priority1;
	out->parent.priority2 = parent->priority2;
	out->parent.quality = parent->quality;
	out->parent.grandmaster = parent->grandmaster;
	out->parent.is_foreign = parent->grandmaster != instance->own.identity;
}

void snapshot_clock(const struct instance *instance,
		    struct management_data *out)
{
	const struct default_ds *own = &instance->own;

	*out = (struct management_data){
		.own = *own,
		.own_flags = (own->two_step ? DEFAULT_DS_TWO_STEP : 0) |
			     (own->slave_only ? DEFAULT_DS_SLAVE_ONLY : 0),
		.port_count = instance->port_count,
		.own_time = instance->own_time,
		.sync_uncertain = instance->sync_uncertain,
		.current = instance->current,
		.scaled_offset = span_to_scaled(instance->current.offset),
		.scaled_path_delay =
			span_to_scaled(instance->current.mean_path_delay),
		.last_ingress = instance->last_ingress,
		.follow_up_info = instance->follow_up_info,
		.time = instance->time,
		.traceability = instance->time.flags &
				(TIME_TRACEABLE | TIME_FREQUENCY_TRACEABLE),
		.timescale = instance->time.flags & TIME_PTP_TIMESCALE,
	};
	copy_option(out->user_description, instance->config,
		    OPT_USER_DESCRIPTION);
	snapshot_parent(instance, out);
}

void snapshot_alternate_time(const struct instance *instance, uint8_t key,
			     struct management_data *out)
{
	const struct alternate_time *time = &instance->alternate_times[key];

	out->alternate.key = key;
	out->alternate.flags = time->enabled;
	out->alternate.offset = time->offset;
	out->alternate.jump_seconds = time->jump_seconds;
	out->alternate.next_jump = time->next_jump;
	memcpy(out->alternate.name, time->name, sizeof(time->name));
}

static uint16_t clock_type_bit(enum clock_type type)
{
	static const uint16_t bits[] = {
		[CLOCK_OC] = 0x8000,
		[CLOCK_BC] = 0x4000,
		[CLOCK_P2P_TC] = 0x2000,
		[CLOCK_E2E_TC] = 0x1000,
	};

	return bits[type];
}

static uint64_t profile_of(const struct instance *instance, int port,
			   enum transport transport)
{
	if (instance->ports[port].delay_mechanism == DELAY_P2P)
		return PROFILE_DEFAULT_P2P;
	if (config_int(instance->config, GLOBAL, OPT_DATASET_COMPARISON) !=
	    COMPARE_G8275)
		return PROFILE_DEFAULT_E2E;
	return transport == TRANSPORT_L2 ? PROFILE_G8275_1 : PROFILE_G8275_2;
}

/* The configuration has checked that @text is like "00:1b:19". */
static void parse_manufacturer(const char *text, uint8_t *out, size_t count)
{
	for (size_t i = 0; i < count && *text; i++) {
		char *end;

		out[i] = strtoul(text, &end, 16);
		text = *end ? end + 1 : end;
	}
}

static void describe(const struct instance *instance, int port,
		     struct clock_description *out)
{
	const struct interface *interface = &instance->ports[port].interface;
	const struct config *config = instance->config;
	enum transport transport =
		config_int(config, port, OPT_NETWORK_TRANSPORT);
	struct writer profile = writer_of(out->profile, sizeof(out->profile));

	out->type = clock_type_bit(instance->type);
	copy_text(out->physical_layer, MANAGEMENT_TEXT_SIZE, "IEEE 802.3");
	out->physical_address.length = MAC_LENGTH;
	memcpy(out->physical_address.bytes, interface->mac, MAC_LENGTH);
	out->protocol_address = interface->address;
	out->protocol_address.transport = transport;
	parse_manufacturer(
		config_string(config, GLOBAL, OPT_MANUFACTURER_IDENTITY),
		out->manufacturer, sizeof(out->manufacturer));
	copy_option(out->product, config, OPT_PRODUCT_DESCRIPTION);
	copy_option(out->revision, config, OPT_REVISION_DATA);
	writer_put(&profile, sizeof(out->profile),
		   profile_of(instance, port, transport));
}

void snapshot_port(const struct instance *instance, int port,
		   struct management_data *out)
{
	const struct config *config = instance->config;
	const struct port_ds *ds = &instance->ports[port];
	int64_t rate =
		span_round((ds->neighbor_rate_ratio - 1) * RATE_OFFSET_SCALE)
			.ns;

	out->port = *ds;
	if (ds->state == PORT_GRAND_MASTER)
		out->port.state = PORT_MASTER;
	out->version = PTP_VERSION;
	out->stamping = config_int(config, GLOBAL, OPT_TIME_STAMPING);
	out->scaled_peer_delay = span_to_scaled(ds->peer_delay);
	out->neighbor_rate_offset = CLAMP(rate, INT32_MIN, INT32_MAX);
	copy_text(out->port_name, sizeof(out->port_name),
		  config_port_name(config, port));
	out->delay_asymmetry =
		span_ns(config_int(config, port, OPT_DELAY_ASYMMETRY));
	describe(instance, port, &out->description);
}
