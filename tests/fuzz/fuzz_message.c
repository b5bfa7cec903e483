/* One packet: the decoder, the encoder, the TLVs and management payloads. */
#include "ptp/management/envelope.h"
#include "ptp/unicast_tlv.h"
#include "tests/fuzz/harness.h"

#define BODY_TIMESTAMP 34
#define MEAS_RECEIPT 72
#define TIMESTAMP_LENGTH 10

/* The bits of byte @at that a receiver ignores. */
static uint8_t reserved_bits(enum msg_type type, size_t at)
{
	bool reserved = at == 5 || (at >= 16 && at < 20) || at == 32;

	if (type == MSG_PDELAY_REQ)
		reserved |= at >= 44 && at < 54;
	if (type == MSG_ANNOUNCE)
		reserved |= at == 46;
	if (msg_is_meas(type))
		reserved |= at == 57;
	if (type == MSG_MEAS_FUP)
		reserved |= at == 98;
	if (type == MSG_MANAGEMENT && at == 46)
		return 0xf0;
	if (type == MSG_MANAGEMENT)
		reserved |= at == 47;
	return reserved ? 0xff : 0;
}

/* A time with a whole second in its nanoseconds, or past 2242, is rewritten. */
static bool in_odd_timestamp(const uint8_t *wire, size_t field, size_t at)
{
	struct reader r = reader_of(wire + field, TIMESTAMP_LENGTH);

	if (at < field || at >= field + TIMESTAMP_LENGTH)
		return false;
	return reader_take(&r, 6) >> 33 || reader_take(&r, 4) >= NS_PER_SEC;
}

static bool may_differ(const struct msg *m, size_t at)
{
	if (m->type == MSG_SIGNALING || m->type == MSG_MANAGEMENT)
		return false;
	return in_odd_timestamp(m->wire, BODY_TIMESTAMP, at) ||
	       (m->type == MSG_MEAS_FUP &&
		in_odd_timestamp(m->wire, MEAS_RECEIPT, at));
}

static void check_round_trip(const struct msg *m)
{
	size_t length = m->wire_length;
	uint8_t *bytes = malloc(length);
	struct msg again;

	REQUIRE(!msg_encode(m, bytes + 1, length - 1));
	REQUIRE(msg_encode(m, bytes, length) == length);
	for (size_t at = 0; at < length; at++)
		REQUIRE(!((bytes[at] ^ m->wire[at]) &
			  ~reserved_bits(m->type, at)) ||
			may_differ(m, at));
	REQUIRE(msg_decode(bytes, length, &again) == MSG_VALID);
	REQUIRE(again.timestamp.ns == m->timestamp.ns);
	REQUIRE(again.meas.receipt.ns == m->meas.receipt.ns);
	REQUIRE(msg_decode(bytes, length - 1, &again) == MSG_MALFORMED);
	free(bytes);
}

static void check_tlvs(const struct msg *m)
{
	struct reader chain = reader_of(m->tlvs, m->tlvs_length);
	uint8_t copy[MSG_MAX_LENGTH];
	struct writer w = writer_of(copy, sizeof(copy));
	struct unicast_tlv unicast;
	struct reader first;
	struct tlv tlv;

	while (tlv_next(&chain, &tlv)) {
		size_t begun = tlv_begin(&w, tlv.type);

		writer_copy(&w, tlv.value.pos, tlv.value.left);
		tlv_end(&w, begun);
		REQUIRE(tlv_find(m->tlvs, m->tlvs_length, tlv.type, &first));
		REQUIRE(first.pos <= tlv.value.pos);
	}
	REQUIRE(w.length == m->tlvs_length && !memcmp(copy, m->tlvs, w.length));

	if (tlv_find_extension(m->tlvs, m->tlvs_length,
			       EXTENSION_FOLLOW_UP_INFO, &first))
		REQUIRE(first.left == 22);
	chain = reader_of(m->tlvs, m->tlvs_length);
	while (unicast_tlv_next(&chain, &unicast))
		REQUIRE(unicast.message < MSG_TYPE_COUNT);
}

/* Returns the length of @payload as written again, or 0 if it is refused. */
static size_t rewrite(const struct field *layout, struct reader payload,
		      uint8_t out[MSG_MAX_LENGTH])
{
	struct writer w = writer_of(out, MSG_MAX_LENGTH);
	struct management_data data = { 0 };

	if (!layout_take(&payload, layout, &data))
		return 0;
	layout_put(&w, layout, &data);
	REQUIRE(!w.overrun);
	return w.length;
}

static void check_management(const struct msg *m)
{
	uint8_t once[MSG_MAX_LENGTH], twice[MSG_MAX_LENGTH];
	struct envelope e;
	size_t length;

	if (!envelope_open(m, &e) || !envelope_is_sound(&e) || !e.id ||
	    !e.id->layout || !e.data.left)
		return;
	length = rewrite(e.id->layout, e.data, once);
	REQUIRE(length <= e.data.left);
	REQUIRE(rewrite(e.id->layout, reader_of(once, length), twice) ==
		length);
	REQUIRE(!memcmp(once, twice, length));
}

int LLVMFuzzerTestOneInput(const uint8_t *input, size_t size)
{
	struct msg m;

	if (msg_decode(input, size, &m) != MSG_VALID)
		return 0;
	REQUIRE(m.wire_length <= size);
	REQUIRE(m.tlvs + m.tlvs_length == input + m.wire_length);
	check_round_trip(&m);
	check_tlvs(&m);
	check_management(&m);
	return 0;
}
