#include "ptp/foreign.h"

#include "ptp/tlv.h"

/* FOREIGN_MASTER_TIME_WINDOW, in announce intervals. */
#define WINDOW 4

/* Or a stranger could claim an interval that holds its place for months. */
#define LONGEST_BELIEVED_LOG_INTERVAL 4

static enum comparison rule(const struct foreign_masters *f)
{
	return channel_option(f->channel, OPT_DATASET_COMPARISON);
}

static bool is_past(const struct foreign_masters *f, struct instant t)
{
	return !instant_before(f->channel->instance->now, t);
}

static bool qualifies(const struct foreign_masters *f,
		      const struct foreign_master *master)
{
	return !is_past(f, master->expiry[1]);
}

static struct foreign_master *find(struct foreign_masters *f,
				   struct port_id sender)
{
	for (size_t i = 0; i < f->count; i++) {
		if (port_id_equal(f->masters[i].candidate.sender, sender))
			return &f->masters[i];
	}
	return NULL;
}

bool foreign_is_vouched(const struct foreign_masters *f, struct port_id sender)
{
	return !is_past(f, f->vouched_until) &&
	       port_id_equal(f->vouched.sender, sender);
}

const struct candidate *foreign_best(const struct foreign_masters *f)
{
	const struct candidate *best = NULL;

	if (!is_past(f, f->vouched_until))
		best = &f->vouched;
	for (size_t i = 0; i < f->count; i++) {
		const struct candidate *c = &f->masters[i].candidate;

		if (qualifies(f, &f->masters[i]) &&
		    !foreign_is_vouched(f, c->sender) &&
		    bmc_compare(rule(f), c, best) > 0)
			best = c;
	}
	return best;
}

bool foreign_has_successor(const struct foreign_masters *f,
			   const struct candidate *master)
{
	bool found = false;

	for (size_t i = 0; i < f->count; i++) {
		const struct candidate *c = &f->masters[i].candidate;

		if (!qualifies(f, &f->masters[i]))
			continue;
		if (port_id_equal(c->sender, master->sender))
			return false;
		found |=
			c->announce.grandmaster == master->announce.grandmaster;
	}
	return found;
}

static size_t count_qualified(const struct foreign_masters *f)
{
	size_t count = 0;

	for (size_t i = 0; i < f->count; i++)
		count += qualifies(f, &f->masters[i]);
	return count;
}

/* NULL if the table is full of masters that @newcomer may not displace. */
static struct foreign_master *make_room(struct foreign_masters *f,
					const struct candidate *newcomer)
{
	const struct candidate *worst = newcomer;
	struct foreign_master *victim = NULL;
	const struct candidate *best;
	bool spares_qualified;

	if (f->count < FOREIGN_MASTERS_MAX)
		return &f->masters[f->count++];
	best = foreign_best(f);
	spares_qualified = count_qualified(f) <= FOREIGN_MASTERS_MAX / 2;
	for (size_t i = 0; i < f->count; i++) {
		struct foreign_master *master = &f->masters[i];

		if (is_past(f, master->forget_at))
			return master;
		if ((spares_qualified && qualifies(f, master)) ||
		    (best &&
		     port_id_equal(best->sender, master->candidate.sender)))
			continue;
		if (bmc_compare(rule(f), &master->candidate, worst) < 0) {
			victim = master;
			worst = &master->candidate;
		}
	}
	return victim;
}

static bool is_acceptable(const struct channel *ch,
			  const struct announce_body *a)
{
	return !ch->ds->master_only &&
	       a->steps_removed < channel_option(ch, OPT_MAX_STEPS_REMOVED) &&
	       a->quality.class <=
		       channel_option(ch, OPT_CLOCK_CLASS_THRESHOLD);
}

/* False if the path leads through this clock, or leaves no room for it. */
static bool take_path(const struct channel *ch, const struct msg *m,
		      struct reader *path)
{
	*path = reader_of(NULL, 0);
	if (!channel_option(ch, OPT_PATH_TRACE_ENABLED) ||
	    !tlv_find(m->tlvs, m->tlvs_length, TLV_PATH_TRACE, path))
		return true;
	for (struct reader r = *path; r.left;) {
		if (reader_take(&r, sizeof(clock_id)) ==
		    ch->instance->own.identity)
			return false;
	}
	return path->left / sizeof(clock_id) <= PATH_TRACE_MAX;
}

static struct candidate candidate_at(const struct channel *ch,
				     struct candidate c)
{
	c.receiver = ch->ds->identity;
	c.local_priority = channel_option(ch, OPT_G8275_PORT_DS_LOCAL_PRIORITY);
	return c;
}

static struct instant window_end(const struct channel *ch, const struct msg *m)
{
	int own = (int)ch->ds->log_announce_interval;
	int longest = MAX(own, LONGEST_BELIEVED_LOG_INTERVAL);
	int log_interval = msg_interval_is_sane(m->log_interval)
				   ? MIN(m->log_interval, longest)
				   : own;

