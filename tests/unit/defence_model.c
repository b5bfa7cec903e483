#include "tests/unit/defence_model.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/rng.h"

#define EPOCH (INT64_C(1800000000) * NS_PER_SEC)
#define QUEUE_WAIT (200 * US)
#define LEG_SPACING 2e-4
#define MOST_STEERING 6e7

struct model {
	struct scene scene;
	struct outcome outcome;
	struct rng rng;
	struct ptpsec *defence;
	bool trace;
	uint64_t round;
	double time;

	/* The raw offset is the sum of these two. */
	int64_t whole_offset;
	double offset;
	double rate, warming;
	double extra_delay, late_stamp, step_after_sync;

	/* The error is @offset plus @steering, once the clock has been set. */
	double steering, steering_rate, integral;
	unsigned int samples;
	double first_sample, first_time;
	double squares, judged;
};

static double or_default(double value, double fallback)
{
	return value != 0 ? value : fallback;
}

static struct scene with_defaults(struct scene s)
{
	s.paths = s.paths ? s.paths : 2;
	s.up_every = s.up_every ? s.up_every : 1;
	s.interval = or_default(s.interval, 1);
	s.duration = or_default(s.duration, 600);
	s.jitter = or_default(s.jitter, 20);
	s.start_offset = or_default(s.start_offset, 0.1 * SECOND);
	s.start_ppb = or_default(s.start_ppb, 20000);
	s.judged_from = or_default(s.judged_from, 60);
	s.probe_at = or_default(s.probe_at, ATTACK_ENDS - 1);
	for (size_t i = 0; i < ARRAY_SIZE(s.meddlings); i++) {
		struct meddling *m = &s.meddlings[i];

		m->from = or_default(m->from, ATTACK_BEGINS);
		m->until = or_default(m->until, ATTACK_ENDS);
	}
	return s;
}

static double exponential(struct model *m, double mean)
{
	return -mean * log(rng_uniform(&m->rng));
}

static double normal(struct model *m)
{
	double radius = sqrt(exponential(m, 2));

	return radius * cos(2 * M_PI * rng_uniform(&m->rng));
}

static void keep_line(void *context, enum log_level level, const char *text)
{
	struct model *m = context;
	size_t used = strlen(m->outcome.log);

	(void)level;
	m->outcome.log_lines++;
	snprintf(m->outcome.log + used, sizeof(m->outcome.log) - used, "%s\n",
		 text);
	if (m->trace)
		puts(text);
}

static void pass_time(struct model *m, double seconds)
{
	m->time += seconds;
	m->offset += m->rate * seconds;
	m->steering += m->steering_rate * seconds;
	m->rate += normal(m) * sqrt(seconds) + m->warming * seconds;
}

static struct instant raw_now(const struct model *m)
{
	return (struct instant){ EPOCH + m->whole_offset +
				 llround(m->time * SECOND + m->offset) };
}

static struct span steering_now(const struct model *m)
{
	return span_ns(llround(m->steering) -
		       (m->samples > 1 ? m->whole_offset : 0));
}

static double true_error(const struct model *m)
{
	return m->offset + m->steering +
	       (m->samples > 1 ? 0 : (double)m->whole_offset);
}

/* Negative if the packet is lost. */
static double delay_of(struct model *m, unsigned int leg)
{
	const struct scene *s = &m->scene;
	double delay = PATH_DELAY + m->extra_delay + exponential(m, s->jitter);

	if (rng_uniform(&m->rng) < s->queued_share)
		delay += exponential(m, QUEUE_WAIT);
	if (rng_uniform(&m->rng) < s->lost_share)
		return -1;
	for (size_t i = 0; i < ARRAY_SIZE(s->meddlings); i++) {
		const struct meddling *a = &s->meddlings[i];

		if (!(a->legs & leg) || m->time < a->from ||
		    m->time >= a->until || (a->every && m->round % a->every))
			continue;
		if (a->drop)
			return -1;
		delay += a->delay + a->ramp * (m->time - a->from) +
			 exponential(m, a->jitter);
	}
	return delay;
}

