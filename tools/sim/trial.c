#include "tools/sim/trial.h"

#include <math.h>

#include "tools/sim/paper.h"

#define SAMPLES_PER_ROUND 8
#define MAX_TRACE_ROWS 1e6
/* The bound cannot know of a clock's jump before a round has measured it. */
#define ROUNDS_TO_SEE_A_JUMP 2
/* An attack's last packets may yet raise the alarm. */
#define ROUNDS_OF_AFTERMATH 3

struct observer {
	struct testbed testbed;
	struct paper *paper;
	struct outcome outcome;
	double square_sum;
	double samples;
	bool locked;
	bool alarm;
	bool alarmed_by_attack;
	/* The Syncs and Delay_Reqs sent on each path. */
	uint64_t syncs[MAX_PATHS];
	uint64_t delay_reqs[MAX_PATHS];
	/* The one that counts rounds, once an attack passes the threshold. */
	const uint64_t *round;
	uint64_t onset_round;
	/* What the attacks added to each path's latest event messages. */
	double added_down[MAX_PATHS];
	double added_up[MAX_PATHS];
	double last_insecure;
};

bool is_alarm(enum ptpsec_state state)
{
	return state == PTPSEC_ATTACK || state == PTPSEC_UNRESOLVED;
}

bool method_applies(enum method method, const struct scenario *s)
{
	return method != METHOD_PAPER || s->path_count > 1;
}

const char *method_name(enum method method)
{
	static const char *const names[METHODS] = { "plain", "paper", "ptpsec",
						    "detect" };

	return names[method];
}

static struct ptpsec_status status_of(const struct observer *o)
{
	const struct sim_node *slave = o->testbed.nodes[SLAVE];
	struct span reported;

	if (o->paper)
		return paper_status(o->paper);
	if (o->testbed.method != METHOD_PLAIN)
		return sim_status(slave);
	reported = sim_data_sets(slave)->current.offset;
	return (struct ptpsec_status){ .reported = reported,
				       .rectified = reported,
				       .bound.ns = BOUND_UNKNOWN };
}

static bool is_attacked(const struct testbed *t)
{
	double now = sim_time(t->sim);

	for (size_t i = 0; i < t->scenario->attack_count; i++) {
		const struct sim_attack *a = &t->scenario->attacks[i].script;

		if (now >= a->from &&
		    (a->until <= 0 ||
		     now < a->until + ROUNDS_OF_AFTERMATH * t->interval))
			return true;
	}
	return false;
}

static void watch_alarm(struct observer *o, enum ptpsec_state state)
{
	bool raised = is_alarm(state) && !o->alarm;

	o->alarm = is_alarm(state);
	if (!raised)
		return;
	if (!is_attacked(&o->testbed))
		o->outcome.false_alarms++;
	else
		o->alarmed_by_attack = true;
	if (o->round && isinf(o->outcome.alarm_round))
		o->outcome.alarm_round =
			(double)(*o->round - o->onset_round + 1);
}

/* Under the standard exchange, a path's messages keep their own beat. */
static const uint64_t *round_counter(const struct observer *o,
				     const struct sim_packet *p)
{
	if (p->from_port == 0 || p->msg->type == MSG_MEAS)
		return &o->syncs[0];
	return p->msg->type == MSG_SYNC ? &o->syncs[p->from_port]
					: &o->delay_reqs[p->from_port];
}

static void watch_onset(struct observer *o, const struct sim_packet *p)
{
	int path = p->from_port;
	double asymmetry = fabs(o->added_down[path] - o->added_up[path]);

	if (o->round || !o->locked || asymmetry == 0 ||
	    asymmetry <= (double)status_of(o).threshold.ns)
		return;
	o->round = round_counter(o, p);
	o->onset_round = *o->round;
	o->outcome.alarm_round = o->alarm ? 0 : INFINITY;
}

/* Adds no delay of its own: this is where the scripted one can be seen. */
static double see_attack(void *context, const struct sim_packet *p)
{
	struct observer *o = context;
	double *added = p->direction == SIM_DOWN ? o->added_down : o->added_up;

	if (p->msg && (p->msg->type == MSG_SYNC || p->msg->type == MSG_MEAS ||
		       p->msg->type == MSG_DELAY_REQ)) {
		added[p->from_port] = p->scripted;
		watch_onset(o, p);
	}
	return 0;
}

static void count_round(void *context, const struct sim_packet *p)
{
	struct observer *o = context;
	bool down = p->direction == SIM_DOWN;

	if (!p->msg || p->msg->type != (down ? MSG_SYNC : MSG_DELAY_REQ))
		return;
	watch_alarm(o, status_of(o).state);
	(down ? o->syncs : o->delay_reqs)[p->from_port]++;
}