	return instant_add(ch->instance->now,
			   span_mul(span_log2(log_interval), WINDOW));
}

static void admit(struct foreign_masters *f, const struct candidate *c,
		  const struct msg *m)
{
	struct channel *ch = f->channel;
	struct foreign_master *master = make_room(f, c);

	if (!master) {
		ch->ds->dropped[DROP_OVERLOAD]++;
		return;
	}
	*master = (struct foreign_master){
		.candidate = *c,
		.sequence = m->sequence,
		.forget_at = window_end(ch, m),
	};
	channel_complain(ch, &f->log_limit, LEVEL_NOTICE,
			 "new foreign master %s",
			 port_id_format(c->sender).text);
}

static bool is_best(const struct foreign_masters *f, struct port_id sender)
{
	const struct candidate *best = foreign_best(f);

	return best && port_id_equal(best->sender, sender);
}

/*
 * A decision also tells `hybrid_e2e` where the master is. A unicast master may
 * speak from several addresses, and its table entry must stay the chosen one.
 */
static bool brings_news(const struct channel *ch, const struct candidate *known,
			const struct received *announce)
{
	return bmc_offers_differ(&known->announce, &announce->msg.announce) ||
	       (channel_option(ch, OPT_HYBRID_E2E) &&
		!(announce->msg.flags & FLAG_UNICAST) &&
		!address_equal(&known->address, &announce->source));
}

struct announce_effect foreign_announce(struct foreign_masters *f,
					const struct received *announce)
{
	const struct msg *m = &announce->msg;
	struct candidate c =
		candidate_at(f->channel, (struct candidate){
						 .announce = m->announce,
						 .time_flags = m->time_flags,
						 .sender = m->source,
						 .address = announce->source,
					 });
	struct foreign_master *master = find(f, m->source);
	struct announce_effect effect = { 0 };
	struct reader path;
	bool qualified;

	if (!is_acceptable(f->channel, &m->announce) ||
	    !take_path(f->channel, m, &path))
		return effect;
	if (!master) {
		admit(f, &c, m);
		return effect;
	}
	if (m->sequence == master->sequence && !is_past(f, master->forget_at))
		return effect;

	qualified = qualifies(f, master);
	effect.needs_decision =
		brings_news(f->channel, &master->candidate, announce);
	master->candidate = c;
	master->sequence = m->sequence;
	master->expiry[1] = master->expiry[0];
	master->expiry[0] = master->forget_at = window_end(f->channel, m);
	/* The last decision may have gone by what a Meas_Fup said. */
	if (port_id_equal(f->vouched.sender, m->source)) {
		effect.needs_decision |=
			brings_news(f->channel, &f->vouched, announce);
		f->vouched = c;
	}
	if (!foreign_is_vouched(f, m->source) && !qualifies(f, master))
		return (struct announce_effect){ 0 };

	effect.needs_decision |= !qualified;
	effect.from_best = is_best(f, m->source);
	if (effect.from_best) {
		for (f->path_length = 0; path.left;)
			f->path[f->path_length++] =
				reader_take(&path, sizeof(clock_id));
	}
	return effect;
}

/* Meas_Fup speaks for a whole clock, which may now use another port here. */
static bool has_moved(const struct foreign_masters *f, struct port_id sender)
{
	bool moved = false;

	for (size_t i = 0; i < f->count; i++) {
		struct port_id other = f->masters[i].candidate.sender;

		if (other.clock != sender.clock ||
		    !qualifies(f, &f->masters[i]))
			continue;
		if (other.number == sender.number)
			return false;
		moved = true;
	}
	return moved;
}

struct announce_effect foreign_vouch(struct foreign_masters *f,
				     const struct candidate *master,
				     struct span duration)
{
	const struct foreign_master *heard = find(f, master->sender);
	struct announce_effect effect = { 0 };
	bool renewed = foreign_is_vouched(f, master->sender);

	if (!is_acceptable(f->channel, &master->announce) ||
	    has_moved(f, master->sender))
		return effect;
	if (renewed)
		effect.needs_decision = bmc_offers_differ(&f->vouched.announce,
							  &master->announce);
	else
		effect.needs_decision =
			!heard || !qualifies(f, heard) ||
			bmc_offers_differ(&heard->candidate.announce,
					  &master->announce);
	f->vouched = candidate_at(f->channel, *master);
	f->vouched_until = instant_add(f->channel->instance->now, duration);
	effect.from_best = is_best(f, master->sender);
	return effect;
}

void foreign_disqualify(struct foreign_masters *f, struct port_id sender)
{
	struct foreign_master *master = find(f, sender);

	if (master)
		master->expiry[0] = master->expiry[1] = (struct instant){ 0 };
}

void foreign_clear(struct foreign_masters *f)
{
	f->count = 0;
}
