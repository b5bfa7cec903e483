/* The settings of one program: defaults, a file and the command line. */
#ifndef CONFIG_H
#define CONFIG_H

#include <stddef.h>

#include "base/address.h"
#include "base/log.h"
#include "options/ids.h"

#define MAX_PORTS 64
#define MAX_REDUNDANT_PORTS 7

/* Longer configuration and key files are refused: read one byte more. */
#define CONFIG_SIZE_LIMIT (4 << 20)

/* In place of a port: the command line, else [global], else the default. */
#define GLOBAL (-1)

/* The values of the options that take words. `network_transport`: address.h. */
enum clock_type {
	CLOCK_OC,
	CLOCK_BC,
	CLOCK_P2P_TC,
	CLOCK_E2E_TC
};
enum as_capable_option {
	AS_CAPABLE_AUTO,
	AS_CAPABLE_TRUE
};
enum bmca_option {
	BMCA_PTP,
	BMCA_NOOP
};
enum comparison {
	COMPARE_IEEE1588,
	COMPARE_G8275
};
enum filter_type {
	FILTER_MOVING_AVERAGE,
	FILTER_MOVING_MEDIAN
};
enum hwts_filter {
	HWTS_NORMAL,
	HWTS_CHECK,
	HWTS_FULL
};
enum ptpsec_exchange {
	EXCHANGE_MEAS,
	EXCHANGE_STANDARD
};
enum ptpsec_phc_sync {
	PHC_SYNC_AUTO,
	PHC_SYNC_EXTERNAL
};
enum ptpsec_trust {
	TRUST_REDUNDANT,
	TRUST_PRIMARY,
	TRUST_NONE
};
enum servo_type {
	SERVO_PI,
	SERVO_LINREG,
	SERVO_NTPSHM,
	SERVO_NULLF,
	SERVO_REFCLOCK_SOCK
};
enum tsproc_mode {
	TSPROC_FILTER,
	TSPROC_RAW,
	TSPROC_FILTER_WEIGHT,
	TSPROC_RAW_WEIGHT
};

/* The next four have their values on the wire too. */
enum delay_mechanism {
	DELAY_AUTO = 0,
	DELAY_E2E = 1,
	DELAY_P2P = 2,
	DELAY_COMMON_P2P = 3,
	DELAY_NONE = 0xfe
};
enum time_stamping {
	STAMPING_SOFTWARE,
	STAMPING_HARDWARE,
	STAMPING_LEGACY,
	STAMPING_ONESTEP,
	STAMPING_P2P1STEP
};
enum power_profile_version {
	POWER_PROFILE_NONE,
	POWER_PROFILE_2011,
	POWER_PROFILE_2017
};
enum ptpsec_mode {
	PTPSEC_OFF,
	PTPSEC_DETECT,
	PTPSEC_MITIGATE
};

/* What the word ASAP stands for in `fault_reset_interval`. */
#define FAULT_RESET_ASAP (-128)

struct unicast_table {
	int id;
	int log_query_interval;
	const char *peer_address; /* NULL if unset. */
	size_t count;
	struct address *masters;
};

struct config;

/* All defaults and no ports. Complaints go to @log. NULL if out of memory. */
struct config *config_create(const struct log *log);
void config_destroy(struct config *c); /* Accepts NULL. */

/*
 * These four return false after logging the cause and, where there is one, the
 * cure. Ports are numbered in the order in which they are first named.
 */
bool config_add_port(struct config *c, const char *interface);
/*
 * As --name=value does: it wins over [global], whichever comes first. An
 * unknown
 * @name is refused with a suggestion.
 */
bool config_override(struct config *c, const char *name, const char *value);
/* A file's bytes as they were saved. @file_name is for messages. */
bool config_parse(struct config *c, const char *file_name, const void *bytes,
		  size_t length);
/*
 * For the daemon, after all of the above: refuses settings that contradict one
 * another, and applies those that others imply, such as the `ptpsec_mode`,
 * `clock_type`, `time_stamping`, `twoStepFlag` and `hybrid_e2e` in force.
 */
bool config_finish(struct config *c);

/* The same, but takes a file that leaves its interfaces to -i. */
bool config_finish_for_check(struct config *c);

int config_port_count(const struct config *c);
const char *config_port_name(const struct config *c, int port);

/* The value in force for @port, which counts from 0, or for GLOBAL. */
int64_t config_int(const struct config *c, int port, enum option_id id);
double config_double(const struct config *c, int port, enum option_id id);
/* "" if unset. */
const char *config_string(const struct config *c, int port, enum option_id id);

/* The table that @port names, or NULL. */
const struct unicast_table *config_unicast_table(const struct config *c,
						 int port);

/*
 * The names that config_override() takes, aliases included, for getopt_long():
 * @index counts from 0, and gives NULL from CONFIG_NAME_COUNT on.
 */
#define CONFIG_NAME_COUNT (OPTION_COUNT + 2)
const char *config_option_name(size_t index);

/*
 * The settings in force, as a configuration that gives them again. @print gets
 * one line at a time, without its newline.
 */
void config_print(const struct config *c,
		  void (*print)(void *context, const char *line),
		  void *context);

static inline bool clock_type_is_transparent(enum clock_type type)
{
	return type == CLOCK_E2E_TC || type == CLOCK_P2P_TC;
}

#endif
