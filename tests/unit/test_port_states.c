/* The state machine, against the table of IEEE 1588 9.2.5. */
#include "ptp/fsm.h"
#include "tests/unit/transcript.h"

/* By the value of each state: R is PRE_MASTER, G is GRAND_MASTER. */
static const char letters[] = "?IFDLRMPUSG";

static const enum port_event events[] = {
	EVENT_NONE,
	EVENT_INIT_COMPLETE,
	EVENT_FAULT_DETECTED,
	EVENT_RECEIPT_TIMEOUT,
	EVENT_QUALIFICATION_TIMEOUT,
	EVENT_SYNCHRONIZATION_FAULT,
	EVENT_MASTER_CLOCK_SELECTED,
	EVENT_RS_GRAND_MASTER,
	EVENT_RS_MASTER,
	EVENT_RS_PASSIVE,
	EVENT_RS_SLAVE,
	EVENT_RS_NEW_SLAVE,
};

struct row {
	enum port_role role;
	enum port_state state;
	const char *next; /* After each of the events; a dot is no change. */
};

static void transitions(void **state)
{
	const struct row *row = *state;
	char found[ARRAY_SIZE(events) + 1] = "";

	for (size_t i = 0; i < ARRAY_SIZE(events); i++) {
		enum port_state next =
			fsm_next(row->role, row->state, events[i]);

		found[i] = next == row->state ? '.' : letters[next];
	}
	assert_string_equal(found, row->next);
}

#define ROW(role, state, next)                                     \
	TABLE_ROW(transitions, row, #role " " #state, ROLE_##role, \
		  PORT_##state, next)

static const struct CMUnitTest tests[] = {
	ROW(ELECTED, INITIALIZING, ".LF........."),
	ROW(ELECTED, FAULTY, ".L.........."),
	ROW(ELECTED, LISTENING, "..FM...GRPUU"),
	ROW(ELECTED, PRE_MASTER, "..F.M....PUU"),
	ROW(ELECTED, MASTER, "..F......PUU"),
	ROW(ELECTED, GRAND_MASTER, "..F......PUU"),
	ROW(ELECTED, PASSIVE, "..FM...GR.UU"),
	ROW(ELECTED, UNCALIBRATED, "..FM..SGRP.."),
	ROW(ELECTED, SLAVE, "..FM.U.GRP.U"),
	ROW(ELECTED_SLAVE_ONLY, FAULTY, ".L.........."),
	ROW(ELECTED_SLAVE_ONLY, LISTENING, "..F.......UU"),
	ROW(ELECTED_SLAVE_ONLY, UNCALIBRATED, "..FL..SLLL.."),
	ROW(ELECTED_SLAVE_ONLY, SLAVE, "..FL.U.LLL.U"),
	ROW(FIXED_MASTER, FAULTY, ".M.........."),
	ROW(FIXED_MASTER, MASTER, "..F........."),
	ROW(FIXED_SLAVE, FAULTY, ".S.........."),
	ROW(FIXED_SLAVE, SLAVE, "..F........."),
	ROW(REDUNDANT, FAULTY, ".P.........."),
	ROW(REDUNDANT, PASSIVE, "..F........."),
};

int main(void)
{
	return cmocka_run_group_tests(tests, NULL, NULL);
}
