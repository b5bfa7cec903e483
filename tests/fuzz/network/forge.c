/*
 * Edits a message field by field, so that it stays plausible to its receiver.
 */
#include "ptp/management/envelope.h"
#include "ptp/tlv.h"
#include "tests/fuzz/network/network.h"

#define LONGEST_PAYLOAD 288

#define FIELD(member)                                     \
	{                                                 \
		offsetof(struct msg, member),             \
			sizeof(((struct msg *)0)->member) \
	}

/* Those that do most harm stand twice. */
static const struct msg_field {
	size_t offset;
	size_t size;
} fields[] = {
	FIELD(flags),
	FIELD(time_flags),
	FIELD(correction),
	FIELD(correction),
	FIELD(source.clock),
	FIELD(source.number),
	FIELD(sequence),
	FIELD(log_interval),
	FIELD(timestamp),
	FIELD(timestamp),
	FIELD(peer.number),
	FIELD(announce.utc_offset),
	FIELD(announce.priority1),
	FIELD(announce.quality),
	FIELD(announce.grandmaster),
	FIELD(announce.steps_removed),
	FIELD(management.starting_hops),
	FIELD(management.hops),
	FIELD(meas.version),
	FIELD(meas.flags),
	FIELD(meas.path),
	FIELD(meas.delay_req_sequence),
	FIELD(meas.round),
	FIELD(meas.nonce),
	FIELD(meas.receipt),
	FIELD(meas.receipt_correction),
	FIELD(meas.uncertainty),
	FIELD(meas.slaves),
};

static const struct tlv_shape {
	uint64_t type; /* Or an extension's id. */
	size_t length;
} tlv_shapes[] = {
	{ TLV_REQUEST_UNICAST, 6 },
	{ TLV_GRANT_UNICAST, 8 },
	{ TLV_CANCEL_UNICAST, 2 },
	{ TLV_ACKNOWLEDGE_CANCEL_UNICAST, 2 },
	{ TLV_PATH_TRACE, 16 },
	{ TLV_PATH_TRACE, 8 * (PATH_TRACE_MAX - 1) },
	{ TLV_PATH_TRACE, 8 * PATH_TRACE_MAX },
	{ TLV_ALTERNATE_TIME_OFFSET, 20 },
	{ TLV_NSM_REQUEST, 0 },
	{ TLV_MANAGEMENT_ERROR_STATUS, 8 },
	{ TLV_AUTHENTICATION, 22 },
	{ EXTENSION_FOLLOW_UP_INFO, 22 },
	{ EXTENSION_INTERVAL_REQUEST, 6 },
	{ EXTENSION_POWER_2017, 12 },
	{ EXTENSION_INTERFACE_RATE, 12 },
};

/* Near @old, a power of two away from it, or at an end of @bits bits. */
static uint64_t edit_number(uint64_t old, size_t bits, struct reader *script)
{
	size_t how = pick(script, 8);
	int64_t small = reader_take_signed(script, 1);
	uint64_t power = UINT64_C(1) << ((uint64_t)small % bits);
	uint64_t sign = UINT64_C(1) << (bits - 1);
	const uint64_t choices[] = {
		old + small % 4, old + power, old - power, small,
		old ^ power,	 sign,	      sign - 1,	   power,
	};

	return choices[how];
}

static void edit_field(struct msg *m, struct reader *script)
{
	struct msg_field field = fields[pick(script, ARRAY_SIZE(fields))];
	uint8_t *member = (uint8_t *)m + field.offset;
	uint64_t value = 0;

	/*
	 * On a big-endian machine this garbles the field, which does as well.
	 */
	memcpy(&value, member, field.size);
	value = edit_number(value, 8 * field.size, script);
	memcpy(member, &value, field.size);
}

