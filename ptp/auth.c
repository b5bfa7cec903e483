#include "ptp/auth.h"

#include <nettle/memops.h>

#include "ptp/sa_keyring.h"
#include "ptp/tlv.h"

/* The spp, the secParamIndicator and the keyID come before the ICV. */
#define FIXED_FIELDS_LENGTH 6

/* secParamIndicator bits that announce optional fields, which we lack. */
#define OPTIONAL_FIELDS 0x07

/* A TLV whose key we hold. */
struct signature {
	int spp;
	const struct auth_key *key;
	bool mutable;
	size_t icv_offset; /* In the message; all before it is covered. */
};

static bool read_signature(const struct keyring *keys, const struct msg *m,
			   struct reader value, struct signature *out)
{
	int spp = (int)reader_take(&value, 1);
	uint8_t indicator = reader_take(&value, 1);
	const struct association *sa = keyring_association(keys, spp);
	const struct auth_key *key =
		association_key(sa, reader_take(&value, 4));

	if (!key || indicator & OPTIONAL_FIELDS ||
	    value.left != key->algorithm->icv_length)
		return false;
	*out = (struct signature){ spp, key, sa->allow_mutable,
				   value.pos - m->wire };
	return true;
}

static bool is_genuine(const struct signature *s, const uint8_t *message)
{
	uint8_t icv[ICV_MAX_LENGTH];

	auth_key_digest(s->key, message, s->icv_offset, s->mutable, icv);
	return memeql_sec(icv, message + s->icv_offset,
			  s->key->algorithm->icv_length);
}

size_t auth_sign(const struct keyring *keys, int spp, uint32_t key_id,
		 uint8_t *buffer, size_t length, size_t capacity)
{
	const struct association *sa = keyring_association(keys, spp);
	const struct auth_key *key = association_key(sa, key_id);
	struct writer w = writer_of(buffer, MIN(capacity, MSG_MAX_LENGTH));
	struct writer length_field;
	uint8_t *icv;

	if (!key || length < MSG_HEADER_LENGTH)
		return 0;
	writer_reserve(&w, length);
	writer_put(&w, 2, TLV_AUTHENTICATION);
	writer_put(&w, 2, FIXED_FIELDS_LENGTH + key->algorithm->icv_length);
	writer_put(&w, 1, spp);
	writer_zeros(&w, 1);
	writer_put(&w, 4, key_id);
	icv = writer_reserve(&w, key->algorithm->icv_length);
	if (!icv)
		return 0;
	length_field = writer_of(buffer + MSG_LENGTH_OFFSET, 2);
	writer_put(&length_field, 2, w.length);
	auth_key_digest(key, buffer, icv - buffer, sa->allow_mutable, icv);
	return w.length;
}

bool auth_verify(const struct keyring *keys, int spp, const struct msg *m)
{
	struct reader chain = reader_of(m->tlvs, m->tlvs_length);
	bool all_covered = false;
	struct signature s;
	struct tlv tlv;

	while (tlv_next(&chain, &tlv)) {
		all_covered = tlv.type == TLV_AUTHENTICATION;
		if (all_covered && !(read_signature(keys, m, tlv.value, &s) &&
				     s.spp == spp && is_genuine(&s, m->wire)))
			return false;
	}
	return all_covered;
}

bool auth_resign(const struct keyring *keys, uint8_t *buffer, size_t length)
{
	bool found = false;
	struct reader chain;
	struct signature s;
	struct tlv tlv;
	struct msg m;

	if (msg_decode(buffer, length, &m) != MSG_VALID)
		return false;
	chain = reader_of(m.tlvs, m.tlvs_length);
	while (tlv_next(&chain, &tlv)) {
		if (tlv.type != TLV_AUTHENTICATION)
			continue;
		if (!read_signature(keys, &m, tlv.value, &s))
			return false;
		auth_key_digest(s.key, buffer, s.icv_offset, s.mutable,
				buffer + s.icv_offset);
		found = true;
	}
	return found;
}
