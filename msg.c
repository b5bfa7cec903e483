#include "msg.h"

#include "base/util.h"
#include "ptp/tlv.h"

#define PDELAY_REQ_RESERVED 10
#define CONTROL_OTHER 5

static const struct {
	const char *name;
	uint8_t control; /* Version 1 hardware still reads it. */
} types[MSG_TYPE_COUNT] = {
	[MSG_SYNC] = { "SYNC", 0 },
	[MSG_DELAY_REQ] = { "DELAY_REQ", 1 },
	[MSG_PDELAY_REQ] = { "PDELAY_REQ", CONTROL_OTHER },
	[MSG_PDELAY_RESP] = { "PDELAY_RESP", CONTROL_OTHER },
	[MSG_MEAS] = { "MEAS", CONTROL_OTHER },
	[MSG_FOLLOW_UP] = { "FOLLOW_UP", 2 },
	[MSG_DELAY_RESP] = { "DELAY_RESP", 3 },
	[MSG_PDELAY_RESP_FOLLOW_UP] = { "PDELAY_RESP_FOLLOW_UP",
					CONTROL_OTHER },
	[MSG_ANNOUNCE] = { "ANNOUNCE", CONTROL_OTHER },
	[MSG_SIGNALING] = { "SIGNALING", CONTROL_OTHER },
	[MSG_MANAGEMENT] = { "MANAGEMENT", 4 },
	[MSG_MEAS_FUP] = { "MEAS_FUP", CONTROL_OTHER },
};

const char *msg_type_name(enum msg_type type)
{
	const char *name = types[type % MSG_TYPE_COUNT].name;

	return name ? name : "unknown";
}

struct instant reader_take_timestamp(struct reader *r)
{
	struct instant t = { span_sec((int64_t)reader_take(r, 6)).ns };

	return instant_add(t, span_ns((int64_t)reader_take(r, 4)));
}

void writer_put_timestamp(struct writer *w, struct instant t)
{
	int64_t ns = MAX(t.ns, 0);

	writer_put(w, 6, ns / NS_PER_SEC);
	writer_put(w, 4, ns % NS_PER_SEC);
}

struct clock_quality reader_take_quality(struct reader *r)
{
	struct clock_quality quality;

	quality.class = reader_take(r, 1);
	quality.accuracy = reader_take(r, 1);
	quality.variance = reader_take(r, 2);
	return quality;
}

void writer_put_quality(struct writer *w, struct clock_quality quality)
{
	writer_put(w, 1, quality.class);
	writer_put(w, 1, quality.accuracy);
	writer_put(w, 2, quality.variance);
}

static void take_announce(struct reader *r, struct announce_body *a)
{
	a->utc_offset = reader_take_signed(r, 2);
	reader_skip(r, 1);
	a->priority1 = reader_take(r, 1);
	a->quality = reader_take_quality(r);
	a->priority2 = reader_take(r, 1);
	a->grandmaster = reader_take(r, 8);
	a->steps_removed = reader_take(r, 2);
	a->time_source = reader_take(r, 1);
}

static void put_announce(struct writer *w, const struct announce_body *a)
{
	writer_put(w, 2, a->utc_offset);
	writer_zeros(w, 1);
	writer_put(w, 1, a->priority1);
	writer_put_quality(w, a->quality);
	writer_put(w, 1, a->priority2);
	writer_put(w, 8, a->grandmaster);
	writer_put(w, 2, a->steps_removed);
	writer_put(w, 1, a->time_source);
}

static void take_meas(struct reader *r, struct msg *m)
{
	struct meas_body *meas = &m->meas;

	m->peer = reader_take_port_id(r);
	meas->version = reader_take(r, 1);
	meas->flags = reader_take(r, 1);
	meas->path = reader_take(r, 1);
	reader_skip(r, 1);
	meas->delay_req_sequence = reader_take(r, 2);
	meas->round = reader_take(r, 4);
	meas->nonce = reader_take(r, 8);
	if (m->type == MSG_MEAS)
		return;
	meas->receipt = reader_take_timestamp(r);
	meas->receipt_correction = reader_take_signed(r, 8);
	meas->uncertainty = reader_take(r, 4);
	meas->slaves = reader_take(r, 2);
	take_announce(r, &m->announce);
}

static void put_meas(struct writer *w, const struct msg *m)
{
	const struct meas_body *meas = &m->meas;

	writer_put_port_id(w, m->peer);
	writer_put(w, 1, meas->version);
	writer_put(w, 1, meas->flags);
	writer_put(w, 1, meas->path);
	writer_zeros(w, 1);
	writer_put(w, 2, meas->delay_req_sequence);
	writer_put(w, 4, meas->round);
	writer_put(w, 8, meas->nonce);
	if (m->type == MSG_MEAS)
		return;
	writer_put_timestamp(w, meas->receipt);
	writer_put(w, 8, meas->receipt_correction);
	writer_put(w, 4, meas->uncertainty);
	writer_put(w, 2, meas->slaves);
	put_announce(w, &m->announce);
}

static bool has_timestamp(enum msg_type type)
{
	return type != MSG_SIGNALING && type != MSG_MANAGEMENT;
}

