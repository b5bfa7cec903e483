#include "ptp/master.h"

#include "ptp/announce.h"
#include "ptp/management/server.h"
#include "ptp/tlv.h"
#include "servo/discipline.h"

#define FIRST_ANNOUNCE_AFTER span_ms(1)
#define FOLLOW_UP_INFO_DATA 22
#define LONGEST_NSM_RESPONSE 128

/* After so many Syncs that did not leave: go last; and try only rarely. */
#define UNSTAMPED_TO_DOUBT 2
#define UNSTAMPED_TO_GIVE_UP 8
#define RETRY_INTERVAL span_sec(16)

struct sync_note {
	uint16_t sequence;
	int8_t log_interval;
	struct sync_client *client;
};

static bool may_serve(const struct channel *ch)
{
	return port_state_is_master(ch->ds->state) &&
	       ch->ds->as_capable != NOT_AS_CAPABLE &&
	       !clock_type_is_transparent(ch->instance->type);
}

static bool is_grandmaster(const struct instance *instance)
{
	return instance->parent.grandmaster == instance->own.identity;
}

void master_send_announce(struct master *m, uint16_t sequence, int log_interval,
			  const struct address *to)
{
	struct channel *ch = m->channel;

	if (!may_serve(ch) || channel_option(ch, OPT_INHIBIT_ANNOUNCE))
		return;
	if (is_grandmaster(ch->instance))
		discipline_grandmaster_tick(ch->timebase->discipline);
	announce_send(ch, sequence, log_interval, to);
}

static void send_follow_up(void *master, const struct tx_request *sync,
			   const struct stamp *sent)
{
	struct channel *ch = ((struct master *)master)->channel;
	uint8_t tlvs[TLV_HEADER_LENGTH + EXTENSION_ID_LENGTH +
		     FOLLOW_UP_INFO_DATA];
	struct writer w = writer_of(tlvs, sizeof(tlvs));
	struct sync_note note;
	struct msg m;

	memcpy(&note, sync->note, sizeof(note));
	/* Its place in the table may have gone to another client meanwhile. */
	if (note.client &&
	    address_equal(&note.client->address, &sync->address)) {
		note.client->was_reached = true;
		note.client->unstamped = 0;
	}
	if (channel_option(ch, OPT_FOLLOW_UP_INFO)) {
		/* We serve a clock that is syntonized: its rate offset is 0. */
		size_t tlv = tlv_begin_extension(&w, EXTENSION_FOLLOW_UP_INFO);

		writer_zeros(&w, FOLLOW_UP_INFO_DATA);
		tlv_end(&w, tlv);
	}
	m = channel_message(ch, MSG_FOLLOW_UP, note.sequence);
	m.log_interval = note.log_interval;
	m.timestamp = sent->time;
	m.tlvs = tlvs;
	m.tlvs_length = w.length;
	channel_send(ch, &m, tx_request_address(sync), NULL);
}

static void send_sync(struct master *master, struct sync_note note,
		      const struct address *to, enum tx_priority priority)
{
	struct channel *ch = master->channel;
	struct msg m = channel_message(ch, MSG_SYNC, note.sequence);

	if (!to)
		m.log_interval = note.log_interval;
	if (!ch->instance->own.two_step) {
		m.correction = span_to_scaled(ch->egress_latency);
		channel_send(ch, &m, to, NULL);
		return;
	}
	m.flags = FLAG_TWO_STEP;
	channel_send(ch, &m, to,
		     ON_SENT(priority, send_follow_up, master, note));
}

static void send_sync_to(struct master *m, struct sync_note note)
{
	const struct instance *instance = m->channel->instance;
	struct sync_client *c = note.client;
	bool is_reachable = c->was_reached && c->unstamped < UNSTAMPED_TO_DOUBT;

	if (c->unstamped < UNSTAMPED_TO_GIVE_UP)
		c->unstamped += instance->own.two_step;
	else if (instant_before(instance->now, c->next_try))
		return;
	c->next_try = instant_add(instance->now, RETRY_INTERVAL);
	send_sync(m, note, &c->address, is_reachable ? TX_SERVICE : TX_SPARE);
}