/* Up to 15 bytes from the script, and then all zeros or all ones. */
static void put_filling(struct writer *w, size_t length, struct reader *script)
{
	size_t choice = pick(script, 32);
	uint8_t *bytes = writer_reserve(w, length);

	if (!bytes)
		return;
	memset(bytes, choice % 2 ? 0xff : 0, length);
	reader_copy(script, bytes, MIN(length, choice / 2));
}

static struct writer append_to(struct forgery *f)
{
	struct writer w = writer_of(f->tlvs, sizeof(f->tlvs));

	writer_reserve(&w, f->msg.tlvs_length);
	return w;
}

static void finish_tlv(struct forgery *f, struct writer *w, size_t begun)
{
	tlv_end(w, begun);
	if (!w->overrun)
		f->msg.tlvs_length = w->length;
}

static void add_tlv(struct forgery *f, struct reader *script)
{
	static const uint8_t services[] = { 0x00, 0x30, 0x90, 0xb0 };
	struct tlv_shape shape =
		tlv_shapes[pick(script, ARRAY_SIZE(tlv_shapes))];
	struct writer w = append_to(f);
	size_t begun = shape.type > UINT16_MAX
			       ? tlv_begin_extension(&w, shape.type)
			       : tlv_begin(&w, shape.type);

	if (shape.type >= TLV_REQUEST_UNICAST &&
	    shape.type <= TLV_ACKNOWLEDGE_CANCEL_UNICAST) {
		writer_put(&w, 1, services[pick(script, ARRAY_SIZE(services))]);
		shape.length--;
	}
	put_filling(&w, shape.length, script);
	finish_tlv(f, &w, begun);
}

void forgery_add_management(struct forgery *f, struct reader *script)
{
	struct writer w = append_to(f);
	const struct management_id *id;
	size_t count = 0, begun, length;

	while (management_id_at(count))
		count++;
	id = management_id_at(pick(script, MAX(count, 1)));
	length = id->layout ? layout_least_size(id->layout) : 0;
	if (!pick(script, 4))
		length = pick(script, LONGEST_PAYLOAD);
	begun = envelope_begin(&w, id->number);
	put_filling(&w, length, script);
	finish_tlv(f, &w, begun);
}

static struct port_id pick_identity(struct network *n, struct reader *script)
{
	struct sim_node *node = pick_node(n, script);

	if (!pick(script, 4))
		return ANY_PORT;
	return sim_port(node, pick_port(node, script))->identity;
}

static void edit_once(struct forgery *f, struct network *n,
		      struct reader *script)
{
	switch (pick(script, 16)) {
	case 0:
		f->msg.type = pick(script, MSG_TYPE_COUNT);
		break;
	case 1:
		f->msg.source = pick_identity(n, script);
		break;
	case 2:
		f->msg.peer = pick_identity(n, script);
		break;
	case 3:
		f->msg.tlvs_length = 0;
		break;
	case 4:
		if (f->msg.tlvs_length) {
			size_t at = pick(script, f->msg.tlvs_length);

			f->tlvs[at] = reader_take(script, 1);
		}
		break;
	case 5:
	case 6:
		add_tlv(f, script);
		break;
	default:
		edit_field(&f->msg, script);
	}
}

void forgery_edit(struct forgery *f, struct network *n, struct reader *script)
{
	for (size_t edits = pick(script, 4); edits; edits--)
		edit_once(f, n, script);
}

void forgery_copy(struct forgery *f, const struct msg *m)
{
	f->msg = *m;
	f->msg.tlvs = f->tlvs;
	f->msg.tlvs_length = unsigned_tlvs_length(m);
	if (f->msg.tlvs_length)
		memcpy(f->tlvs, m->tlvs, f->msg.tlvs_length);
}

size_t forgery_encode(const struct forgery *f, const struct network *n,
		      uint8_t bytes[MSG_MAX_LENGTH])
{
	size_t length = msg_encode(&f->msg, bytes, MSG_MAX_LENGTH);

	if (!n->keys)
		return length;
	return auth_sign(n->keys, 1, 1, bytes, length, MSG_MAX_LENGTH);
}
