/*
 * Everything that a management message can carry, as host values. Each ID's
 * layout in catalog.c names the members that it uses.
 */
#ifndef PTP_MANAGEMENT_DATA_H
#define PTP_MANAGEMENT_DATA_H

#include "ptp/instance.h"
#include "ptpsec.h"

#define MANAGEMENT_TEXT_SIZE 256
#define EVENT_MASK_LENGTH 64

/* The duration of a subscription that never expires. */
#define SUBSCRIBE_FOR_EVER UINT16_MAX

/* The key with which ALTERNATE_TIME_OFFSET_ENABLE sets them all. */
#define ALL_ALTERNATE_TIMES 0xff

enum default_ds_flag {
	DEFAULT_DS_TWO_STEP = 0x01,
	DEFAULT_DS_SLAVE_ONLY = 0x02,
};

struct clock_description {
	uint16_t type;
	char physical_layer[MANAGEMENT_TEXT_SIZE];
	struct address physical_address;
	struct address protocol_address;
	uint8_t manufacturer[3];
	char product[MANAGEMENT_TEXT_SIZE];
	char revision[MANAGEMENT_TEXT_SIZE];
	uint8_t profile[6];
};

struct subscription {
	uint16_t seconds;
	uint8_t events[EVENT_MASK_LENGTH];
};

struct management_data {
	struct default_ds own;
	uint8_t own_flags; /* enum default_ds_flag */
	uint16_t port_count;
	char user_description[MANAGEMENT_TEXT_SIZE];
	struct time_properties own_time;
	enum sync_uncertain sync_uncertain;

	struct current_ds current;
	int64_t scaled_offset; /* 2^-16 ns, as all that are called scaled. */
	int64_t scaled_path_delay;
	struct instant last_ingress;
	struct follow_up_info follow_up_info;

	struct {
		struct port_id port;
		uint8_t has_statistics;
		uint16_t observed_variance;
		int32_t observed_phase_change;
		uint8_t priority1;
		uint8_t priority2;
		struct clock_quality quality;
		clock_id grandmaster;
		int32_t is_foreign;
	} parent;

	struct time_properties time;
	uint8_t traceability; /* These two are parts of time.flags. */
	uint8_t timescale;

	struct {
		uint8_t key;
		uint8_t flags; /* Bit 0 enables it. */
		int32_t offset;
		int32_t jump_seconds;
		uint64_t next_jump;
		char name[MANAGEMENT_TEXT_SIZE];
	} alternate;

	struct subscription subscription;
	struct ptpsec_status ptpsec;

	/* The rest is about one port. */
	struct port_ds port;
	struct clock_description description;
	uint8_t version;
	enum time_stamping stamping;
	int64_t scaled_peer_delay;
	int32_t neighbor_rate_offset; /* (ratio - 1) * 2^41 */
	uint16_t master_count;
	struct unicast_master master; /* One row at a time. */
	char port_name[INTERFACE_NAME_SIZE];
	struct span delay_asymmetry;
	struct ptpsec_path_status path;
};

static inline bool subscription_has(const struct subscription *s,
				    unsigned int event)
{
	return s->events[event / 8] & (1U << (event % 8));
}

#endif