void master_send_sync(struct master *m, uint16_t sequence, int log_interval,
		      struct sync_client *to)
{
	const struct channel *ch = m->channel;
	struct sync_note note = { sequence, log_interval, to };
	bool has_no_time = channel_is_802_1as(ch) &&
			   is_grandmaster(ch->instance) &&
			   !channel_option(ch, OPT_GM_CAPABLE);

	if (!may_serve(ch) || has_no_time)
		return;
	if (to)
		send_sync_to(m, note);
	else
		send_sync(m, note, NULL, TX_OWN);
}

static void announce_due(void *master)
{
	struct master *m = master;
	struct port_ds *ds = m->channel->ds;

	ds->service[SERVICE_MASTER_ANNOUNCE_TIMEOUT]++;
	timer_repeat(&m->announce_timer, span_log2(ds->log_announce_interval),
		     m->channel->instance->now);
	master_send_announce(m, m->announce_sequence++,
			     ds->log_announce_interval, NULL);
}

static void sync_due(void *master)
{
	struct master *m = master;
	struct port_ds *ds = m->channel->ds;

	ds->service[SERVICE_MASTER_SYNC_TIMEOUT]++;
	timer_repeat(&m->sync_timer, span_log2(ds->log_sync_interval),
		     m->channel->instance->now);
	master_send_sync(m, m->sync_sequence++, ds->log_sync_interval, NULL);
}

void master_init(struct master *m, struct channel *ch)
{
	m->channel = ch;
	m->hybrid = channel_option(ch, OPT_HYBRID_E2E);
	timer_init(&m->announce_timer, &ch->instance->timers, announce_due, m);
	timer_init(&m->sync_timer, &ch->instance->timers, sync_due, m);
}

void master_start(struct master *m)
{
	const struct channel *ch = m->channel;
	struct instant now = ch->instance->now;

	if (channel_option(ch, OPT_UNICAST_LISTEN) &&
	    channel_option(ch, OPT_INHIBIT_MULTICAST_SERVICE))
		return;
	timer_start(&m->announce_timer, instant_add(now, FIRST_ANNOUNCE_AFTER));
	timer_start(&m->sync_timer,
		    instant_add(now, span_log2(ch->ds->log_sync_interval)));
}

void master_stop(struct master *m)
{
	timer_stop(&m->announce_timer);
	timer_stop(&m->sync_timer);
}

static bool is_from_monitor(const struct master *m, const struct msg *request)
{
	struct reader empty;

	return m->hybrid && (request->flags & FLAG_UNICAST) &&
	       tlv_find(request->tlvs, request->tlvs_length, TLV_NSM_REQUEST,
			&empty) &&
	       channel_option(m->channel, OPT_NET_SYNC_MONITOR);
}

static void answer_monitor(struct master *m, struct msg response,
			   const struct address *monitor)
{
	struct channel *ch = m->channel;
	struct sync_note note = { response.sequence, ch->ds->log_sync_interval,
				  NULL };
	uint8_t tlvs[LONGEST_NSM_RESPONSE];
	struct writer w = writer_of(tlvs, sizeof(tlvs));

	management_put_nsm_response(ch->instance, ch->index, &w);
	response.tlvs = tlvs;
	response.tlvs_length = w.length;
	channel_send(ch, &response, monitor, NULL);
	send_sync(m, note, monitor, TX_SPARE);
}

void master_answer_delay_req(struct master *m, const struct received *request)
{
	struct channel *ch = m->channel;
	const struct msg *req = &request->msg;
	struct msg response =
		channel_message(ch, MSG_DELAY_RESP, req->sequence);
	bool unicast = m->hybrid && (req->flags & FLAG_UNICAST);

	response.correction = req->correction;
	response.timestamp = request->stamp.time;
	response.peer = req->source;
	if (is_from_monitor(m, req)) {
		answer_monitor(m, response, &request->source);
		return;
	}
	if (!may_serve(ch))
		return;
	if (ch->ds->delay_mechanism == DELAY_P2P) {
		channel_complain(ch, &m->log_limit, LEVEL_WARNING,
				 "delay request on P2P port");
		return;
	}
	if (!unicast)
		response.log_interval = ch->ds->log_delay_req_interval;
	channel_send(ch, &response, unicast ? &request->source : NULL, NULL);
}
