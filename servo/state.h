#ifndef SERVO_STATE_H
#define SERVO_STATE_H

/* The digit after the "s" in the log. */
enum servo_state {
	SERVO_UNLOCKED,
	SERVO_JUMP,
	SERVO_LOCKED,
	SERVO_STABLE,
};

#endif
