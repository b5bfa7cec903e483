#include "ptp/sync.h"

#include "ptp/auth.h"
#include "ptp/tlv.h"

#define PAIR_LIFETIME span_sec(2)

/* After so many silent intervals, any Sync starts the sequence again. */
#define REPLAY_MEMORY 16

void sync_receiver_clear(struct sync_receiver *s)
{
	memset(s->pairs, 0, sizeof(s->pairs));
}

int sync_log_interval(const struct sync_receiver *s)
{
	return s->log_interval_is_known ? s->log_interval
					: s->channel->ds->log_sync_interval;
}

void sync_set_log_interval(struct sync_receiver *s, int log_interval)
{
	if (!msg_interval_is_sane(log_interval))
		return;
	s->log_interval = log_interval;
	s->log_interval_is_known = true;
}

/*
 * A later origin time proves a Sync new however many were lost before it. The
 * sequence window is for a master whose time has stepped back.
 */
static bool is_replay(const struct sync_receiver *s, const struct transit *t)
{
	const struct channel *ch = s->channel;
	int spp = channel_option(ch, OPT_SPP);
	uint16_t ahead = t->sequence - s->last.sequence;
	unsigned int window;

	if (spp == NO_SPP || !port_id_equal(t->master, s->last.master) ||
	    !instant_before(ch->instance->now, s->last_counts_until))
		return false;
	window = keyring_seqid_window(ch->instance->keys, spp);
	return window && !instant_before(s->last.remote, t->remote) &&
	       (ahead == 0 || ahead > window);
}

static struct sync_pair *pair_for(struct sync_receiver *s, const struct msg *m)
{
	struct channel *ch = s->channel;
	struct sync_pair *pair = &s->pairs[m->sequence % SYNC_PAIRS];

	if (instant_before(ch->instance->now, pair->forget_at) &&
	    pair->transit.sequence == m->sequence &&
	    port_id_equal(pair->transit.master, m->source))
		return pair;
	if (!pair->finished && (pair->has_sync || pair->has_follow_up))
		ch->ds->service[m->type == MSG_SYNC
					? SERVICE_SYNC_MISMATCH
					: SERVICE_FOLLOW_UP_MISMATCH]++;
	*pair = (struct sync_pair){
		.forget_at = instant_add(ch->instance->now, PAIR_LIFETIME),
		.transit = { .master = m->source,
			     .sequence = m->sequence,
			     .correction = ch->asymmetry },
	};
	return pair;
}

static bool take_follow_up_info(struct sync_receiver *s, const struct msg *m)
{
	struct reader r;

	if (!channel_option(s->channel, OPT_FOLLOW_UP_INFO))
		return true;
	if (!tlv_find_extension(m->tlvs, m->tlvs_length,
				EXTENSION_FOLLOW_UP_INFO, &r)) {
		channel_complain(s->channel, &s->log_limit, LEVEL_WARNING,
				 "ignoring a Follow_Up without the 802.1AS "
				 "TLV; set follow_up_info alike on both ends");
		return false;
	}
	s->info.rate_offset = reader_take_signed(&r, 4);
	s->info.time_base = reader_take(&r, 2);
	reader_copy(&r, s->info.phase_change, sizeof(s->info.phase_change));
	s->info.frequency_change = reader_take_signed(&r, 4);
	return true;
}

static void take_sync(struct sync_receiver *s, struct sync_pair *pair,
		      const struct received *rx)
{
	const struct channel *ch = s->channel;

	/* The host reads Syncs first, so this Follow_Up did overtake it. */
	if (pair->has_follow_up && channel_option(ch, OPT_CHECK_FUP_SYNC))
		pair->finished = true;
	pair->has_sync = true;
	pair->transit.local = rx->stamp.time;
	pair->transit.uncertainty = rx->stamp.uncertainty;
	if (!(rx->msg.flags & FLAG_TWO_STEP) &&
	    !channel_option(ch, OPT_ASSUME_TWO_STEP)) {
		pair->has_follow_up = true;
		pair->transit.remote = rx->msg.timestamp;
	}
	if (!(rx->msg.flags & FLAG_UNICAST))
		sync_set_log_interval(s, rx->msg.log_interval);
}

bool sync_receive(struct sync_receiver *s, const struct received *rx,
		  struct transit *out)
{
	struct channel *ch = s->channel;
	const struct msg *m = &rx->msg;
	struct sync_pair *pair;

	if (m->type == MSG_FOLLOW_UP && !take_follow_up_info(s, m))
		return false;
	pair = pair_for(s, m);
	if (m->type == MSG_SYNC ? pair->has_sync : pair->has_follow_up) {
		ch->ds->dropped[DROP_STALE]++;
		return false;
	}
	pair->transit.correction = span_add(pair->transit.correction,
					    span_from_scaled(m->correction));
	if (m->type == MSG_SYNC) {
		take_sync(s, pair, rx);
	} else {
		pair->has_follow_up = true;
		pair->transit.remote = m->timestamp;
	}
	if (pair->finished || !pair->has_sync || !pair->has_follow_up)
		return false;

	pair->finished = true;
	if (is_replay(s, &pair->transit)) {
		ch->ds->dropped[DROP_STALE]++;
		return false;
	}
	*out = s->last = pair->transit;
	s->last_counts_until = instant_add(
		ch->instance->now,
		span_mul(span_log2(sync_log_interval(s)), REPLAY_MEMORY));
	return true;
}
