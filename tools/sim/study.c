#include "tools/sim/study.h"

#include <math.h>
#include <stdlib.h>

struct ranking {
	bool missed;
	double peak;
};

unsigned int outcome_misses(const struct outcome *o,
			    const struct expectation *expect)
{
	unsigned int misses = 0;

	if (isinf(o->peak))
		misses |= MISS_LOCK;
	if (o->peak > expect->error)
		misses |= MISS_ERROR;
	if (!isnan(expect->alarm_round) &&
	    !(o->alarm_round <= expect->alarm_round))
		misses |= MISS_ALARM;
	if (o->false_alarms > 0)
		misses |= MISS_FALSE_ALARM;
	if (!isnan(expect->recovery) && !(o->recovery <= expect->recovery))
		misses |= MISS_RECOVERY;
	if (expect->state != NOT_GIVEN && !(o->states & (1U << expect->state)))
		misses |= MISS_STATE;
	if (o->bound_use > 1)
		misses |= MISS_BOUND;
	return misses;
}

static void keep_worse(struct outcome *worst, const struct outcome *o)
{
	worst->peak = fmax(worst->peak, o->peak);
	worst->rms = fmax(worst->rms, o->rms);
	worst->alarm_round = fmax(worst->alarm_round, o->alarm_round);
	worst->false_alarms = fmax(worst->false_alarms, o->false_alarms);
	worst->recovery = fmax(worst->recovery, o->recovery);
	worst->bound_use = fmax(worst->bound_use, o->bound_use);
	worst->states |= o->states;
	worst->attacks_felt |= o->attacks_felt;
}

static bool load(const struct scenario_source *source, unsigned int variant,
		 const struct plan *plan, const struct log *log,
		 struct scenario *out)
{
	if (!scenario_parse(source, variant, log, out))
		return false;
	if (plan->duration > 0)
		out->duration = plan->duration;
	if (out->duration > out->settle)
		return true;
	log_error(log, "%s: the run would end before it has settled, at %g s",
		  source->name, out->settle);
	return false;
}

bool study_check(const struct scenario_source *source, const struct plan *plan,
		 const struct log *log)
{
	struct scenario s = { .variants = 1 };

	for (unsigned int variant = 0; variant < s.variants; variant++)
		if (!load(source, variant, plan, log, &s))
			return false;
	return true;
}

static enum method leading_method(unsigned int methods)
{
	enum method method = METHOD_DETECT;

	if (methods & (1U << METHOD_PTPSEC))
		return METHOD_PTPSEC;
	while (method > METHOD_PLAIN && !(methods & (1U << method)))
		method--;
	return method;
}

static void rank(struct study *s, struct ranking *worst, const struct trial *t,
		 const struct outcome *o)
{
	unsigned int misses = t->method == METHOD_PTPSEC
				      ? outcome_misses(o, &t->scenario->expect)
				      : 0;
	struct ranking r = { misses != 0, o->peak };

	s->misses |= misses;
	if (r.missed < worst->missed ||
	    (r.missed == worst->missed && r.peak <= worst->peak))
		return;
	*worst = r;
	s->scenario = *t->scenario;
	s->seed = t->seed;
}

static bool run_seed(struct study *s, const struct plan *plan, struct trial *t,
		     struct ranking *worst)
{
	struct outcome o;

	for (t->method = 0; t->method < METHODS; t->method++) {
		if (!(plan->methods & (1U << t->method)) ||
		    !method_applies(t->method, t->scenario))
			continue;
		if (!trial_run(t, &o))
			return false;
		if (!study_has(s, t->method))
			s->worst[t->method] = o;
		s->methods |= 1U << t->method;
		keep_worse(&s->worst[t->method], &o);
		if (t->method == leading_method(plan->methods))
			rank(s, worst, t, &o);
	}
	return true;
}

static bool repeat_worst_run(struct study *s, const struct plan *plan)
{
	struct trial t = { .scenario = &s->scenario, .seed = s->seed };
	struct outcome o;

	for (t.method = 0; t.method < METHODS; t.method++) {
		t.trace = plan->keep_traces ? &s->traces[t.method] : NULL;
		t.echo_log = plan->echo_log &&
			     t.method == leading_method(plan->methods);
		if ((t.trace || t.echo_log) && study_has(s, t.method) &&
		    method_applies(t.method, t.scenario) && !trial_run(&t, &o))
			return false;
	}
	return true;
}

/* An attack that misses would pass for one that was resisted. */
static void warn_of_idle_attacks(const struct study *s, const struct log *log)
{
	enum method method = leading_method(s->methods);

	/* Plain PTP uses one path, so attacks on the others must miss it. */
	if (method == METHOD_PLAIN)
		return;
	for (size_t i = 0; i < s->scenario.attack_count; i++)
		if (!(s->worst[method].attacks_felt >> i & 1))
			log_warning(log,
				    "%s: attack %zu hit no packet: check its "
				    "path, direction, messages and times",
				    s->name, i + 1);
}

bool study_run(const struct scenario_source *source, const struct plan *plan,
	       const struct log *log, struct study *out)
{
	struct scenario scenario = { .variants = 1 };
	struct trial t = { .scenario = &scenario };
	struct ranking worst = { false, -1 };

	*out = (struct study){ .name = source->name };
	for (unsigned int variant = 0; variant < scenario.variants; variant++) {
		if (!load(source, variant, plan, log, &scenario))
			return false;
		for (uint64_t i = 0; i < plan->seeds; i++) {
			t.seed = plan->first_seed + i;
			if (run_seed(out, plan, &t, &worst))
				continue;
			log_error(log, "%s: a daemon refuses these settings",
				  source->name);
			return false;
		}
	}
	if (worst.peak < 0) {
		log_error(log, "%s: the paper's formula needs a redundant path",
			  source->name);
		return false;
	}
	warn_of_idle_attacks(out, log);
	return repeat_worst_run(out, plan);
}

void study_release(struct study *s)
{
	for (int method = 0; method < METHODS; method++)
		free(s->traces[method].rows.items);
}
