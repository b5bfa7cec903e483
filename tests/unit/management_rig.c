#include "tests/unit/management_rig.h"

#include <stdio.h>
#include <stdlib.h>

#include "ptp/auth.h"

#define REQUEST_SEQUENCE 0x1234

static const char keys[] = "[security_association]\nspp 7\n"
			   "1 SHA256-128 ASCII:first\n"
			   "2 SHA256-128 ASCII:second\n";

static void record(struct rig *rig, int way, const uint8_t *bytes,
		   size_t length)
{
	struct rig_sent *sent = &rig->sent[rig->sent_count++];

	assert_true(rig->sent_count <= RIG_MOST_SENT);
	sent->way = way;
	memcpy(sent->bytes, bytes, length);
	assert_int_equal(msg_decode(sent->bytes, length, &sent->msg),
			 MSG_VALID);
}

static int send_local(void *host, int socket, const struct local_address *to,
		      const uint8_t *bytes, size_t length)
{
	struct rig *rig = host;

	if (rig->troubled && strcmp(to->path, rig->troubled) == 0)
		return rig->trouble;
	rig->sent[rig->sent_count].to = *to;
	record(rig, socket == LOCAL_READ_WRITE ? BY_READ_WRITE : BY_READ_ONLY,
	       bytes, length);
	return 0;
}

static void send_on_port(void *clock, int port, const struct msg *m)
{
	uint8_t bytes[MSG_MAX_LENGTH];

	record(clock, port, bytes, msg_encode(m, bytes, sizeof(bytes)));
}

static void settings_changed(void *clock)
{
	((struct rig *)clock)->decisions++;
}

static void relearn(void *clock)
{
	((struct rig *)clock)->relearnings++;
}

static const struct unicast_master *unicast_master(void *clock, int port,
						   size_t index)
{
	static const struct unicast_master row = {
		.address = { TRANSPORT_UDP4, 4, { 10, 0, 0, 9 } },
		.identity = { 0x0b0000fffe000002, 3 },
		.quality = { 6, 0x21, 0x4e5d },
		.priority1 = 11,
		.priority2 = 12,
		.selected = true,
		.state = UNICAST_HAVE_SYNC,
	};

	return !port && index < ((struct rig *)clock)->unicast_masters ? &row
								       : NULL;
}

static void status(void *clock, struct ptpsec_status *out)
{
	(void)clock;
	*out = (struct ptpsec_status){
		.state = PTPSEC_ATTACK,
		.mode = PTPSEC_MITIGATE,
		.asymmetry = { 0x7a120 },
		.reported = { 0x3d090 },
		.rectified = { -3 },
		.bound = { 0x2710 },
		.threshold = { 0x3e8 },
		.paths_answering = 1,
		.paths_configured = 2,
		.attacks_detected = 5,
		.is_master = true,
		.slaves_served = 0x10203,
	};
}

static void path_status(void *clock, int port, struct ptpsec_path_status *out)
{
	(void)clock;
	*out = (struct ptpsec_path_status){
		.verdict = port ? PATH_GOOD : PATH_DELAYED_DOWN,
		.asymmetry = { -1 },
		.standing_asymmetry = { 2 },
		.round_trip_sync = { 3 },
		.round_trip_delay_req = { 4 },
		.excess_down = { 5 },
		.excess_up = { 6 },
		.noise = { 7 },
		.rounds_answered = 8,
		.rounds_lost = 9,
		.suspect_readings = 10,
	};
}

static void keep_line(void *context, enum log_level level, const char *text)
{
	struct rig *rig = context;

	(void)level;
	snprintf(rig->last_line, sizeof(rig->last_line), "%s", text);
}

