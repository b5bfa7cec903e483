#include "ptp/tlv.h"

#include "base/util.h"

#define UNLIMITED UINT16_MAX

static const struct length_rule {
	uint64_t id;
	uint16_t least;
	uint16_t most;
} type_rules[] = {
	{ TLV_MANAGEMENT, 2, UNLIMITED },
	{ TLV_MANAGEMENT_ERROR_STATUS, 8, UNLIMITED },
	{ TLV_ORGANIZATION_EXTENSION, EXTENSION_ID_LENGTH, UNLIMITED },
	{ TLV_REQUEST_UNICAST, 6, 6 },
	{ TLV_GRANT_UNICAST, 8, 8 },
	{ TLV_CANCEL_UNICAST, 2, 2 },
	{ TLV_ACKNOWLEDGE_CANCEL_UNICAST, 2, 2 },
	{ TLV_ALTERNATE_TIME_OFFSET, 16, UNLIMITED },
	{ TLV_AUTHENTICATION, 6, UNLIMITED },
};

static const struct length_rule extension_rules[] = {
	{ EXTENSION_FOLLOW_UP_INFO, 28, 28 },
	{ EXTENSION_INTERVAL_REQUEST, 12, 12 },
	{ EXTENSION_INTERFACE_RATE, 18, 18 },
};

bool tlv_next(struct reader *chain, struct tlv *out)
{
	size_t length;

	if (!chain->left)
		return false;
	out->type = reader_take(chain, 2);
	length = reader_take(chain, 2);
	out->value = reader_of(reader_skip(chain, length), length);
	return !chain->overrun;
}

bool tlv_find(const uint8_t *tlvs, size_t length, enum tlv_type type,
	      struct reader *value)
{
	struct reader chain = reader_of(tlvs, length);
	struct tlv tlv;

	while (tlv_next(&chain, &tlv)) {
		if (tlv.type == type) {
			*value = tlv.value;
			return true;
		}
	}
	return false;
}

bool tlv_find_extension(const uint8_t *tlvs, size_t length, uint64_t id,
			struct reader *value)
{
	struct reader chain = reader_of(tlvs, length);
	struct tlv tlv;

	while (tlv_next(&chain, &tlv)) {
		if (tlv.type == TLV_ORGANIZATION_EXTENSION &&
		    reader_take(&tlv.value, EXTENSION_ID_LENGTH) == id) {
			*value = tlv.value;
			return true;
		}
	}
	return false;
}

static bool obeys(const struct length_rule *rules, size_t count, uint64_t id,
		  size_t length)
{
	for (size_t i = 0; i < count; i++) {
		if (rules[i].id == id)
			return length >= rules[i].least &&
			       length <= rules[i].most;
	}
	return true;
}

static bool is_valid(struct tlv tlv)
{
	size_t length = tlv.value.left;

	if (length % 2 ||
	    !obeys(type_rules, ARRAY_SIZE(type_rules), tlv.type, length))
		return false;
	if (tlv.type == TLV_PATH_TRACE)
		return length % sizeof(uint64_t) == 0;
	return tlv.type != TLV_ORGANIZATION_EXTENSION ||
	       obeys(extension_rules, ARRAY_SIZE(extension_rules),
		     reader_take(&tlv.value, EXTENSION_ID_LENGTH), length);
}

bool tlvs_are_valid(const uint8_t *tlvs, size_t length)
{
	struct reader chain = reader_of(tlvs, length);
	struct tlv tlv;

	while (tlv_next(&chain, &tlv)) {
		if (!is_valid(tlv))
			return false;
	}
	return !chain.overrun;
}

size_t tlv_begin(struct writer *w, enum tlv_type type)
{
	writer_put(w, 2, type);
	writer_zeros(w, 2);
	return w->length;
}

size_t tlv_begin_extension(struct writer *w, uint64_t id)
{
	size_t begun = tlv_begin(w, TLV_ORGANIZATION_EXTENSION);

	writer_put(w, EXTENSION_ID_LENGTH, id);
	return begun;
}

void tlv_end(struct writer *w, size_t begun)
{
	struct writer length_field;

	writer_zeros(w, (w->length - begun) % 2);
	if (w->overrun)
		return;
	length_field = writer_of(w->start + begun - 2, 2);
	writer_put(&length_field, 2, w->length - begun);
}
