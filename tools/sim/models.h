/*
 * The adjustable parts of the simulated world: see sim.h. Delays are in ns,
 * frequencies in ppb and chances from 0 to 1. Defaults stand in brackets, and
 * are otherwise zero.
 */
#ifndef TOOLS_SIM_MODELS_H
#define TOOLS_SIM_MODELS_H

#include "base/host.h"
#include "msg.h"

/* For a set of message types: SIM_TYPE(MSG_SYNC) | SIM_TYPE(MSG_MEAS). */
#define SIM_TYPE(type) (1U << (type))
#define SIM_EVENT_TYPES 0x00ffU
#define SIM_ALL_TYPES 0xffffU

enum sim_direction {
	SIM_BOTH,
	SIM_DOWN,
	SIM_UP,
};

struct sim_crystal {
	double frequency; /* Its error now; positive is fast. */
	double wander;	  /* A random walk of that, per sqrt(s). */
	double drift;	  /* A steady change of it per second: warming. */
};

struct sim_card {
	double send_latency;	/* From send() to the wire. [5000] */
	double receive_latency; /* From the wire to the daemon. [10000] */
	/* From the wire to the TX timestamp, which frees the slot. [30000] */
	double stamp_latency;
	int64_t resolution; /* Of timestamps. [1] */

	double tx_stamp_loss;	    /* A chance. */
	double rx_stamp_loss;	    /* A chance. */
	unsigned int lose_stamps;   /* The next so many TX timestamps. */
	double lost_stamp_blocks;   /* How long each loss holds the slot. */
	unsigned int delay_stamps;  /* The next so many come late, */
	double lateness;	    /* by this, with the slot free meanwhile. */
	unsigned int blind_types;   /* It stamps none of these types. */
	bool stamps_only_version_0; /* It needs `ptp_minor_version 0`. */
	bool waits_for_arp; /* Nothing leaves for an address not on the link. */
	bool tx_stamping_off; /* Until a port on it is opened. */

	/* Each an errno, which the calls of that name then fail with. */
	int describe_error;
	int open_error;
	int send_error;
};

#define SIM_USUAL_CROSS_NOISE 10

struct sim_machine {
	/* Comparing two clocks: Gaussian noise [10], a bias towards the clock
	 * with the higher index, and the hard limit of their sum [1700]. */
	double cross_noise;
	double cross_bias;
	double cross_uncertainty;

	double step_shortfall;	  /* A PHC's step lands so much behind. */
	double max_phc_frequency; /* [62499999] */
	bool write_phase;	  /* Whether the PHCs can. [true] */

	/* Each an errno: for steering and for comparing clocks. */
	int adjust_error;
	int compare_error;

	/* What the kernel has been told. It makes the leap at UTC midnight. */
	bool synchronized;
	int leap;
	int tai_offset;
};

struct sim_wire {
	double delay;	  /* Each way. [10000] */
	double asymmetry; /* Added to that going down. */
	double jitter;	  /* The mean of an exponential. [20] */
	/* So many packets queue for a further exponential time of this mean. */
	double queue_chance;
	double queue_delay;
	double loss;	    /* A chance. */
	double duplication; /* A chance. The copy has a delay of its own. */

	/*
	 * Time in a switch, on top of the delay. A one-step E2E transparent
	 * switch adds it, with the jitter and the queueing, to the correction
	 * field of these types.
	 */
	double residence;
	unsigned int corrected_types;
};

#define SIM_USUAL_WIRE ((struct sim_wire){ .delay = 10000, .jitter = 20 })

struct sim_attack {
	enum sim_direction direction;
	/* 0 means event messages for a delay, and everything for a drop. */
	unsigned int types;
	double from;  /* s */
	double until; /* s; 0 means for ever. */
	bool drop;
	double delay;
	double ramp;   /* Added to the delay per second since `from`. */
	double limit;  /* Where the ramp levels off; 0 means nowhere. */
	double chance; /* Of hitting each packet; 0 means all. */
	/* If set, it is active for the first `burst` s of each `period` s. */
	double period;
	double burst;
	uint64_t *hits; /* If set, it counts the packets hit. */
};

/* What a node did, as its host saw it. Restarts do not clear them. */
struct sim_counters {
	uint64_t sent[MSG_TYPE_COUNT];
	uint64_t wakeups;	 /* Calls of clock_run_timers(). */
	uint64_t stamps_skipped; /* Asked for while the slot was taken. */
	uint64_t steps;
	uint64_t frequency_changes;
	uint64_t phase_shifts;
	uint64_t samples_exported;
	struct exported_sample last_sample;
};

#endif
