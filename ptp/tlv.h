/* The type-length-value fields that follow a message's body. */
#ifndef PTP_TLV_H
#define PTP_TLV_H

#include "base/bytes.h"

#define TLV_HEADER_LENGTH 4

enum tlv_type {
	TLV_MANAGEMENT = 0x0001,
	TLV_MANAGEMENT_ERROR_STATUS = 0x0002,
	TLV_ORGANIZATION_EXTENSION = 0x0003,
	TLV_REQUEST_UNICAST = 0x0004,
	TLV_GRANT_UNICAST = 0x0005,
	TLV_CANCEL_UNICAST = 0x0006,
	TLV_ACKNOWLEDGE_CANCEL_UNICAST = 0x0007,
	TLV_PATH_TRACE = 0x0008,
	TLV_ALTERNATE_TIME_OFFSET = 0x0009,
	TLV_NSM_REQUEST = 0x21fe,
	TLV_NSM_RESPONSE = 0x21ff,
	TLV_SLAVE_DELAY_TIMING_DATA = 0x7f00,
	TLV_SLAVE_RX_SYNC_TIMING_DATA = 0x8004,
	TLV_AUTHENTICATION = 0x8009,
};

/* Organization extensions: the OUI and the subtype, 3 bytes each. */
#define EXTENSION_ID_LENGTH 6
#define EXTENSION_FOLLOW_UP_INFO UINT64_C(0x0080c2000001)
#define EXTENSION_INTERVAL_REQUEST UINT64_C(0x0080c2000002)
#define EXTENSION_POWER_2011 UINT64_C(0x1c129d000001)
#define EXTENSION_POWER_2017 UINT64_C(0x1c129d000002)
#define EXTENSION_INTERFACE_RATE UINT64_C(0x0019a7000002)

struct tlv {
	uint16_t type;
	struct reader value;
};

/* Takes the next TLV of @chain. False at its end. */
bool tlv_next(struct reader *chain, struct tlv *out);

/* Finds the first TLV of a type and gives its value. */
bool tlv_find(const uint8_t *tlvs, size_t length, enum tlv_type type,
	      struct reader *value);

/* Likewise for an organization extension; @value starts after its @id. */
bool tlv_find_extension(const uint8_t *tlvs, size_t length, uint64_t id,
			struct reader *value);

/* Whether they fill @length exactly, each as long as its type demands. */
bool tlvs_are_valid(const uint8_t *tlvs, size_t length);

/* Write the value between these. tlv_end() pads it and sets the length. */
size_t tlv_begin(struct writer *w, enum tlv_type type);
size_t tlv_begin_extension(struct writer *w, uint64_t id);
void tlv_end(struct writer *w, size_t begun);

#endif
