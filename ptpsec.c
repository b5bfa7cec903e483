/* Takes each round through the parts in defence/; see docs/defence.md. */
#include "ptpsec.h"

#include <math.h>
#include <stdlib.h>

#include "defence/bound.h"
#include "defence/estimator.h"
#include "defence/journal.h"
#include "defence/upkeep.h"

/* Within this of the anchor, in ns, a double resolves far less than 1 ns. */
#define ANCHOR_REACH (INT64_C(1) << 44)
/* Rounds that settle the rate, without which no round trip is exact. */
#define RATE_ROUNDS 3
/* After this many, only SECURE still waits for baselines, and only for two. */
#define MOST_LEARNING_ROUNDS 32
/* Rounds in a row that it takes to go between ATTACK and UNRESOLVED. */
#define DOUBT_ROUNDS 3
/* Rounds without a finding in which the servo is still fed: see coast(). */
#define MOST_COASTING_ROUNDS 32
/* Without a rate, an offset older than this many seconds is of no use. */
#define STALE_WITHOUT_RATE 0.01

struct ptpsec {
	unsigned int count;
	struct span min_delays[MAX_PATHS];
	struct baseline baselines[MAX_PATHS];
	struct verdict verdicts[MAX_PATHS];
	double seconds_unsampled[MAX_PATHS];
	struct estimator estimator;
	struct bound bound;
	struct journal journal;

	struct span anchor;  /* The raw offset that readings count from. */
	bool has_up_leg;     /* Path 0 has had a real one. */
	unsigned int rounds; /* With an offset, since learning began. */
	unsigned int doubt_rounds; /* Up to DOUBT_ROUNDS. */
	unsigned int coasting_rounds;
	bool unresolved;
	struct ptpsec_status status;
};

struct ptpsec *ptpsec_create(const struct config *config, const struct log *log,
			     unsigned int paths)
{
	struct ptpsec *p = calloc(1, sizeof(*p));

	if (!p)
		return NULL;
	p->count = CLAMP(paths, 1, MAX_PATHS);
	p->journal.log = log;
	p->status.mode = config_int(config, GLOBAL, OPT_PTPSEC_MODE);
	p->status.paths_configured = p->count;
	p->status.threshold =
		span_ns(config_int(config, GLOBAL, OPT_PTPSEC_THRESHOLD));
	p->estimator.evidence = (struct evidence){
		.trust = config_int(config, GLOBAL, OPT_PTPSEC_TRUST),
		.threshold = (double)p->status.threshold.ns,
	};
	bound_init(&p->bound,
		   (double)config_int(config, GLOBAL, OPT_PTPSEC_MAX_DRIFT));
	for (unsigned int i = 0; i < p->count; i++)
		p->journal.interfaces[i] = "?";
	return p;
}

void ptpsec_destroy(struct ptpsec *p)
{
	free(p);
}

void ptpsec_set_path(struct ptpsec *p, unsigned int path, const char *interface,
		     struct span min_delay)
{
	p->journal.interfaces[path] = interface;
	p->min_delays[path] = min_delay;
}

void ptpsec_time_jumped(struct ptpsec *p)
{
	estimator_forget_phase(&p->estimator);
	bound_forget_phase(&p->bound);
}

static void restart_learning(struct ptpsec *p, bool by_operator)
{
	for (unsigned int i = 0; i < p->count; i++) {
		baseline_restart(&p->baselines[i], by_operator);
		p->verdicts[i].alarm = (struct alarm){ 0 };
	}
	estimator_forget_readings(&p->estimator);
	p->rounds = 0;
	p->status.state = PTPSEC_STARTING;
	journal_state(&p->journal, p->status.state, p->verdicts, p->count);
}

void ptpsec_master_changed(struct ptpsec *p)
{
	estimator_forget_master(&p->estimator);
	bound_init(&p->bound, p->bound.max_drift);
	p->has_up_leg = false;
	restart_learning(p, false);
}

void ptpsec_relearn(struct ptpsec *p)
{
	restart_learning(p, true);
}

/* Makes up path 0's up leg from plain PTP's delay, if it never had one. */
static bool assume_up_leg(struct ptpsec *p, struct round *round)
{
	struct path_sample *path = &round->paths[0];

	if (path->up.measured && !p->has_up_leg) {
		p->has_up_leg = true;
		baseline_restart(&p->baselines[0],
				 p->baselines[0].accept_difference);
	}
	if (p->has_up_leg || !round->has_assumed_delay)
		return false;
	path->up = path->down;
	path->up.transit =
		span_sub(span_mul(round->assumed_delay, 2), path->down.transit);
	return true;
}

/* Moves the anchor if no leg is near it, so one wild leg cannot. */
static void keep_anchor_near(struct ptpsec *p, const struct round *round)
{
	struct span anchor = p->anchor;

	for (unsigned int i = 0; i < DIRECTIONS * p->count; i++) {
		const struct path_sample *path = &round->paths[i / DIRECTIONS];
		enum direction direction = i % DIRECTIONS;
		const struct leg *leg =
			direction == DOWN ? &path->down : &path->up;

		if (!leg->measured)
			continue;
		anchor = span_mul(leg->transit, direction_sign(direction));
		if (span_abs(span_sub(anchor, p->anchor)).ns < ANCHOR_REACH)
			return;
	}
	if (anchor.ns == p->anchor.ns)
		return;
	p->anchor = anchor;
	ptpsec_time_jumped(p);
}