static void make_ports(struct rig *rig)
{
	static const enum port_state states[RIG_PORTS] = { PORT_SLAVE,
							   PORT_GRAND_MASTER,
							   PORT_PASSIVE };

	for (int i = 0; i < RIG_PORTS; i++) {
		rig->ports[i] = (struct port_ds){
			.identity = { RIG_CLOCK, i + 1 },
			.state = states[i],
			.redundant = states[i] == PORT_PASSIVE,
			.master_only = i == 1,
			.delay_mechanism = i ? DELAY_P2P : DELAY_E2E,
			.log_announce_interval = 1,
			.announce_receipt_timeout = 3,
			.log_sync_interval = -4,
			.log_delay_req_interval = -2,
			.log_pdelay_req_interval = -1,
			.peer_delay = { 0x321 },
			.neighbor_rate_ratio = 1 - 0x1p-20,
			.neighbor_delay_threshold = 800,
			.as_capable = AS_CAPABLE,
			.power_profile = { POWER_PROFILE_2017, 3, 4, 5, 6 },
			.interface = { .name = "member",
				       .mac = { 2, 0, 0, 0, 0, i + 1 },
				       .address = { TRANSPORT_UDP4,
						    4,
						    { 10, 0, i, 1 } },
				       .clock = i - 1,
				       .virtual_clock = i == 1 },
			.service = { 1, 2, 3, 4, 5, 6, 7, 8, 9, 0x102 },
			.dropped = { 11, 12, 13, 14, 15, 16, 17, 18, 19 },
		};
	}
}

static void make_instance(struct rig *rig)
{
	rig->instance = (struct instance){
		.config = rig->config,
		.host = &rig->host,
		.log = &rig->log,
		.keys = rig->keys,
		.now = { 1000 * NS_PER_SEC },
		.type = CLOCK_BC,
		.own = { RIG_CLOCK,
			 true,
			 true,
			 127,
			 129,
			 { 248, 0xfe, 0xffff } },
		.current = { 2, { -5 }, { 0x1388 } },
		.parent = { .port = { 0x0b0000fffe000002, 3 },
			    .grandmaster = 0x0c0000fffe000003,
			    .priority1 = 11,
			    .priority2 = 12,
			    .quality = { 6, 0x21, 0x4e5d },
			    .address = { TRANSPORT_UDP4, 4, { 10, 0, 0, 9 } } },
		.time = { 37, 0x3d, 0x20 },
		.own_time = { 36, 0x08, 0xa0 },
		.alternate_times = { [2] = { true, -3600, 60, 0x010203040506,
					     "CET" } },
		.sync_uncertain = UNCERTAIN_NEVER,
		.last_ingress = { 2 * NS_PER_SEC + 7 },
		.follow_up_info = { -2, 9, { [9] = 0x55 }, 4 },
		.port_count = RIG_PORTS,
		.ports = rig->ports,
	};
}

struct rig *management_rig_create(const char *settings)
{
	static const struct host_ops host_ops = { .send_local = send_local };
	static const struct management_ops ops = {
		send_on_port, settings_changed, unicast_master,
		status,	      path_status,	relearn,
	};
	static const char *const names[RIG_PORTS] = { "eth0", "eth1", "eth2" };
	struct rig *rig = calloc(1, sizeof(*rig));
	char text[1024];

	if (!rig)
		abort();
	rig->log = (struct log){ LEVEL_INFO, keep_line, rig };
	rig->host = (struct host){ &host_ops, rig };
	rig->config = config_create(&rig->log);
	rig->keys = keyring_parse("keys", keys, strlen(keys), &rig->log);
	for (int i = 0; i < RIG_PORTS; i++)
		assert_true(config_add_port(rig->config, names[i]));
	snprintf(text, sizeof(text), "[global]\nptpsec_mode mitigate\n%s\n",
		 settings ? settings : "");
	if (!config_parse(rig->config, "rig", text, strlen(text)))
		fail_msg("%s", rig->last_line);
	make_ports(rig);
	make_instance(rig);
	rig->server = management_create(&rig->instance, &ops, rig);
	return rig;
}

void management_rig_destroy(struct rig *rig)
{
	management_destroy(rig->server);
	assert_null(rig->instance.timers.first);
	keyring_destroy(rig->keys);
	config_destroy(rig->config);
	free(rig);
}

size_t bytes_from_hex(const char *hex, uint8_t *out)
{
	size_t length = 0;

	while (hex && *hex) {
		if (*hex == ' ') {
			hex++;
			continue;
		}
		out[length++] =
			strtoul((char[]){ hex[0], hex[1], 0 }, NULL, 16);
		hex += 2;
	}
	return length;
}

