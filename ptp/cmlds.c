#include "ptp/cmlds.h"

#include "ptp/auth.h"
#include "ptp/management/catalog.h"
#include "ptp/management/data.h"
#include "ptp/management/server.h"
#include "ptp/tlv.h"

#define SUBSCRIPTION_SECONDS 60
#define LONGEST_REQUEST 192
#define SILENT_BEFORE_WARNING 8

static void subscribe(struct cmlds *c)
{
	struct channel *ch = c->channel;
	const struct instance *instance = ch->instance;
	struct local_address server = local_address_of(config_string(
		instance->config, ch->index, OPT_CMLDS_SERVER_ADDRESS));
	struct msg m = channel_message(ch, MSG_MANAGEMENT, c->sequence++);
	int spp = config_int(instance->config, GLOBAL, OPT_SPP);
	uint8_t tlvs[LONGEST_REQUEST], bytes[LONGEST_REQUEST];
	struct writer w = writer_of(tlvs, sizeof(tlvs));
	size_t length, tlv = tlv_begin(&w, TLV_MANAGEMENT);

	writer_put(&w, 2, MID_SUBSCRIBE_EVENTS_NP);
	writer_put(&w, 2, SUBSCRIPTION_SECONDS);
	writer_put(&w, 1, 1 << NOTIFY_CMLDS);
	writer_zeros(&w, EVENT_MASK_LENGTH - 1);
	tlv_end(&w, tlv);

	m.domain = channel_option(ch, OPT_CMLDS_DOMAIN_NUMBER);
	m.transport_specific = channel_option(ch, OPT_CMLDS_MAJOR_SDO_ID);
	/* The server tells subscribers by port; domains may share a clock. */
	m.source.number += instance->own.domain * MAX_PORTS;
	m.peer = ANY_PORT;
	m.management.action = ACTION_SET;
	m.tlvs = tlvs;
	m.tlvs_length = w.length;
	length = msg_encode(&m, bytes, sizeof(bytes));
	if (spp != NO_SPP)
		length = auth_sign(
			instance->keys, spp,
			config_int(instance->config, GLOBAL, OPT_ACTIVE_KEY_ID),
			bytes, length, sizeof(bytes));
	host_call(instance->host, send_local, LOCAL_CMLDS + ch->index, &server,
		  bytes, length);
	c->renew_at =
		instant_add(instance->now, span_sec(SUBSCRIPTION_SECONDS / 2));
}

static void set_capable(struct cmlds *c, bool capable)
{
	if (channel_is_802_1as(c->channel))
		c->channel->ds->as_capable =
			capable ? AS_CAPABLE : NOT_AS_CAPABLE;
}

static void interval_passed(void *cmlds)
{
	struct cmlds *c = cmlds;
	struct channel *ch = c->channel;
	bool silent = ++c->silent_intervals >
		      channel_option(ch, OPT_ALLOWED_LOST_RESPONSES);

	timer_repeat(&c->timer, span_log2(ch->ds->log_pdelay_req_interval),
		     ch->instance->now);
	if (silent)
		set_capable(c, false);
	if (c->silent_intervals == SILENT_BEFORE_WARNING)
		channel_log(
			ch, LEVEL_WARNING,
			"no peer delay from %s; check that its server runs and "
			"has a peer, and cmlds.domainNumber, cmlds.majorSdoId "
			"and cmlds.port",
			config_string(ch->instance->config, ch->index,
				      OPT_CMLDS_SERVER_ADDRESS));
	/* A silent server may have restarted and forgotten us. */
	if (silent || !instant_before(ch->instance->now, c->renew_at))
		subscribe(c);
}

void cmlds_init(struct cmlds *c, struct channel *ch, const struct p2p_ops *ops,
		void *owner)
{
	*c = (struct cmlds){ .channel = ch, .ops = ops, .owner = owner };
	timer_init(&c->timer, &ch->instance->timers, interval_passed, c);
}

void cmlds_start(struct cmlds *c)
{
	const struct port_ds *ds = c->channel->ds;

	if (ds->delay_mechanism != DELAY_COMMON_P2P || ds->redundant)
		return;
	c->silent_intervals = 0;
	c->renew_at = c->channel->instance->now;
	timer_start(&c->timer, c->renew_at);
}

void cmlds_stop(struct cmlds *c)
{
	timer_stop(&c->timer);
}

void cmlds_receive(struct cmlds *c, const uint8_t *bytes, size_t length)
{
	struct channel *ch = c->channel;
	int64_t port = channel_option(ch, OPT_CMLDS_PORT);
	struct span delay;
	struct reader r;
	int64_t rate_offset;
	struct msg m;
	bool capable;

	if (!c->timer.running || msg_decode(bytes, length, &m) != MSG_VALID ||
	    m.type != MSG_MANAGEMENT)
		return;
	if (tlv_find(m.tlvs, m.tlvs_length, TLV_MANAGEMENT_ERROR_STATUS, &r)) {
		channel_log(
			ch, LEVEL_ERROR,
			"the server at cmlds.server_address refused to serve");
		channel_fail(ch, FAULT_UNSPECIFIED);
		return;
	}
	if (m.source.number != (port ? port : ch->ds->identity.number) ||
	    !tlv_find(m.tlvs, m.tlvs_length, TLV_MANAGEMENT, &r) ||
	    reader_take(&r, 2) != MID_CMLDS_INFO_NP)
		return;
	delay = span_from_scaled(reader_take_signed(&r, 8));
	rate_offset = reader_take_signed(&r, 4);
	capable = reader_take(&r, 4);
	if (r.overrun)
		return;
	c->silent_intervals = 0;
	ch->ds->peer_delay = delay;
	ch->ds->neighbor_rate_ratio =
		1.0 + (double)rate_offset / RATE_OFFSET_SCALE;
	set_capable(c, capable);
	c->ops->measured(c->owner, delay);
}
