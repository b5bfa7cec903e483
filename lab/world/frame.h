/* Finds the PTP message in a frame. Shares no code with the daemon it tests. */
#ifndef LAB_WORLD_FRAME_H
#define LAB_WORLD_FRAME_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
	TYPE_SYNC = 0x0,
	TYPE_PDELAY_REQ = 0x2,
	TYPE_PDELAY_RESP = 0x3,
	TYPE_FIRST_GENERAL = 0x8,
	/* Stands for every frame that holds no PTP message. */
	TYPE_OTHER = 0x10,
	TYPE_COUNT,
};

/* Points into the caller's buffer. @bytes is NULL if the type is TYPE_OTHER. */
struct message {
	uint8_t *bytes;
	size_t length;
	unsigned int type;
};

/* From a UDP payload. The message ends at its messageLength. */
struct message message_in_payload(uint8_t *payload, size_t length);

/* From an Ethernet frame: layer 2, UDPv4 or UDPv6, under any VLAN tags. */
struct message message_in_frame(uint8_t *frame, size_t length);

static inline bool message_is_event(const struct message *message)
{
	return message->type < TYPE_FIRST_GENERAL;
}

#endif
