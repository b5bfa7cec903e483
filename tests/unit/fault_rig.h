/* A master and a slave on two paths, for tests of what goes wrong there. */
#ifndef TESTS_UNIT_FAULT_RIG_H
#define TESTS_UNIT_FAULT_RIG_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "tools/sim/sim.h"

#define SIDES 2
#define PATHS 2

/* In ns. The simulated links jitter by 20. */
#define LOCKED 500

enum side {
	MASTER,
	SLAVE,
};

/* Port 0 of each is "a", and port 1 is the redundant "b" on another card. */
struct fault_rig {
	struct sim *sim;
	struct sim_node *master;
	struct sim_node *slave;
	struct sim_link *links[PATHS];
};

/* @options are global lines for both. The daemons have not started yet. */
struct fault_rig fault_rig_create(const char *options);
struct fault_rig fault_rig_of(uint64_t seed, const char *master_options,
			      const char *slave_options);

/* Runs until the slave is protected and locked, and clears both logs. */
void fault_rig_settle(struct fault_rig *r);
struct fault_rig fault_rig_settled(const char *options);

/* Checks that the slave is protected, locked and has raised no alarm. */
void fault_rig_finish(struct fault_rig *r);

static inline struct sim_node *fault_rig_node(const struct fault_rig *r,
					      enum side side)
{
	return side == MASTER ? r->master : r->slave;
}

/* A message in domain 0 from port 1 of a clock that is no node. */
struct msg stranger_message(enum msg_type type, unsigned int stranger,
			    uint16_t sequence);

/* These show the node's log when they fail. */
#define assert_on(node, condition)                                           \
	do {                                                                 \
		if (!(condition))                                            \
			fail_with_log(node, #condition, __FILE__, __LINE__); \
	} while (0)
#define assert_logged(node, text) assert_on(node, sim_log_count(node, text) > 0)
#define assert_never_logged(node, text) \
	assert_on(node, sim_log_count(node, text) == 0)

void fail_with_log(struct sim_node *n, const char *condition, const char *file,
		   int line);

#define TEST_WITH(function, label, data)                               \
	{                                                              \
		.name = #function ": " label, .test_func = (function), \
		.initial_state = (data)                                \
	}

#endif
