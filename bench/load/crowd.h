/* Many slaves' requests, and the check of what the master answers. */
#ifndef BENCH_LOAD_CROWD_H
#define BENCH_LOAD_CROWD_H

#include "msg.h"

struct slave {
	struct instant launched;
	struct instant last_answer;
	unsigned int awaited; /* A bit for each type of message. */
	bool is_served;	      /* Its last round was answered in full. */
};

struct tally {
	long asked;
	long complete; /* Within the longest time that a real slave waits. */
	long prompt;   /* Within the shortest. */
};

struct crowd {
	bool is_protected; /* By one redundant path. */
	struct slave *slaves;
	int count;
	clock_id master; /* 0 until it has answered. */
	uint32_t round;
	int open_rounds;
	struct tally tally;
};

#define CROWD_MOST_PATIENCE span_ms(500)

/* Starts the present round of that slave. */
void crowd_launch(struct crowd *c, int slave, struct instant now);

/* Its Delay_Req, Meas or Meas_Fup of the present round. */
struct msg crowd_request(const struct crowd *c, int slave, enum msg_type type);

/* Ignores all that is not a right answer in the present round. */
void crowd_receive(void *crowd, const struct msg *m, struct instant arrival);

/* Gives up what is still open. */
void crowd_next_round(struct crowd *c);

#endif
