/* A management server on a made-up clock, with all that it sends recorded. */
#ifndef TESTS_UNIT_MANAGEMENT_RIG_H
#define TESTS_UNIT_MANAGEMENT_RIG_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "ptp/management/server.h"

#define RIG_CLOCK UINT64_C(0x020000fffe000001)
#define RIG_CLIENT UINT64_C(0x0a0000fffe0000cc)
#define RIG_PORTS 3
#define RIG_MOST_SENT 512

/* Ways in and out, beside the ports 0 to 2. */
#define BY_READ_WRITE (-1)
#define BY_READ_ONLY (-2)

struct rig_sent {
	int way;
	struct local_address to;
	uint8_t bytes[MSG_MAX_LENGTH];
	struct msg msg;
};

/* Ports eth0 (SLAVE), eth1 (GRAND_MASTER) and eth2 (redundant, PASSIVE). */
struct rig {
	struct instance instance;
	struct port_ds ports[RIG_PORTS];
	struct config *config;
	struct keyring *keys;
	struct log log;
	struct host host;
	struct management *server;

	size_t unicast_masters;
	/* What a send to the client named @troubled gives. */
	const char *troubled;
	int trouble;

	int decisions;
	int relearnings;
	char last_line[256];
	size_t sent_count;
	struct rig_sent sent[RIG_MOST_SENT];
};

/* What is left out is 0, but for a wildcard target and the path "/client". */
struct rig_request {
	int way;
	enum management_action action;
	uint16_t id;
	const char *data; /* In hex; blanks are skipped. */
	uint8_t hops;
	uint8_t starting_hops;
	uint8_t domain;
	uint8_t transport_specific;
	clock_id target_clock;
	uint16_t target_port;
	uint16_t source_port;
	const char *path;
	const char *more_tlvs;
	uint32_t key_id; /* Signs under spp 7. */
};

/* @settings are lines of [global], and may go on with sections. */
struct rig *management_rig_create(const char *settings);
void management_rig_destroy(struct rig *rig);

/* Forgets what was sent before. Returns how many messages this caused. */
size_t management_rig_ask(struct rig *rig, struct rig_request request);
size_t management_rig_notify(struct rig *rig, enum notification event,
			     int port);
size_t management_rig_wait(struct rig *rig, struct span time);

size_t bytes_from_hex(const char *hex, uint8_t *out);
void assert_hex_equal(const uint8_t *bytes, size_t length, const char *hex);

void assert_management_data(const struct rig_sent *sent, uint16_t id,
			    const char *hex);
void assert_management_error(const struct rig_sent *sent, uint16_t id,
			     uint16_t error);

#endif