static struct leg travel(struct model *m, unsigned int path, int sign)
{
	double delay = delay_of(m, sign > 0 ? DOWN_OF(path) : UP_OF(path));
	double offset = m->offset + (path == 1 ? m->scene.miscalibration : 0);

	return (struct leg){
		.expected = true,
		.measured = delay >= 0,
		.at = raw_now(m),
		.transit = span_ns(sign * m->whole_offset +
				   llround(delay + sign * offset)),
	};
}

static struct round exchange(struct model *m)
{
	const struct scene *s = &m->scene;
	struct round r = { .interval = span_round(s->interval * SECOND),
			   .has_assumed_delay = s->no_up_leg,
			   .assumed_delay =
				   span_round(PATH_DELAY + s->jitter) };

	r.paths[0].down = travel(m, 0, 1);
	m->offset -= m->step_after_sync;
	pass_time(m, s->sync_lead * s->interval + LEG_SPACING);
	for (unsigned int i = 1; i < s->paths; i++)
		r.paths[i].up = travel(m, i, -1);
	pass_time(m, LEG_SPACING);
	if (!s->no_up_leg && m->round % s->up_every == 0)
		r.paths[0].up = travel(m, 0, -1);
	r.paths[0].up.transit.ns -= llround(m->late_stamp);
	pass_time(m, LEG_SPACING);
	for (unsigned int i = 1; i < s->paths; i++)
		r.paths[i].down = travel(m, i, 1);
	pass_time(m, LEG_SPACING);
	r.paths[1].uncertainty = span_round(s->uncertainty);
	r.now = raw_now(m);
	r.steering = steering_now(m);
	m->late_stamp = m->step_after_sync = 0;
	return r;
}

/* Measures the rate over a second, sets the clock once, and then slews. */
static void steer(struct model *m, struct span offset)
{
	double gain = fmin(0.7 * pow(m->scene.interval, -0.3),
			   0.7 / m->scene.interval);
	double error;

	if (m->samples > 1) {
		m->integral += 0.3 * pow(m->scene.interval, 0.4) /
			       fmax(pow(m->scene.interval, 1.4), 1) *
			       (double)offset.ns;
		m->integral = CLAMP(m->integral, -MOST_STEERING, MOST_STEERING);
		m->steering_rate =
			CLAMP(-m->integral - gain * (double)offset.ns,
			      -MOST_STEERING, MOST_STEERING);
		return;
	}
	error = (double)(offset.ns - m->whole_offset);
	if (m->samples == 0) {
		m->samples = 1;
		m->first_sample = error;
		m->first_time = m->time;
	} else if (m->time - m->first_time > 0.9) {
		m->samples = 2;
		m->integral =
			(error - m->first_sample) / (m->time - m->first_time);
		m->steering_rate = -m->integral;
		m->steering = -error;
		ptpsec_time_jumped(m->defence);
	}
}

static void happen(struct model *m, const struct incident *incident)
{
	switch (incident->what) {
	case MASTER_STEPS:
		m->offset -= incident->size;
		break;
	case MASTER_STEPS_AFTER_SYNC:
		m->step_after_sync = incident->size;
		break;
	case MASTER_CHANGES:
		m->extra_delay += incident->size;
		m->offset += incident->size;
		ptpsec_master_changed(m->defence);
		break;
	case CARD_RESETS:
		m->offset += incident->size;
		ptpsec_time_jumped(m->defence);
		break;
	case FREQUENCY_STEPS:
		m->rate += incident->size;
		break;
	case WARMING_BEGINS:
		m->warming = incident->size;
		break;
	case STAMP_IS_LATE:
		m->late_stamp = incident->size;
		break;
	case PROCESS_STALLS:
		pass_time(m, incident->size / SECOND);
		break;
	case OPERATOR_RELEARNS:
		ptpsec_relearn(m->defence);
		break;
	case NOTHING:
		break;
	}
}

