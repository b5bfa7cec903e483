#include "servo/report.h"

#include <inttypes.h>

#define RMS_FORMAT "rms %4.0f max %4.0f freq %+6.0f +/- %3.0f"

/* Sync intervals: the least of any profile, and the least that we accept. */
#define FASTEST_USUAL_LOG2 (-7)
#define FASTEST_LOG2 (-10)
#define BURST_LINES 32

static void log_sample(const struct log *log, const struct report_entry *entry)
{
	log_info(log,
		 "master offset %10" PRId64
		 " s%d freq %+7.0f path delay %9" PRId64,
		 entry->offset.ns, (int)entry->state, entry->frequency,
		 entry->delay.ns);
}

static void log_summary(const struct log *log, const struct report *r)
{
	double rms = summary_rms(&r->offset);
	double wander = summary_deviation(&r->frequency);

	if (!r->delay.count) {
		log_info(log, RMS_FORMAT, rms, r->offset.peak,
			 r->frequency.mean, wander);
		return;
	}
	log_info(log, RMS_FORMAT " delay %5.0f +/- %3.0f", rms, r->offset.peak,
		 r->frequency.mean, wander, r->delay.mean,
		 summary_deviation(&r->delay));
}

/* A flood of Syncs can claim any rate, so the count alone is no limit. */
static bool is_flood(struct report *r, struct instant now)
{
	int fastest = CLAMP(r->log_interval, FASTEST_LOG2, FASTEST_USUAL_LOG2);

	return !log_limit_paces(&r->limit, now, BURST_LINES,
				span_log2(fastest - 1));
}

bool report_add(struct report *r, const struct log *log, struct instant now,
		const struct report_entry *entry)
{
	summary_add(&r->offset, (double)entry->offset.ns);
	summary_add(&r->frequency, entry->frequency);
	if (r->offset.count < r->samples_per_line || is_flood(r, now))
		return false;

	if (r->samples_per_line > 1)
		log_summary(log, r);
	else
		log_sample(log, entry);
	r->offset = r->frequency = r->delay = (struct summary){ 0 };
	return true;
}

void report_note_delay(struct report *r, struct span delay)
{
	summary_add(&r->delay, (double)delay.ns);
}
