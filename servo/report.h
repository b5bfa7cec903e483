/* The `master offset` and `rms` lines, which log parsers split by position. */
#ifndef SERVO_REPORT_H
#define SERVO_REPORT_H

#include "base/log.h"
#include "servo/state.h"
#include "servo/summary.h"

/* Starts out zeroed. */
struct report {
	uint64_t samples_per_line;
	int64_t log_interval; /* `summary_interval` */
	struct log_limit limit;
	struct summary offset;
	struct summary frequency;
	struct summary delay;
};

struct report_entry {
	struct span offset;
	enum servo_state state;
	double frequency; /* ppb */
	struct span delay;
};

/* True if a line went out. @now is monotonic. */
bool report_add(struct report *r, const struct log *log, struct instant now,
		const struct report_entry *entry);
void report_note_delay(struct report *r, struct span delay);

#endif