static void observe(struct model *m, const struct round *r, bool fit)
{
	struct outcome *o = &m->outcome;
	double error = true_error(m);

	ptpsec_status(m->defence, r->now, r->steering, &o->last);
	o->states |= 1U << o->last.state;
	o->bound_breaches += fabs(error) > (double)o->last.bound.ns;
	if (o->last.state == PTPSEC_SECURE)
		o->first_secure = fmin(o->first_secure, m->time);
	if (o->last.state == PTPSEC_ATTACK ||
	    o->last.state == PTPSEC_UNRESOLVED) {
		o->first_alarm = fmin(o->first_alarm, m->time);
		o->last_alarm = m->time;
	}
	if (m->time < m->scene.probe_at + m->scene.interval &&
	    m->time >= m->scene.probe_at) {
		o->probe = o->last;
		o->probe_error = error;
		for (unsigned int i = 0; i < m->scene.paths; i++)
			ptpsec_path_status(m->defence, i, &o->probe_paths[i]);
	}
	if (m->trace)
		printf("%.3f %s error %.0f rectified %ld asymmetry %ld "
		       "threshold %ld bound %ld\n",
		       m->time, ptpsec_state_name(o->last.state), error,
		       (long)o->last.rectified.ns, (long)o->last.asymmetry.ns,
		       (long)o->last.threshold.ns, (long)o->last.bound.ns);
	if (m->time < m->scene.judged_from)
		return;
	o->peak_error = fmax(o->peak_error, fabs(error));
	if (fit)
		o->peak_misjudgement =
			fmax(o->peak_misjudgement,
			     fabs((double)o->last.rectified.ns - error));
	m->squares += error * error;
	m->judged++;
}

static void play_round(struct model *m)
{
	const struct scene *s = &m->scene;
	double start = (double)m->round * s->interval;
	const struct path_sample *primary;
	struct span offset;
	struct round r;
	bool fit;

	if (start < m->time)
		return;
	pass_time(m, start - m->time);
	m->offset += normal(m) * s->master_jitter;
	for (size_t i = 0; i < ARRAY_SIZE(s->incidents); i++)
		if (s->incidents[i].when >= start &&
		    s->incidents[i].when < start + s->interval)
			happen(m, &s->incidents[i]);
	r = exchange(m);
	fit = ptpsec_judge(m->defence, &r, &offset);
	observe(m, &r, fit);
	primary = &r.paths[0];
	if (s->plain)
		offset = span_add(r.steering,
				  span_div(span_sub(primary->down.transit,
						    primary->up.transit),
					   2));
	if (fit)
		steer(m, offset);
}

static struct ptpsec *create_defence(const struct scene *s,
				     const struct log *log)
{
	static const char *const names[MAX_PATHS] = { "eth0", "eth1", "eth2",
						      "eth3", "eth4", "eth5",
						      "eth6", "eth7" };
	struct config *config = config_create(log);
	struct ptpsec *defence;

	if (!config ||
	    (s->option && !config_override(config, s->option, s->value)))
		abort();
	defence = ptpsec_create(config, log, s->paths);
	config_destroy(config);
	if (!defence)
		abort();
	for (unsigned int i = 0; i < s->paths; i++)
		ptpsec_set_path(defence, i, names[i], span_round(s->min_delay));
	return defence;
}

struct outcome play(const struct scene *scene, uint64_t seed)
{
	struct model m = {
		.scene = with_defaults(*scene),
		.outcome = { .first_alarm = FOR_EVER,
			     .first_secure = FOR_EVER },
		.rng = { rng_mix(seed) },
		.trace = getenv("DEFENCE_TRACE"),
	};
	const struct log log = { LEVEL_INFO, keep_line, &m };

	m.whole_offset = llround(m.scene.start_offset);
	m.rate = m.scene.start_ppb;
	m.defence = create_defence(&m.scene, &log);
	for (; m.time < m.scene.duration; m.round++)
		play_round(&m);
	ptpsec_destroy(m.defence);
	m.outcome.rms_error = sqrt(m.squares / m.judged);
	return m.outcome;
}
