#include "ptp/intervals.h"

#include "ptp/tlv.h"

#define KEEP_INTERVAL (-128)
#define CONFIGURED_INTERVAL 126
#define REQUEST_LENGTH 16

/* A peer may ask for 128 messages a second, or for what is configured. */
#define SHORTEST_REQUEST (-7)

/* On a shared segment, one peer must not stop the Syncs of all. */
#define LONGEST_SHARED_REQUEST 4

/* How long Syncs of the former interval may still arrive. */
#define REQUEST_GRACE span_sec(1)

static bool obey(const struct channel *ch, int8_t *interval, int requested,
		 enum option_id option)
{
	int configured = channel_option(ch, option);
	int before = (int)*interval;

	if (requested == CONFIGURED_INTERVAL)
		*interval = configured;
	else if (requested != KEEP_INTERVAL)
		*interval = MAX(requested, MIN(configured, SHORTEST_REQUEST));
	return *interval != before;
}

bool intervals_obey(struct channel *ch, const struct msg *signaling)
{
	struct port_ds *ds = ch->ds;
	int pdelay, sync, announce;
	bool changed;
	struct reader r;

	if (!tlv_find_extension(signaling->tlvs, signaling->tlvs_length,
				EXTENSION_INTERVAL_REQUEST, &r))
		return false;
	pdelay = reader_take_signed(&r, 1);
	sync = reader_take_signed(&r, 1);
	announce = reader_take_signed(&r, 1);
	if (ds->delay_mechanism != DELAY_P2P) {
		announce = KEEP_INTERVAL;
		if (sync > LONGEST_SHARED_REQUEST &&
		    sync != CONFIGURED_INTERVAL)
			sync = KEEP_INTERVAL;
	}
	/* A slave's intervals are those of its receipt timeouts. */
	if (port_state_is_slave(ds->state))
		sync = announce = KEEP_INTERVAL;

	changed = obey(ch, &ds->log_pdelay_req_interval, pdelay,
		       OPT_LOG_MIN_PDELAY_REQ_INTERVAL);
	changed |=
		obey(ch, &ds->log_sync_interval, sync, OPT_LOG_SYNC_INTERVAL);
	changed |= obey(ch, &ds->log_announce_interval, announce,
			OPT_LOG_ANNOUNCE_INTERVAL);
	return changed;
}

static void request_sync_interval(struct interval_requests *r, int log_interval)
{
	struct channel *ch = r->channel;
	struct msg m =
		channel_message(ch, MSG_SIGNALING, ch->signaling_sequence++);
	uint8_t tlvs[REQUEST_LENGTH];
	struct writer w = writer_of(tlvs, sizeof(tlvs));
	size_t tlv = tlv_begin_extension(&w, EXTENSION_INTERVAL_REQUEST);

	writer_put(&w, 1, KEEP_INTERVAL);
	writer_put(&w, 1, log_interval);
	writer_put(&w, 1, KEEP_INTERVAL);
	writer_zeros(&w, 3);
	tlv_end(&w, tlv);
	m.peer = ANY_PORT;
	m.tlvs = tlvs;
	m.tlvs_length = w.length;
	channel_send(ch, &m, NULL, NULL);
	r->in_effect_by = instant_add(ch->instance->now, REQUEST_GRACE);
	r->syncs_before = ch->ds->received[MSG_SYNC];
}

/* Redundant paths give samples without a Sync, which tell nothing new. */
static bool master_has_answered(struct interval_requests *r)
{
	const struct channel *ch = r->channel;

	if (instant_before(ch->instance->now, r->in_effect_by))
		r->syncs_before = ch->ds->received[MSG_SYNC];
	return r->syncs_before != ch->ds->received[MSG_SYNC];
}

bool intervals_follow_servo(struct interval_requests *r, enum servo_state state,
			    int log_sync_interval)
{
	struct channel *ch = r->channel;
	struct port_ds *ds = ch->ds;
	bool in_effect = master_has_answered(r);
	bool was_stable = r->was_stable;

	if (!channel_option(ch, OPT_MSG_INTERVAL_REQUEST))
		return false;
	r->was_stable = state == SERVO_STABLE;
	if (state == SERVO_STABLE && !was_stable) {
		int wanted = channel_option(ch, OPT_OPER_LOG_SYNC_INTERVAL);
		int pdelay =
			channel_option(ch, OPT_OPER_LOG_PDELAY_REQ_INTERVAL);
		bool changed = wanted != ds->log_sync_interval ||
			       pdelay != ds->log_pdelay_req_interval;

		ds->log_sync_interval = wanted;
		ds->log_pdelay_req_interval = pdelay;
		request_sync_interval(r, wanted);
		return changed;
	}
	/* The master has gone back to its own interval, so it has restarted. */
	if (state == SERVO_STABLE && in_effect &&
	    log_sync_interval != ds->log_sync_interval)
		discipline_restart(ch->timebase->discipline);
	if (state != SERVO_UNLOCKED || !in_effect ||
	    !channel_option(ch, OPT_SERVO_OFFSET_THRESHOLD))
		return false;
	if (log_sync_interval != channel_option(ch, OPT_LOG_SYNC_INTERVAL))
		request_sync_interval(r, CONFIGURED_INTERVAL);
	obey(ch, &ds->log_sync_interval, CONFIGURED_INTERVAL,
	     OPT_LOG_SYNC_INTERVAL);
	return obey(ch, &ds->log_pdelay_req_interval, CONFIGURED_INTERVAL,
		    OPT_LOG_MIN_PDELAY_REQ_INTERVAL);
}
