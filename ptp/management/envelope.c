#include "ptp/management/envelope.h"

#include "ptp/tlv.h"

#define ERROR_RESERVED 4
#define DATUM_SIZE 2

bool envelope_open(const struct msg *m, struct envelope *out)
{
	struct reader chain = reader_of(m->tlvs, m->tlvs_length);
	struct tlv first, other;

	if (!tlv_next(&chain, &first))
		return false;
	while (tlv_next(&chain, &other)) {
		if (other.type != TLV_AUTHENTICATION)
			return false;
	}
	*out = (struct envelope){
		.is_error = first.type == TLV_MANAGEMENT_ERROR_STATUS,
	};
	if (out->is_error)
		out->error = reader_take(&first.value, 2);
	else if (first.type != TLV_MANAGEMENT)
		return false;
	out->number = reader_take(&first.value, 2);
	out->id = management_id_find(out->number);
	if (!out->is_error)
		out->data = first.value;
	return !first.value.overrun;
}

bool envelope_is_sound(const struct envelope *e)
{
	const struct management_id *id = e->id;
	struct management_data scratch;
	struct reader r = e->data;

	if (!r.left || !id || !id->layout || id->traits & ID_EXTENSIBLE)
		return true;
	scratch.master_count = 0;
	if (!layout_take(&r, id->layout, &scratch))
		return false;
	for (size_t i = 0; id->row && i < scratch.master_count; i++) {
		if (!layout_take(&r, id->row, &scratch))
			return false;
	}
	return !r.left || layout_varies(id->layout) ||
	       layout_least_size(id->layout) <= DATUM_SIZE;
}

size_t unsigned_tlvs_length(const struct msg *m)
{
	struct reader chain = reader_of(m->tlvs, m->tlvs_length);
	size_t length = 0;
	struct tlv tlv;

	while (tlv_next(&chain, &tlv) && tlv.type != TLV_AUTHENTICATION)
		length = m->tlvs_length - chain.left;
	return length;
}

size_t envelope_begin(struct writer *w, uint16_t number)
{
	size_t begun = tlv_begin(w, TLV_MANAGEMENT);

	writer_put(w, 2, number);
	return begun;
}

void envelope_put(struct writer *w, const struct management_id *id,
		  const struct management_data *data)
{
	size_t begun = envelope_begin(w, id->number);

	if (data)
		layout_put(w, id->layout, data);
	tlv_end(w, begun);
}

void envelope_put_error(struct writer *w, uint16_t number,
			enum management_error error)
{
	size_t begun = tlv_begin(w, TLV_MANAGEMENT_ERROR_STATUS);

	writer_put(w, 2, error);
	writer_put(w, 2, number);
	writer_zeros(w, ERROR_RESERVED);
	tlv_end(w, begun);
}

const char *management_error_name(enum management_error error)
{
	switch (error) {
	case MANAGEMENT_RESPONSE_TOO_BIG:
		return "RESPONSE_TOO_BIG";
	case MANAGEMENT_NO_SUCH_ID:
		return "NO_SUCH_ID";
	case MANAGEMENT_WRONG_LENGTH:
		return "WRONG_LENGTH";
	case MANAGEMENT_WRONG_VALUE:
		return "WRONG_VALUE";
	case MANAGEMENT_NOT_SETABLE:
		return "NOT_SETABLE";
	case MANAGEMENT_NOT_SUPPORTED:
		return "NOT_SUPPORTED";
	case MANAGEMENT_GENERAL_ERROR:
		return "GENERAL_ERROR";
	default:
		return "an unknown error";
	}
}