static void update_baseline(struct ptpsec *p, const struct readings *r,
			    unsigned int index, const struct finding *f)
{
	const struct lesson lesson = { r, f, &p->estimator.evidence,
				       &p->verdicts[index],
				       p->seconds_unsampled[index] };
	const struct baseline *b = &p->baselines[index];
	double before = b->usual.round_trip;
	enum baseline_change change =
		upkeep_baseline(p->baselines, index, &lesson);

	p->seconds_unsampled[index] = 0;
	journal_baseline(&p->journal, index, change, before, b);
	if (change == BASELINE_FELL ||
	    (change == BASELINE_LEARNT &&
	     fabs(b->usual.standing) > r->paths[index].noise))
		estimator_forget_readings(&p->estimator);
}

static void judge_paths(struct ptpsec *p, const struct readings *r,
			const struct finding *f, double interval)
{
	bool learning = f->basis != BASIS_NONE && p->rounds >= RATE_ROUNDS;

	for (unsigned int i = 0; i < p->count; i++) {
		const struct baseline *b = &p->baselines[i];

		if (b->learnt || !b->accept_difference)
			verdict_judge(&p->verdicts[i], r, i, f,
				      p->estimator.evidence.threshold,
				      interval);
		if (verdict_answers(&p->verdicts[i]))
			p->seconds_unsampled[i] += interval;
		if (learning && r->paths[i].trip != TRIP_UNKNOWN)
			update_baseline(p, r, i, f);
	}
	if (f->basis == BASIS_NONE)
		return;
	p->rounds = MIN(p->rounds + 1, MOST_LEARNING_ROUNDS);
	if (isinf(f->doubt) && r->both_directions_answer)
		return;
	if (f->doubt <= (double)p->status.threshold.ns / 2)
		p->doubt_rounds -= p->doubt_rounds > 0;
	else
		p->doubt_rounds += p->doubt_rounds < DOUBT_ROUNDS;
	if (p->doubt_rounds % DOUBT_ROUNDS == 0)
		p->unresolved = p->doubt_rounds > 0;
}

static bool direction_answers(const struct ptpsec *p, enum direction direction)
{
	for (unsigned int i = 0; i < p->count; i++)
		if (verdict_leg_answers(&p->verdicts[i], direction))
			return true;
	return false;
}

static void add_verdicts(const struct ptpsec *p, struct readings *r)
{
	r->both_directions_answer =
		direction_answers(p, DOWN) && direction_answers(p, UP);
	for (unsigned int i = 0; i < p->count; i++) {
		r->paths[i].answers = verdict_answers(&p->verdicts[i]);
		r->paths[i].was_clean = p->verdicts[i].was_clean;
	}
}

static enum ptpsec_state find_state(struct ptpsec *p)
{
	bool alarm = false;
	unsigned int answering = 0, learnt = 0;

	for (unsigned int i = 0; i < p->count; i++) {
		const struct verdict *v = &p->verdicts[i];

		alarm |= v->alarm.raised;
		answering += verdict_answers(v);
		learnt += verdict_answers(v) && p->baselines[i].learnt;
	}
	p->status.paths_answering = answering;
	if (!p->rounds && p->status.state == PTPSEC_STARTING)
		return PTPSEC_STARTING;
	if (!direction_answers(p, DOWN) && !direction_answers(p, UP))
		return PTPSEC_HOLDOVER;
	if (alarm)
		return p->unresolved ? PTPSEC_UNRESOLVED : PTPSEC_ATTACK;
	if (learnt < answering && p->rounds < MOST_LEARNING_ROUNDS)
		return PTPSEC_STARTING;
	if (answering < 2)
		return PTPSEC_DEGRADED;
	return learnt < 2 ? PTPSEC_STARTING : PTPSEC_SECURE;
}

static bool is_alarm(enum ptpsec_state state)
{
	return state == PTPSEC_ATTACK || state == PTPSEC_UNRESOLVED;
}

static void update_state(struct ptpsec *p)
{
	enum ptpsec_state state = find_state(p);

	if (is_alarm(state) && !is_alarm(p->status.state))
		p->status.attacks_detected++;
	p->status.state = state;
	journal_state(&p->journal, state, p->verdicts, p->count);
}

static struct span clock_offset(const struct ptpsec *p, double raw_offset,
				struct span steering)
{
	return span_add(span_add(p->anchor, steering), span_round(raw_offset));
}

/* A short round trip may hold a wrong timestamp, and so a wrong limit. */
static double keep_causal(const struct ptpsec *p, const struct readings *r,
			  struct instant now, double offset)
{
	for (unsigned int i = 0; i < r->count; i++)
		if (r->paths[i].trip == TRIP_SHORT)
			return offset;
	return fmin(fmax(offset, bound_low(&p->bound, now)),
		    bound_high(&p->bound, now));
}

