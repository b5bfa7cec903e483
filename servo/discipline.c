#include "servo/discipline.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "servo/free_run.h"
#include "servo/report.h"
#include "servo/sanity.h"
#include "servo/servo.h"
#include "servo/timescale.h"

#define LEAST_WEIGHT 1e-9
/* A sample that seems older than this many intervals spans a jump. */
#define OLDEST_SAMPLE 2
/* No oscillator is this far off; a master that jumped only looks it. */
#define LARGEST_RATE_ERROR 0.25

struct discipline {
	struct instance *instance;
	int clock;
	struct servo *servo;	   /* NULL when free running. */
	struct actuator *actuator; /* NULL also when exporting. */
	int log_interval;
	int64_t samples_to_skip;
	/* Set where the card may have been reset without our noticing. */
	bool frequency_in_doubt;
	struct timescale timescale;
	struct sanity sanity;
	struct free_run free_run;
	uint64_t free_run_intervals;
	struct report report;
	struct log_limit log_limit;
};

static int64_t option(const struct discipline *d, enum option_id id)
{
	return config_int(d->instance->config, GLOBAL, id);
}

static void apply_interval(struct discipline *d)
{
	int64_t log_report_interval = d->log_interval;

	if (d->servo) {
		servo_set_interval(d->servo, span_log2(d->log_interval));
	} else {
		int64_t log_estimate = option(d, OPT_FREQ_EST_INTERVAL);

		d->free_run_intervals =
			samples_per_period(log_estimate, d->log_interval);
		log_report_interval = MAX(log_report_interval, log_estimate);
	}
	d->report.log_interval = option(d, OPT_SUMMARY_INTERVAL);
	d->report.samples_per_line =
		samples_per_period(d->report.log_interval, log_report_interval);
}

static int create_parts(const struct discipline *d, int clock,
			struct servo **servo, struct actuator **actuator)
{
	const struct instance *instance = d->instance;
	double max_frequency = 0;

	if (option(d, OPT_FREE_RUNNING))
		return 0;
	if (servo_type_steers(option(d, OPT_CLOCK_SERVO))) {
		int error = actuator_create(instance, clock, actuator);

		if (error)
			return error;
		max_frequency = actuator_max_frequency(*actuator);
	}
	*servo = servo_create(instance->config, instance->host, max_frequency);
	if (*servo)
		return 0;
	actuator_destroy(*actuator);
	log_error(instance->log, "out of memory");
	return -ENOMEM;
}

/* Leaves the kernel armed: a leap second is due whether or not we run. */
static void destroy_parts(struct discipline *d)
{
	servo_destroy(d->servo);
	actuator_destroy(d->actuator);
}

static int take_clock(struct discipline *d, int clock)
{
	struct actuator *actuator = NULL;
	struct servo *servo = NULL;
	int error = create_parts(d, clock, &servo, &actuator);

	if (error)
		return error;
	destroy_parts(d);
	d->clock = clock;
	d->servo = servo;
	d->actuator = actuator;
	d->samples_to_skip = 0;
	d->sanity = (struct sanity){ 0 };
	d->timescale = (struct timescale){
		.instance = d->instance,
		.clock = clock,
		.kernel = clock == SYSTEM_CLOCK ? actuator : NULL,
	};
	discipline_master_changed(d);
	apply_interval(d);
	return 0;
}

struct discipline *discipline_create(struct instance *instance, int clock)
{
	struct discipline *d = calloc(1, sizeof(*d));

	if (!d) {
		log_error(instance->log, "out of memory");
		return NULL;
	}
	d->instance = instance;
	if (take_clock(d, clock)) {
		free(d);
		return NULL;
	}
	return d;
}

void discipline_destroy(struct discipline *d)
{
	if (d)
		destroy_parts(d);
	free(d);
}

int discipline_switch_clock(struct discipline *d, int clock)
{
	int error = take_clock(d, clock);

	if (!error && clock != SYSTEM_CLOCK)
		log_info(d->instance->log,
			 "Switched to /dev/ptp%d as PTP clock", clock);
	return error;
}

static void settle_frequency(struct discipline *d)
{
	/* A failure is reported when the servo's own frequency fails too. */
	if (d->actuator && d->frequency_in_doubt)
		actuator_rewrite_frequency(d->actuator);
	d->frequency_in_doubt = false;
}

static void measure_age(const struct discipline *d, struct servo_input *in)
{
	struct span oldest =
		span_mul(span_log2(d->log_interval), OLDEST_SAMPLE);
	struct span passed;
	struct instant now;

	if (actuator_read(d->actuator, &now))
		return;
	passed = instant_diff(now, in->local);
	if (passed.ns < 0 || passed.ns > oldest.ns)
		return;
	in->steered_since = span_sub(discipline_steering(d, now),
				     discipline_steering(d, in->local));
	in->age = span_sub(passed, in->steered_since);
}

static struct servo_input input_from(const struct discipline *d,
				     const struct offset_sample *sample,
				     struct span offset)
{
	struct servo_input in = {
		.offset = offset,
		.local = sample->local,
		.raw = instant_sub(sample->local,
				   discipline_steering(d, sample->local)),
		.weight = fmax(fmin(sample->weight, 1), LEAST_WEIGHT),
		.leap = d->timescale.leap.armed,
	};