/* By hand, so that the code under test has no part in it. */
static size_t encode(const struct rig_request *r, uint8_t *bytes)
{
	struct writer w = writer_of(bytes, MSG_MAX_LENGTH);
	uint8_t data[MSG_MAX_LENGTH], more[MSG_MAX_LENGTH];
	size_t data_length = bytes_from_hex(r->data, data);
	size_t more_length = bytes_from_hex(r->more_tlvs, more);

	writer_put(&w, 2, r->transport_specific << 12 | 0x0d12);
	writer_put(&w, 2, 54 + data_length + more_length);
	writer_put(&w, 1, r->domain);
	writer_zeros(&w, 15);
	writer_put(&w, 8, RIG_CLIENT);
	writer_put(&w, 2, r->source_port);
	writer_put(&w, 2, REQUEST_SEQUENCE);
	writer_put(&w, 2, 0x007f);
	writer_put(&w, 8, r->target_clock ? r->target_clock : ANY_CLOCK);
	writer_put(&w, 2, r->target_port ? r->target_port : ANY_PORT_NUMBER);
	writer_put(&w, 1, r->starting_hops ? r->starting_hops : r->hops);
	writer_put(&w, 1, r->hops);
	writer_put(&w, 2, r->action << 8);
	writer_put(&w, 2, 0x0001);
	writer_put(&w, 2, 2 + data_length);
	writer_put(&w, 2, r->id);
	writer_copy(&w, data, data_length);
	writer_copy(&w, more, more_length);
	return w.length;
}

size_t management_rig_ask(struct rig *rig, struct rig_request request)
{
	struct local_address from =
		local_address_of(request.path ? request.path : "/client");
	uint8_t bytes[MSG_MAX_LENGTH];
	size_t length = encode(&request, bytes);
	struct msg m;

	if (request.key_id)
		length = auth_sign(rig->keys, 7, request.key_id, bytes, length,
				   sizeof(bytes));
	rig->sent_count = 0;
	if (request.way < 0) {
		management_receive_local(rig->server,
					 request.way == BY_READ_WRITE
						 ? LOCAL_READ_WRITE
						 : LOCAL_READ_ONLY,
					 &from, bytes, length);
	} else {
		assert_int_equal(msg_decode(bytes, length, &m), MSG_VALID);
		management_receive(rig->server, request.way, &m);
	}
	return rig->sent_count;
}

size_t management_rig_notify(struct rig *rig, enum notification event, int port)
{
	rig->sent_count = 0;
	management_notify(rig->server, event, port);
	return rig->sent_count;
}

size_t management_rig_wait(struct rig *rig, struct span time)
{
	struct instance *instance = &rig->instance;
	struct instant end = instant_add(instance->now, time);

	rig->sent_count = 0;
	while (instant_before(instance->now, end)) {
		instance->now.ns =
			MIN(end.ns, timers_next(&instance->timers).ns);
		timers_run(&instance->timers, instance->now);
	}
	return rig->sent_count;
}

void assert_hex_equal(const uint8_t *bytes, size_t length, const char *hex)
{
	uint8_t expected[MSG_MAX_LENGTH];

	assert_int_equal(length, bytes_from_hex(hex, expected));
	assert_memory_equal(bytes, expected, length);
}

void assert_management_data(const struct rig_sent *sent, uint16_t id,
			    const char *hex)
{
	struct reader r = reader_of(sent->msg.tlvs, sent->msg.tlvs_length);
	size_t length;

	assert_int_equal(reader_take(&r, 2), 0x0001);
	length = reader_take(&r, 2) - 2;
	assert_int_equal(reader_take(&r, 2), id);
	if (hex)
		assert_hex_equal(r.pos, length, hex);
}

void assert_management_error(const struct rig_sent *sent, uint16_t id,
			     uint16_t error)
{
	char hex[64];

	snprintf(hex, sizeof(hex), "0002 0008 %04x %04x 00000000", error, id);
	assert_hex_equal(sent->msg.tlvs, sent->msg.tlvs_length, hex);
}
