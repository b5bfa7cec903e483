/* PTP messages: bytes to structs and back. docs/protocol.md lays out Meas. */
#ifndef MSG_H
#define MSG_H

#include "base/identity.h"
#include "base/time.h"

#define MSG_MAX_LENGTH 1500
#define MSG_HEADER_LENGTH 34
#define MSG_LENGTH_OFFSET 2
#define MSG_FLAGS_OFFSET 6
#define MSG_CORRECTION_OFFSET 8
#define MSG_STEPS_REMOVED_OFFSET 61
#define MSG_TYPE_COUNT 16

#define PTP_VERSION 2
#define MEAS_VERSION 1

/* The logMessageInterval of a message that has none. */
#define NO_INTERVAL 0x7f

enum msg_type {
	MSG_SYNC = 0x0,
	MSG_DELAY_REQ = 0x1,
	MSG_PDELAY_REQ = 0x2,
	MSG_PDELAY_RESP = 0x3,
	MSG_MEAS = 0x4,
	MSG_FOLLOW_UP = 0x8,
	MSG_DELAY_RESP = 0x9,
	MSG_PDELAY_RESP_FOLLOW_UP = 0xa,
	MSG_ANNOUNCE = 0xb,
	MSG_SIGNALING = 0xc,
	MSG_MANAGEMENT = 0xd,
	MSG_MEAS_FUP = 0xe,
};

enum msg_flag {
	FLAG_TWO_STEP = 0x02,
	FLAG_UNICAST = 0x04,
};

enum time_flag {
	TIME_LEAP_61 = 0x01,
	TIME_LEAP_59 = 0x02,
	TIME_UTC_OFFSET_VALID = 0x04,
	TIME_PTP_TIMESCALE = 0x08,
	TIME_TRACEABLE = 0x10,
	TIME_FREQUENCY_TRACEABLE = 0x20,
	TIME_SYNC_UNCERTAIN = 0x40,
};

enum management_action {
	ACTION_GET,
	ACTION_SET,
	ACTION_RESPONSE,
	ACTION_COMMAND,
	ACTION_ACKNOWLEDGE,
};

enum meas_flag {
	MEAS_ANSWER = 0x01,	  /* From the master. */
	MEAS_AT_ONCE = 0x02,	  /* Do not wait for a Delay_Req. */
	MEAS_RECEIPT_ONLY = 0x04, /* Answer with a Meas_Fup alone. */
};

struct clock_quality {
	uint8_t class;
	uint8_t accuracy;
	uint16_t variance;
};

struct announce_body {
	int16_t utc_offset;
	uint8_t priority1;
	struct clock_quality quality;
	uint8_t priority2;
	clock_id grandmaster;
	uint16_t steps_removed;
	uint8_t time_source;
};

struct management_body {
	uint8_t starting_hops;
	uint8_t hops;
	uint8_t action;
};

struct meas_body {
	uint8_t version;
	uint8_t flags;
	uint8_t path;
	uint16_t delay_req_sequence;
	uint32_t round;
	uint64_t nonce;
	/* The rest is in Meas_Fup only, and zero unless it is an answer. */
	struct instant receipt;
	int64_t receipt_correction; /* 2^-16 ns */
	uint32_t uncertainty;	    /* ns */
	uint16_t slaves;
};

struct msg {
	enum msg_type type;
	uint8_t transport_specific;
	uint8_t minor_version;
	uint8_t domain;
	uint8_t flags;
	uint8_t time_flags;
	int64_t correction; /* 2^-16 ns */
	struct port_id source;
	uint16_t sequence;
	int8_t log_interval;

	/* The time in the body, for the types that have one. */
	struct instant timestamp;
	/* The requester of a response; the target of Signaling, Management,
	 * Meas. */
	struct port_id peer;
	/* Of an Announce, and of the master's Meas_Fup. */
	struct announce_body announce;
	struct management_body management;
	struct meas_body meas;

	/* Whole TLVs, in wire form: see ptp/tlv.h. */
	const uint8_t *tlvs;
	size_t tlvs_length;

	/* Set by msg_decode(): the messageLength bytes that were checked. */
	const uint8_t *wire;
	size_t wire_length;
};

enum msg_verdict {
	MSG_VALID,
	MSG_MALFORMED,
	MSG_OTHER_VERSION,
};

/* Ignores what follows messageLength. @out keeps pointing into @bytes. */
enum msg_verdict msg_decode(const uint8_t *bytes, size_t length,
			    struct msg *out);

/* Returns the messageLength, or 0 if that exceeds @capacity. */
size_t msg_encode(const struct msg *m, uint8_t *buffer, size_t capacity);

static inline bool msg_is_event(enum msg_type type)
{
	return type < MSG_FOLLOW_UP;
}

static inline bool msg_is_peer_delay(enum msg_type type)
{
	return type == MSG_PDELAY_REQ || type == MSG_PDELAY_RESP ||
	       type == MSG_PDELAY_RESP_FOLLOW_UP;
}

static inline bool msg_is_meas(enum msg_type type)
{
	return type == MSG_MEAS || type == MSG_MEAS_FUP;
}

/* Whether a peer's logMessageInterval is one to go by. */
static inline bool msg_interval_is_sane(int log_interval)
{
	return log_interval >= -10 && log_interval <= 22;
}

/* As log lines spell it: "DELAY_REQ". */
const char *msg_type_name(enum msg_type type);

/* Fields that TLVs share with bodies. A time past the year 2262 saturates. */
struct instant reader_take_timestamp(struct reader *r);
void writer_put_timestamp(struct writer *w, struct instant t);
struct clock_quality reader_take_quality(struct reader *r);
void writer_put_quality(struct writer *w, struct clock_quality quality);

#endif
