/* The management IDs: what each is called, who may use it, what it carries. */
#ifndef PTP_MANAGEMENT_CATALOG_H
#define PTP_MANAGEMENT_CATALOG_H

#include "ptp/management/layout.h"

enum management_id_number {
	MID_NULL_MANAGEMENT = 0x0000,
	MID_CLOCK_DESCRIPTION = 0x0001,
	MID_USER_DESCRIPTION = 0x0002,
	MID_SAVE_IN_NON_VOLATILE_STORAGE = 0x0003,
	MID_RESET_NON_VOLATILE_STORAGE = 0x0004,
	MID_INITIALIZE = 0x0005,
	MID_FAULT_LOG = 0x0006,
	MID_FAULT_LOG_RESET = 0x0007,
	MID_DEFAULT_DATA_SET = 0x2000,
	MID_CURRENT_DATA_SET = 0x2001,
	MID_PARENT_DATA_SET = 0x2002,
	MID_TIME_PROPERTIES_DATA_SET = 0x2003,
	MID_PORT_DATA_SET = 0x2004,
	MID_PRIORITY1 = 0x2005,
	MID_PRIORITY2 = 0x2006,
	MID_DOMAIN = 0x2007,
	MID_SLAVE_ONLY = 0x2008,
	MID_LOG_ANNOUNCE_INTERVAL = 0x2009,
	MID_ANNOUNCE_RECEIPT_TIMEOUT = 0x200a,
	MID_LOG_SYNC_INTERVAL = 0x200b,
	MID_VERSION_NUMBER = 0x200c,
	MID_ENABLE_PORT = 0x200d,
	MID_DISABLE_PORT = 0x200e,
	MID_TIME = 0x200f,
	MID_CLOCK_ACCURACY = 0x2010,
	MID_UTC_PROPERTIES = 0x2011,
	MID_TRACEABILITY_PROPERTIES = 0x2012,
	MID_TIMESCALE_PROPERTIES = 0x2013,
	MID_UNICAST_NEGOTIATION_ENABLE = 0x2014,
	MID_PATH_TRACE_LIST = 0x2015,
	MID_PATH_TRACE_ENABLE = 0x2016,
	MID_GRANDMASTER_CLUSTER_TABLE = 0x2017,
	MID_UNICAST_MASTER_TABLE = 0x2018,
	MID_UNICAST_MASTER_MAX_TABLE_SIZE = 0x2019,
	MID_ACCEPTABLE_MASTER_TABLE = 0x201a,
	MID_ACCEPTABLE_MASTER_TABLE_ENABLED = 0x201b,
	MID_ACCEPTABLE_MASTER_MAX_TABLE_SIZE = 0x201c,
	MID_ALTERNATE_MASTER = 0x201d,
	MID_ALTERNATE_TIME_OFFSET_ENABLE = 0x201e,
	MID_ALTERNATE_TIME_OFFSET_NAME = 0x201f,
	MID_ALTERNATE_TIME_OFFSET_MAX_KEY = 0x2020,
	MID_ALTERNATE_TIME_OFFSET_PROPERTIES = 0x2021,
	MID_MASTER_ONLY = 0x3001,
	MID_TRANSPARENT_CLOCK_DEFAULT_DATA_SET = 0x4000,
	MID_TRANSPARENT_CLOCK_PORT_DATA_SET = 0x4001,
	MID_PRIMARY_DOMAIN = 0x4002,
	MID_DELAY_MECHANISM = 0x6000,
	MID_LOG_MIN_PDELAY_REQ_INTERVAL = 0x6001,
	MID_TIME_STATUS_NP = 0xc000,
	MID_GRANDMASTER_SETTINGS_NP = 0xc001,
	MID_PORT_DATA_SET_NP = 0xc002,
	MID_SUBSCRIBE_EVENTS_NP = 0xc003,
	MID_PORT_PROPERTIES_NP = 0xc004,
	MID_PORT_STATS_NP = 0xc005,
	MID_SYNCHRONIZATION_UNCERTAIN_NP = 0xc006,
	MID_PORT_SERVICE_STATS_NP = 0xc007,
	MID_UNICAST_MASTER_TABLE_NP = 0xc008,
	MID_PORT_HWCLOCK_NP = 0xc009,
	MID_POWER_PROFILE_SETTINGS_NP = 0xc00a,
	MID_CMLDS_INFO_NP = 0xc00b,
	MID_PTPSEC_STATUS_NP = 0xd5e0,
	MID_PTPSEC_PATH_NP = 0xd5e1,
	MID_PTPSEC_BASELINE_NP = 0xd5e2,
};

/* From here on, IDs belong to implementations, not to the standard. */
#define MID_FIRST_NON_PORTABLE 0xc000

enum management_trait {
	ID_PER_PORT = 0x01,
	ID_SETTABLE = 0x02,
	ID_PRIVILEGED = 0x04, /* Even a GET needs the read-write socket. */
	ID_KEYED = 0x08,      /* Its first byte picks an alternate time. */
	ID_EXTENSIBLE = 0x10, /* Later versions may append fields. */
	ID_EMPTY_GET = 0x20,  /* Asked for without zero-filled data. */
};

struct management_id {
	uint16_t number;
	const char *name;
	unsigned int traits;
	/* The column of pmc's values; 0 puts one blank after the label. */
	int label_width;
	/* NULL for an ID of the standard that is not supported. */
	const struct field *layout;
	/* What follows @layout master_count times, or NULL. */
	const struct field *row;
};

/* NULL if the number is unknown. */
const struct management_id *management_id_find(uint16_t number);

/* All of them in turn, from @index 0; NULL past the end. */
const struct management_id *management_id_at(size_t index);

#endif
