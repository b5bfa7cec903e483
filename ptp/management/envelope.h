/* The one TLV of a management message, around an ID's data or an error. */
#ifndef PTP_MANAGEMENT_ENVELOPE_H
#define PTP_MANAGEMENT_ENVELOPE_H

#include "ptp/auth.h"
#include "ptp/management/catalog.h"

#define MANAGEMENT_BODY_END 48

/* The room for the TLV in a message that may yet be signed. */
#define ENVELOPE_CAPACITY \
	(MSG_MAX_LENGTH - MANAGEMENT_BODY_END - AUTH_MAX_TLV_LENGTH)

enum management_error {
	MANAGEMENT_OK = 0,
	MANAGEMENT_RESPONSE_TOO_BIG = 1,
	MANAGEMENT_NO_SUCH_ID = 2,
	MANAGEMENT_WRONG_LENGTH = 3,
	MANAGEMENT_WRONG_VALUE = 4,
	MANAGEMENT_NOT_SETABLE = 5,
	MANAGEMENT_NOT_SUPPORTED = 6,
	MANAGEMENT_GENERAL_ERROR = 0xfffe,
};

struct envelope {
	bool is_error;
	enum management_error error;
	uint16_t number;
	const struct management_id *id; /* NULL if the number is unknown. */
	struct reader data;
};

/*
 * False unless @m holds one management or error TLV, and at most a signature.
 */
bool envelope_open(const struct msg *m, struct envelope *out);

/* False if there is data, and it is not of the size that its ID calls for. */
bool envelope_is_sound(const struct envelope *e);

/* The length of @m's TLVs, up to its signature. */
size_t unsigned_tlvs_length(const struct msg *m);

/* Write the data after this, and pass what it returns to tlv_end(). */
size_t envelope_begin(struct writer *w, uint16_t number);

/* A whole TLV. Its data is empty if @data is NULL. */
void envelope_put(struct writer *w, const struct management_id *id,
		  const struct management_data *data);
void envelope_put_error(struct writer *w, uint16_t number,
			enum management_error error);

/* "NOT_SUPPORTED"; "an unknown error" for a value that is none of them. */
const char *management_error_name(enum management_error error);

#endif