static void take_body(struct reader *r, struct msg *m)
{
	if (has_timestamp(m->type))
		m->timestamp = reader_take_timestamp(r);
	switch (m->type) {
	case MSG_SYNC:
	case MSG_DELAY_REQ:
	case MSG_FOLLOW_UP:
		break;
	case MSG_PDELAY_REQ:
		reader_skip(r, PDELAY_REQ_RESERVED);
		break;
	case MSG_PDELAY_RESP:
	case MSG_DELAY_RESP:
	case MSG_PDELAY_RESP_FOLLOW_UP:
	case MSG_SIGNALING:
		m->peer = reader_take_port_id(r);
		break;
	case MSG_ANNOUNCE:
		take_announce(r, &m->announce);
		break;
	case MSG_MANAGEMENT:
		m->peer = reader_take_port_id(r);
		m->management.starting_hops = reader_take(r, 1);
		m->management.hops = reader_take(r, 1);
		m->management.action = reader_take(r, 1) & 0x0f;
		reader_skip(r, 1);
		break;
	case MSG_MEAS:
	case MSG_MEAS_FUP:
		take_meas(r, m);
		break;
	}
}

static void put_body(struct writer *w, const struct msg *m)
{
	if (has_timestamp(m->type))
		writer_put_timestamp(w, m->timestamp);
	switch (m->type) {
	case MSG_SYNC:
	case MSG_DELAY_REQ:
	case MSG_FOLLOW_UP:
		break;
	case MSG_PDELAY_REQ:
		writer_zeros(w, PDELAY_REQ_RESERVED);
		break;
	case MSG_PDELAY_RESP:
	case MSG_DELAY_RESP:
	case MSG_PDELAY_RESP_FOLLOW_UP:
	case MSG_SIGNALING:
		writer_put_port_id(w, m->peer);
		break;
	case MSG_ANNOUNCE:
		put_announce(w, &m->announce);
		break;
	case MSG_MANAGEMENT:
		writer_put_port_id(w, m->peer);
		writer_put(w, 1, m->management.starting_hops);
		writer_put(w, 1, m->management.hops);
		writer_put(w, 1, m->management.action);
		writer_zeros(w, 1);
		break;
	case MSG_MEAS:
	case MSG_MEAS_FUP:
		put_meas(w, m);
		break;
	}
}

/* Returns the major version. */
static unsigned int take_header(struct reader *r, struct msg *m)
{
	unsigned int first = reader_take(r, 1);
	unsigned int version = reader_take(r, 1);

	m->transport_specific = first >> 4;
	m->type = first & 0x0f;
	m->minor_version = version >> 4;
	m->wire_length = reader_take(r, 2);
	m->domain = reader_take(r, 1);
	reader_skip(r, 1);
	m->flags = reader_take(r, 1);
	m->time_flags = reader_take(r, 1);
	m->correction = reader_take_signed(r, 8);
	reader_skip(r, 4);
	m->source = reader_take_port_id(r);
	m->sequence = reader_take(r, 2);
	reader_skip(r, 1);
	m->log_interval = reader_take_signed(r, 1);
	return version & 0x0f;
}

enum msg_verdict msg_decode(const uint8_t *bytes, size_t length,
			    struct msg *out)
{
	struct reader r = reader_of(bytes, length);
	unsigned int version;

	*out = (struct msg){ .wire = bytes };
	version = take_header(&r, out);
	if (r.overrun)
		return MSG_MALFORMED;
	if (version != PTP_VERSION)
		return MSG_OTHER_VERSION;
	if (!types[out->type].name || out->wire_length < MSG_HEADER_LENGTH ||
	    out->wire_length > MIN(length, MSG_MAX_LENGTH))
		return MSG_MALFORMED;

	r.left = out->wire_length - MSG_HEADER_LENGTH;
	take_body(&r, out);
	out->tlvs = r.pos;
	out->tlvs_length = r.left;
	if (r.overrun || !tlvs_are_valid(out->tlvs, out->tlvs_length))
		return MSG_MALFORMED;
	return MSG_VALID;
}

size_t msg_encode(const struct msg *m, uint8_t *buffer, size_t capacity)
{
	struct writer w = writer_of(buffer, MIN(capacity, MSG_MAX_LENGTH));
	struct writer length_field;

	writer_put(&w, 1, m->transport_specific << 4 | m->type);
	writer_put(&w, 1, m->minor_version << 4 | PTP_VERSION);
	writer_zeros(&w, 2);
	writer_put(&w, 1, m->domain);
	writer_zeros(&w, 1);
	writer_put(&w, 1, m->flags);
	writer_put(&w, 1, m->time_flags);
	writer_put(&w, 8, m->correction);
	writer_zeros(&w, 4);
	writer_put_port_id(&w, m->source);
	writer_put(&w, 2, m->sequence);
	/* IEEE 1588-2019 retires the controlField. */
	writer_put(&w, 1, m->minor_version ? 0 : types[m->type].control);
	writer_put(&w, 1, m->log_interval);
	put_body(&w, m);
	writer_copy(&w, m->tlvs, m->tlvs_length);
	if (w.overrun)
		return 0;

	length_field = writer_of(buffer + MSG_LENGTH_OFFSET, 2);
	writer_put(&length_field, 2, w.length);
	return w.length;
}