	if (d->actuator) {
		in.frequency = 0 - actuator_frequency(d->actuator);
		measure_age(d, &in);
	}
	return in;
}

static int adjust(struct discipline *d, const struct servo_output *out)
{
	int error;

	if (out->shifts_phase)
		return actuator_shift_phase(d->actuator, out->correction);

	error = actuator_set_frequency(d->actuator, -out->frequency);
	if (error)
		return error;
	sanity_note_frequency(&d->sanity, d->clock, -out->frequency);
	if (out->state == SERVO_JUMP) {
		timescale_before_step(&d->timescale);
		return actuator_step(d->actuator, out->correction);
	}
	if (d->clock == SYSTEM_CLOCK)
		d->instance->host->ops->mark_synchronized(
			d->instance->host->context);
	return 0;
}

static void steer(struct discipline *d, const struct offset_sample *sample,
		  struct report_entry *entry)
{
	struct servo_input in;
	struct servo_output out;
	int error;

	settle_frequency(d);
	in = input_from(d, sample, entry->offset);
	out = servo_sample(d->servo, &in);
	entry->frequency = out.frequency;
	d->instance->rate_ratio = out.rate_ratio;

	error = out.state == SERVO_UNLOCKED ? 0 : adjust(d, &out);
	if (error) {
		if (log_limit_allows(&d->log_limit, d->instance->now))
			log_error(d->instance->log,
				  "failed to adjust the clock: %s",
				  strerror(-error));
		discipline_restart(d);
		return;
	}
	entry->state = out.state;
	if (out.state == SERVO_JUMP)
		d->samples_to_skip = option(d, OPT_STEP_WINDOW);
}

/* True if there is a new rate to report. */
static bool observe(struct discipline *d, const struct offset_sample *sample,
		    struct report_entry *entry)
{
	double ratio;

	if (d->instance->sync_uncertain == UNCERTAIN_AS_UPSTREAM)
		entry->state = SERVO_LOCKED;
	if (!free_run_add(&d->free_run, d->free_run_intervals, sample->local,
			  sample->master, &ratio))
		return false;
	if (fabs(ratio - 1) <= LARGEST_RATE_ERROR)
		d->instance->rate_ratio = ratio;
	entry->frequency = (1 - ratio) * PPB;
	return true;
}

/* False if a leap second spoils the sample. */
static bool convert_offset(struct discipline *d,
			   const struct offset_sample *sample,
			   struct span *offset)
{
	int passed =
		timescale_update(&d->timescale, sample->local, sample->offset);

	if (passed) {
		d->free_run = (struct free_run){ 0 };
		if (d->servo)
			servo_shift_master(d->servo, span_sec(-passed));
	}
	if (timescale_is_ambiguous(&d->timescale, sample->local)) {
		log_info(d->instance->log,
			 "clock update suspended due to leap second");
		return false;
	}
	*offset = span_add(sample->offset,
			   discipline_timescale(d, sample->local));
	d->instance->current.offset = *offset;
	return true;
}

struct discipline_result discipline_sample(struct discipline *d,
					   const struct offset_sample *sample)
{
	struct report_entry entry = { .delay = sample->delay };
	struct discipline_result result = { 0 };
	bool reports = true;

	if (d->samples_to_skip > 0) {
		d->samples_to_skip--;
		return result;
	}
	if (!sample->has_offset && d->servo)
		return result;
	if (sample->has_offset && !convert_offset(d, sample, &entry.offset))
		return result;

	if (d->servo)
		steer(d, sample, &entry);
	else
		reports = observe(d, sample, &entry);

	result.used = true;
	result.state = entry.state;
	result.stepped = entry.state == SERVO_JUMP;
	result.logged = reports && report_add(&d->report, d->instance->log,
					      d->instance->now, &entry);
	return result;
}

void discipline_set_interval(struct discipline *d, int log_interval)
{
	if (log_interval == d->log_interval)
		return;
	d->log_interval = log_interval;
	apply_interval(d);
}

void discipline_note_delay(struct discipline *d, struct span delay)
{
	report_note_delay(&d->report, delay);
}

void discipline_master_changed(struct discipline *d)
{
	d->free_run = (struct free_run){ 0 };
	d->instance->rate_ratio = 1;
	d->frequency_in_doubt = true;
}

void discipline_restart(struct discipline *d)
{
	if (d->servo)
		servo_restart(d->servo);
	discipline_master_changed(d);
}

bool discipline_check_clock(struct discipline *d, struct instant received)
{
	if (!sanity_check(&d->sanity, d->instance, d->actuator, received))
		return false;
	discipline_restart(d);
	settle_frequency(d);
	return true;
}

void discipline_time_properties_changed(struct discipline *d, bool at_decision)
{
	timescale_follow_master(&d->timescale, at_decision);
}

void discipline_grandmaster_tick(struct discipline *d)
{
	timescale_grandmaster_tick(&d->timescale);
}

struct span discipline_steering(const struct discipline *d,
				struct instant reading)
{
	return d->actuator ? actuator_steering(d->actuator, reading)
			   : span_ns(0);
}

struct span discipline_timescale(const struct discipline *d,
				 struct instant reading)
{
	return timescale_correction(&d->timescale, reading);
}
