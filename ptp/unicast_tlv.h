/* The four TLVs of unicast negotiation, IEEE 1588 16.1. */
#ifndef PTP_UNICAST_TLV_H
#define PTP_UNICAST_TLV_H

#include "ptp/channel.h"
#include "ptp/tlv.h"

#define CANCEL_MAINTAIN_REQUEST 0x01
#define CANCEL_MAINTAIN_GRANT 0x02

/* Room for all that one Signaling message of ours carries. */
#define UNICAST_TLVS_SIZE 64

struct unicast_tlv {
	enum tlv_type type;
	enum msg_type message;
	uint8_t cancel_flags;
	int8_t log_period;
	uint32_t seconds; /* A grant of 0 is a denial. */
};

/* Takes the next of them from @chain, past any others. False at its end. */
bool unicast_tlv_next(struct reader *chain, struct unicast_tlv *out);
void unicast_tlv_put(struct writer *w, const struct unicast_tlv *tlv);

/* Sends the TLVs in @w, if there are any, as one Signaling message. */
void unicast_signal(struct channel *ch, const struct writer *w,
		    struct port_id target, const struct address *to);

/* In attoseconds; 0 if the link's speed is unknown. */
uint64_t unicast_bit_period(const struct channel *ch);

#endif
