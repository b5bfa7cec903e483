#include "ptp/unicast_tlv.h"

#define RENEWAL_INVITED 0x01
#define BIT_PERIOD_AT_1_MBPS UINT64_C(1000000000000)

static bool has_terms(enum tlv_type type)
{
	return type == TLV_REQUEST_UNICAST || type == TLV_GRANT_UNICAST;
}

bool unicast_tlv_next(struct reader *chain, struct unicast_tlv *out)
{
	struct tlv tlv;

	while (tlv_next(chain, &tlv)) {
		unsigned int first = reader_take(&tlv.value, 1);

		if (tlv.type < TLV_REQUEST_UNICAST ||
		    tlv.type > TLV_ACKNOWLEDGE_CANCEL_UNICAST)
			continue;
		*out = (struct unicast_tlv){ .type = tlv.type,
					     .message = first >> 4,
					     .cancel_flags = first & 0x0f };
		if (has_terms(tlv.type)) {
			out->log_period = reader_take_signed(&tlv.value, 1);
			out->seconds = reader_take(&tlv.value, 4);
		}
		return true;
	}
	return false;
}

void unicast_tlv_put(struct writer *w, const struct unicast_tlv *tlv)
{
	size_t begun = tlv_begin(w, tlv->type);

	if (has_terms(tlv->type)) {
		writer_put(w, 1, tlv->message << 4);
		writer_put(w, 1, tlv->log_period);
		writer_put(w, 4, tlv->seconds);
	} else {
		writer_put(w, 1, tlv->message << 4 | tlv->cancel_flags);
	}
	if (tlv->type == TLV_GRANT_UNICAST)
		writer_put(w, 2, RENEWAL_INVITED);
	tlv_end(w, begun);
}

void unicast_signal(struct channel *ch, const struct writer *w,
		    struct port_id target, const struct address *to)
{
	struct msg m;

	if (!w->length)
		return;
	m = channel_message(ch, MSG_SIGNALING, ch->signaling_sequence++);
	m.peer = target;
	m.tlvs = w->start;
	m.tlvs_length = w->length;
	channel_send(ch, &m, to, NULL);
}

uint64_t unicast_bit_period(const struct channel *ch)
{
	unsigned int speed = ch->ds->interface.speed_mbps;

	return speed ? BIT_PERIOD_AT_1_MBPS / speed : 0;
}