/*
 * A servo that hears nothing keeps up its last correction and overshoots, so an
 * attacker who drops two rounds in three could swing it ever wider. It is fed
 * the prediction until it has come to rest.
 */
static bool coast(struct ptpsec *p, const struct round *round)
{
	struct prediction expected =
		oscillator_predict(&p->estimator.oscillator, round->now);

	if (!expected.valid || p->coasting_rounds == MOST_COASTING_ROUNDS)
		return false;
	p->coasting_rounds++;
	p->status.rectified = clock_offset(p, expected.offset, round->steering);
	return true;
}

/* Returns whether the offset is fit for the servo. */
static bool publish(struct ptpsec *p, const struct round *round,
		    const struct readings *r, const struct finding *f)
{
	const struct oscillator *oscillator = &p->estimator.oscillator;
	const struct verdict *primary = &p->verdicts[0];
	double age = f->age + span_seconds(instant_diff(round->now, r->at));
	double offset = f->offset - r->rate * f->age +
			oscillator_predict(oscillator, r->at).rate * age;
	double bias = (primary->excess[DOWN] - primary->excess[UP]) / 2 +
		      p->baselines[0].usual.standing;

	p->status.asymmetry = span_round(primary->asymmetry);
	if (f->basis == BASIS_NONE)
		return coast(p, round);
	p->coasting_rounds = 0;
	p->status.rectified = clock_offset(
		p, keep_causal(p, r, round->now, offset), round->steering);
	p->status.reported = clock_offset(p, offset + bias, round->steering);
	if (oscillator->has_rate && primary->threshold > 0)
		p->status.threshold = span_round(primary->threshold);
	return oscillator->has_rate || age < STALE_WITHOUT_RATE;
}

bool ptpsec_judge(struct ptpsec *p, const struct round *round,
		  struct span *offset)
{
	struct span interval = span_ns(MAX(round->interval.ns, NS_PER_US));
	struct round legs = *round;
	bool assumed = assume_up_leg(p, &legs);
	struct readings readings;
	struct finding finding;
	bool fit;

	p->journal.now = instant_add(p->journal.now, interval);
	for (unsigned int i = 0; i < p->count; i++)
		verdict_count(&p->verdicts[i], &legs.paths[i]);
	keep_anchor_near(p, &legs);
	readings_take(&readings, &legs,
		      &(struct reading_context){ p->anchor, p->count,
						 p->baselines, p->min_delays,
						 &p->estimator.oscillator },
		      assumed);
	add_verdicts(p, &readings);
	bound_update(&p->bound, &readings);
	finding = estimator_update(&p->estimator, &readings,
				   span_seconds(interval));
	judge_paths(p, &readings, &finding, span_seconds(interval));
	update_state(p);
	fit = publish(p, round, &readings, &finding);
	if (fit)
		*offset = p->status.rectified;
	return fit;
}

void ptpsec_status(const struct ptpsec *p, struct instant now,
		   struct span steering, struct ptpsec_status *out)
{
	double low = floor(bound_low(&p->bound, now));
	double high = ceil(bound_high(&p->bound, now));

	*out = p->status;
	out->bound = span_ns(BOUND_UNKNOWN);
	if (!isfinite(low) || !isfinite(high))
		return;
	out->bound.ns = MAX(span_abs(clock_offset(p, low, steering)).ns,
			    span_abs(clock_offset(p, high, steering)).ns);
	/* It is older than the bound, and may doubt a timestamp that set it. */
	out->bound.ns = MAX(out->bound.ns, span_abs(out->rectified).ns);
}

static double leg_delay(const struct ptpsec *p, unsigned int path,
			enum direction direction)
{
	const struct baseline *b = &p->baselines[path];

	return b->usual.round_trip / 2 +
	       direction_sign(direction) * b->usual.standing +
	       p->verdicts[path].excess[direction];
}

void ptpsec_path_status(const struct ptpsec *p, unsigned int path,
			struct ptpsec_path_status *out)
{
	const struct baseline *b = &p->baselines[path];
	const struct verdict *v = &p->verdicts[path];

	*out = (struct ptpsec_path_status){
		.verdict = verdict_of(v, b->learnt),
		.asymmetry = span_round(v->asymmetry),
		.standing_asymmetry = span_round(2 * b->usual.standing),
		.excess_down = span_round(v->excess[DOWN]),
		.excess_up = span_round(v->excess[UP]),
		.noise = span_round(b->known ? baseline_noise(b) / M_SQRT2 : 0),
		.rounds_answered = v->rounds_answered,
		.rounds_lost = v->rounds_lost,
		.suspect_readings = v->suspect_readings,
	};
	if (!verdict_answers(v) || !verdict_answers(&p->verdicts[0]))
		return;
	out->round_trip_sync =
		span_round(leg_delay(p, 0, DOWN) + leg_delay(p, path, UP));
	out->round_trip_delay_req =
		span_round(leg_delay(p, 0, UP) + leg_delay(p, path, DOWN));
}
