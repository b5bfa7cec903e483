/*
 * A master, a slave, the paths between them and what befalls them, as a
 * scenario file describes it: see docs/simulator.md. Times of the run are in s,
 * delays in ns and frequencies in ppb. NAN stands for "not given".
 */
#ifndef TOOLS_SIM_SCENARIO_H
#define TOOLS_SIM_SCENARIO_H

#include "ptpsec.h"
#include "tools/sim/models.h"

#define SCENARIO_SIZE_LIMIT (1 << 20)
#define SCENARIO_MAX_ATTACKS 32
#define SCENARIO_MAX_EVENTS 64
#define SCENARIO_MAX_VARIANTS 1000
#define SCENARIO_OPTIONS_SIZE 4096
#define SCENARIO_DESCRIPTION_SIZE 200

#define ALL_PATHS (-1)
/* For a setting that takes a word. */
#define NOT_GIVEN (-1)

enum role {
	MASTER,
	SLAVE,
	ROLES
};

struct scenario_node {
	double offset;
	struct sim_crystal crystal;
	int separate_cards;
	double cross_noise;
	double cross_bias;
	double resolution;
	double step_shortfall;
	char options[SCENARIO_OPTIONS_SIZE]; /* Lines for [global]. */
};

struct scenario_path {
	struct sim_wire wire;
	int transparent;
	int exchange; /* enum ptpsec_exchange */
};

struct scenario_attack {
	int path;
	int direction; /* enum sim_direction */
	int drop;
	struct sim_attack script;
};

struct scenario_event {
	double at;
	int node; /* enum role */
	int path;
	/* What happens then. */
	double step;
	double stall;
	double drift;
	double late_stamp;
	double reroute;
	double new_master;
	int link_up;
	int reset_card;
	int restart;
	int leap_second;
};

/* What PTPsec should achieve. */
struct expectation {
	double error;
	double alarm_round;
	double recovery;
	int state; /* An enum ptpsec_state that is reached after settling. */
};

struct scenario {
	char description[SCENARIO_DESCRIPTION_SIZE];
	double duration;
	double settle;
	int path_count;
	struct scenario_node nodes[ROLES];
	struct scenario_path paths[MAX_PATHS];
	size_t attack_count;
	struct scenario_attack attacks[SCENARIO_MAX_ATTACKS];
	size_t event_count;
	struct scenario_event events[SCENARIO_MAX_EVENTS]; /* By time. */
	struct expectation expect;

	/* How many ways the alternatives combine, and this way's values. */
	unsigned int variants;
	char choices[SCENARIO_DESCRIPTION_SIZE];
};

/* A scenario file's bytes, as they were saved. */
struct scenario_source {
	const char *name;
	const void *bytes;
	size_t length;
};

/* @variant counts from 0. False after logging file, line and cause. */
bool scenario_parse(const struct scenario_source *source, unsigned int variant,
		    const struct log *log, struct scenario *out);

/* The files of tools/sim/scenarios/, ended by one without a name. */
extern const struct scenario_source builtin_scenarios[];

#endif