static bool is_locked(const struct observer *o, enum ptpsec_state state)
{
	if (o->paper)
		return state != PTPSEC_STARTING;
	return sim_port(o->testbed.nodes[SLAVE], 0)->state == PORT_SLAVE;
}

static void watch_bound(struct observer *o, const struct trace_row *row)
{
	const struct testbed *t = &o->testbed;

	/* Until it has heard of a better one, a clock is its own master. */
	if (row->status.is_master && !o->locked)
		return;
	if (row->status.bound.ns == BOUND_UNKNOWN ||
	    row->time < t->jumped_at + ROUNDS_TO_SEE_A_JUMP * t->interval)
		return;
	o->outcome.bound_use =
		fmax(o->outcome.bound_use,
		     fabs(row->error) / (double)row->status.bound.ns);
}

static bool is_at_best(const struct observer *o, enum ptpsec_state state)
{
	return state ==
	       (o->testbed.path_count > 1 ? PTPSEC_SECURE : PTPSEC_DEGRADED);
}

static struct trace_row observe(struct observer *o)
{
	const struct testbed *t = &o->testbed;
	struct trace_row row = { sim_time(t->sim), testbed_error(t),
				 status_of(o) };

	o->locked = o->locked || is_locked(o, row.status.state);
	watch_alarm(o, row.status.state);
	watch_bound(o, &row);
	if (!is_at_best(o, row.status.state))
		o->last_insecure = row.time;
	if (!o->locked || row.time < t->scenario->settle)
		return row;
	o->outcome.peak = fmax(o->outcome.peak, fabs(row.error));
	o->outcome.states |= 1U << row.status.state;
	o->square_sum += row.error * row.error;
	o->samples++;
	return row;
}

/* NAN if no attack ends within the run. */
static double end_of_attacks(const struct scenario *s)
{
	double end = NAN;

	for (size_t i = 0; i < s->attack_count; i++) {
		double until = s->attacks[i].script.until;

		if (until > 0 && until < s->duration)
			end = fmax(end, until);
	}
	return end;
}

static void conclude(struct observer *o)
{
	const struct testbed *t = &o->testbed;
	double end = end_of_attacks(t->scenario);
	struct outcome *out = &o->outcome;

	out->rms = o->samples > 0 ? sqrt(o->square_sum / o->samples) : INFINITY;
	if (o->samples == 0)
		out->peak = INFINITY;
	for (size_t i = 0; i < t->scenario->attack_count; i++)
		out->attacks_felt |= (uint64_t)(t->hits[i] > 0) << i;
	if (!o->round && o->alarmed_by_attack)
		out->alarm_round = 0;
	if (!isnan(end))
		out->recovery = is_at_best(o, status_of(o).state)
					? fmax(o->last_insecure - end, 0)
					: INFINITY;
	if (t->method != METHOD_PLAIN)
		return;
	out->alarm_round = NAN;
	out->false_alarms = NAN;
	out->recovery = NAN;
}

static void run(struct observer *o, struct trace *trace)
{
	struct testbed *t = &o->testbed;
	double step = fmin(t->interval, 1) / SAMPLES_PER_ROUND;
	uint64_t steps = (uint64_t)(t->scenario->duration / step);
	uint64_t stride = SAMPLES_PER_ROUND *
			  (uint64_t)ceil((double)steps / SAMPLES_PER_ROUND /
					 MAX_TRACE_ROWS);

	/* Half a step off, so that no sample falls on an event or a leap. */
	for (uint64_t i = 1; i <= steps; i++) {
		struct trace_row row;

		testbed_run_until(t, ((double)i - 0.5) * step);
		row = observe(o);
		if (trace && i % stride == 0)
			vector_push(&trace->rows, row);
	}
}

bool trial_run(const struct trial *trial, struct outcome *out)
{
	struct observer o = {
		.outcome = { .alarm_round = NAN,
			     .recovery = NAN,
			     .bound_use = NAN },
	};
	struct testbed *t = &o.testbed;

	if (!testbed_open(t, trial->scenario, trial->method, trial->seed))
		return false;
	if (trial->echo_log)
		sim_log_echo(t->sim);
	if (trial->method == METHOD_PAPER)
		o.paper = paper_create(t);
	if (trial->scenario->attack_count) {
		sim_tap_departures(t->sim, count_round, &o);
		for (int path = 0; path < t->path_count; path++)
			sim_set_attacker(t->links[path], see_attack, &o);
	}
	run(&o, trial->trace);
	conclude(&o);
	*out = o.outcome;
	if (trial->trace)
		trial->trace->outcome = o.outcome;
	paper_destroy(o.paper);
	testbed_close(t);
	return true;
}
