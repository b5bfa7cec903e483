#include "servo/report.h"

#include <inttypes.h>

#define RMS_FORMAT "rms %4.0f max %4.0f freq %+6.0f +/- %3.0f"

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

bool report_add(struct report *r, const struct log *log,
		const struct report_entry *entry)
{
	summary_add(&r->offset, (double)entry->offset.ns);
	summary_add(&r->frequency, entry->frequency);
	if (r->offset.count < r->samples_per_line)
		return false;

	if (r->samples_per_line > 1)
		log_summary(log, r);
	else
		log_sample(log, entry);
	*r = (struct report){ .samples_per_line = r->samples_per_line };
	return true;
}

void report_note_delay(struct report *r, struct span delay)
{
	summary_add(&r->delay, (double)delay.ns);
}
