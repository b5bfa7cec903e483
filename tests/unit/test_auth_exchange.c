/* Authentication between two simulated daemons. */
#include <math.h>

#include "ptp/tlv.h"
#include "tests/unit/defence_rig.h"

#define SIGNING "sa_file keys\nspp 1\nactive_key_id 1\n"
#define KEYS(key) "[security_association]\nspp 1\n1 " key "\n"
#define OUR_KEYS KEYS("SHA256-128 the-key-that-both-ends-share")
#define WARNING "is unauthenticated"

static const struct pair *signing_pair(void)
{
	return pair_with(.both = SIGNING, .master_keys = OUR_KEYS,
			 .slave_keys = OUR_KEYS);
}

static uint64_t dropped(const struct sim_node *n, int port,
			enum drop_counter why)
{
	return sim_port(n, port)->dropped[why];
}

struct census {
	unsigned int signed_types;
	unsigned int unsigned_types;
};

static void take_census(void *census, const struct sim_packet *p)
{
	struct census *c = census;
	struct reader chain = reader_of(p->msg->tlvs, p->msg->tlvs_length);
	bool is_signed = false;
	struct tlv tlv;

	while (tlv_next(&chain, &tlv))
		is_signed = tlv.type == 0x8009;
	*(is_signed ? &c->signed_types : &c->unsigned_types) |=
		SIM_TYPE(p->msg->type);
}

struct signing {
	const char *options;
	const char *keys;
	unsigned int types;
};

#define COMMON_TYPES                                    \
	(SIM_TYPE(MSG_ANNOUNCE) | SIM_TYPE(MSG_SYNC) |  \
	 SIM_TYPE(MSG_FOLLOW_UP) | SIM_TYPE(MSG_MEAS) | \
	 SIM_TYPE(MSG_MEAS_FUP))

static void signs_everything_and_still_defends(void **state)
{
	const struct signing *row = *state;
	const struct pair *p =
		pair_with(.both = row->options, .master_keys = row->keys,
			  .slave_keys = row->keys);
	struct census census = { 0 };

	sim_tap_departures(p->sim, take_census, &census);
	sim_run(p->sim, SETTLED);
	assert_state(p, "SECURE");
	sim_delay(p->links[0], SIM_DOWN, .delay = 500 * US);
	assert_true(pair_peak_error(p, 20) < 200);
	assert_state(p, "ATTACK");
	assert_int_equal(census.signed_types, row->types);
	assert_int_equal(census.unsigned_types, 0);
	assert_null(sim_log_find(p->slave, WARNING));
	assert_null(sim_log_find(p->slave, "both-ends"));
	pair_tear_down(NULL);
}

static void a_master_with_another_key_is_not_followed(void **state)
{
	const struct pair *p =
		pair_with(.both = SIGNING,
			  .master_keys =
				  KEYS("SHA256-128 a-key-that-the-slave-lacks"),
			  .slave_keys = OUR_KEYS);

	(void)state;
	sim_run(p->sim, 30);
	assert_int_equal(sim_port(p->slave, 0)->state, PORT_LISTENING);
	assert_int_equal(sim_counters(p->slave)->steps, 0);
	assert_true(dropped(p->slave, 0, DROP_UNAUTHENTIC) > 30);
}

/* The last packet of one type that went one way on one path. */
struct recording {
	int path;
	enum sim_direction direction;
	enum msg_type type;
	bool paused;
	uint8_t bytes[MSG_MAX_LENGTH];
	size_t length;
};

/* A Meas or a Sync, and its follow-up. */
static struct recording recordings[2];

static void record(void *unused, const struct sim_packet *p)
{
	(void)unused;
	for (struct recording *r = recordings; r < recordings + 2; r++) {
		if (r->paused || p->from_port != r->path ||
		    p->direction != r->direction || p->msg->type != r->type)
			continue;
		memcpy(r->bytes, p->bytes, p->length);
		r->length = p->length;
	}
}

static void start_recording(const struct pair *p, int path,
			    enum sim_direction direction)
{
	for (int i = 0; i < 2; i++)
		recordings[i] = (struct recording){ .path = path,
						    .direction = direction };
	recordings[0].type = path ? MSG_MEAS : MSG_SYNC;
	recordings[1].type = path ? MSG_MEAS_FUP : MSG_FOLLOW_UP;
	sim_tap_departures(p->sim, record, NULL);
}

static void stop_recording(void)
{
	recordings[0].paused = recordings[1].paused = true;
}

static struct address address_of(const char *text)
{
	struct address address;

	assert_true(address_parse(TRANSPORT_UDP4, text, &address));
	return address;
}

static void play_back(const struct pair *p, struct sim_node *n, int port)
{
	const char *const senders[] = { "10.0.0.1", "10.1.0.1", "10.0.0.2",
					"10.1.0.2" };
	struct address source =
		address_of(senders[2 * (n == p->master) + port]);

	for (int i = 0; i < 2; i++) {
		assert_true(recordings[i].length > 0);
		sim_inject(n, port, recordings[i].bytes, recordings[i].length,
			   &source);
	}
	sim_run(p->sim, 0.001);
}

struct replay {
	int path;
	double age;
	bool after_restart;
};

static const struct pair *recorded_pair(const struct replay *row,
					enum sim_direction direction)
{
	const struct pair *p = signing_pair();

	start_recording(p, row->path, direction);
	sim_run(p->sim, SETTLED);
	stop_recording();
	if (row->after_restart)
		assert_true(sim_restart(p->slave));
	sim_run(p->sim, row->age);
	return p;
}

static void the_slave_drops_a_replay(void **state)
{
	const struct replay *row = *state;
	const struct pair *p = recorded_pair(row, SIM_DOWN);
	uint64_t before = dropped(p->slave, row->path, DROP_STALE);

	play_back(p, p->slave, row->path);
	assert_true(dropped(p->slave, row->path, DROP_STALE) > before);
	assert_true(pair_peak_error(p, 10) < 200);
	assert_state(p, "SECURE");
}

static void a_replayed_request_is_not_answered(void **state)
{
	const struct replay *row = *state;
	const struct pair *p = recorded_pair(row, SIM_UP);
	uint64_t sent = sim_counters(p->master)->sent[MSG_MEAS];
	uint64_t lost = sim_path_status(p->slave, 1).rounds_lost;

	play_back(p, p->master, row->path);
	assert_true(pair_peak_error(p, 10) < 200);
	assert_int_equal(sim_counters(p->master)->sent[MSG_MEAS], sent + 10);
	assert_int_equal(sim_path_status(p->slave, 1).rounds_lost, lost);
}

static void a_forged_timestamp_is_refused(void **state)
{
	const struct pair *p = signing_pair();

	(void)state;
	start_recording(p, 1, SIM_DOWN);
	sim_run(p->sim, SETTLED);
	stop_recording();
	/* The last byte of the time that follows the header. */
	recordings[1].bytes[MSG_HEADER_LENGTH + 9] ^= 1;
	play_back(p, p->slave, 1);
	assert_int_equal(dropped(p->slave, 1, DROP_UNAUTHENTIC), 1);
}

static struct {
	struct sim_node *to;
	enum sim_direction direction;
	int port;
	struct address source;
} detour;

static double take_detour(void *unused, const struct sim_packet *p)
{
	(void)unused;
	if (p->direction != detour.direction)
		return 0;
	sim_inject(detour.to, detour.port, p->bytes, p->length, &detour.source);
	return SIM_DROP;
}

struct move {
	enum sim_direction direction;
	int to_path;
	const char *source; /* The sender's address there. */
};

/* Or an attacker on one path could pass it off as two. */
static void a_meas_moved_to_another_path_is_refused(void **state)
{
	const struct move *row = *state;
	const struct pair *p =
		pair_with(.paths = 3, .both = SIGNING, .master_keys = OUR_KEYS,
			  .slave_keys = OUR_KEYS);
	uint64_t answered;

	sim_run(p->sim, SETTLED);
	detour.to = row->direction == SIM_DOWN ? p->slave : p->master;
	detour.direction = row->direction;
	detour.port = row->to_path;
	detour.source = address_of(row->source);
	sim_set_attacker(p->links[1], take_detour, NULL);
	sim_run(p->sim, 1);
	answered = sim_path_status(p->slave, 1).rounds_answered;
	assert_true(pair_peak_error(p, 40) < 200);
	assert_int_equal(sim_path_status(p->slave, 1).rounds_answered,
			 answered);
	assert_verdict(p, 1, "SILENT");
	assert_verdict(p, 2, "GOOD");
	assert_true(dropped(p->slave, row->to_path, DROP_WRONG_PATH) >= 40);
}

struct loss {
	double seconds;
};

static void lost_syncs_lock_nobody_out(void **state)
{
	const struct loss *row = *state;
	const struct pair *p = signing_pair();
	uint64_t answered;

	sim_drop(p->links[0], .types = SIM_TYPE(MSG_SYNC), .from = SETTLED,
		 .until = SETTLED + row->seconds);
	sim_run(p->sim, SETTLED + row->seconds);
	answered = sim_path_status(p->slave, 0).rounds_answered;
	sim_run(p->sim, 5);
	assert_true(sim_path_status(p->slave, 0).rounds_answered >=
		    answered + 4);
	assert_state(p, "SECURE");
}

static void a_restarted_master_is_heard_again(void **state)
{
	const struct pair *p = signing_pair();

	(void)state;
	sim_run(p->sim, SETTLED);
	assert_true(sim_restart(p->master));
	assert_true(pair_peak_error(p, 40) < 500);
	assert_state(p, "SECURE");
}

static void running_unauthenticated_draws_one_warning(void **state)
{
	const struct pair *p = pair_with(0);

	(void)state;
	sim_run(p->sim, 30);
	assert_int_equal(sim_log_count(p->master, "eth0 " WARNING), 1);
	assert_int_equal(sim_log_count(p->slave, "eth0 " WARNING), 1);
}

static void an_unsigned_redundant_port_is_named(void **state)
{
	const struct pair *p = pair_with(.slave = "sa_file keys\n[eth0]\nspp "
						  "1\nactive_key_id 1\n",
					 .slave_keys = OUR_KEYS);

	(void)state;
	sim_run(p->sim, 1);
	assert_int_equal(sim_log_count(p->slave, "eth1 " WARNING), 1);
}

static void plain_ptp_draws_no_warning(void **state)
{
	const struct pair *p = pair_with(.paths = 1);

	(void)state;
	sim_run(p->sim, 1);
	assert_null(sim_log_find(p->slave, WARNING));
}

#define REPLAY(sentence, ...) \
	TABLE_ROW(the_slave_drops_a_replay, replay, sentence, __VA_ARGS__)
#define MOVED(sentence, ...)                                               \
	TABLE_ROW(a_meas_moved_to_another_path_is_refused, move, sentence, \
		  __VA_ARGS__)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TABLE_ROW(signs_everything_and_still_defends, signing,
			  "HMAC covers the end-to-end exchange", SIGNING,
			  OUR_KEYS,
			  COMMON_TYPES | SIM_TYPE(MSG_DELAY_REQ) |
				  SIM_TYPE(MSG_DELAY_RESP)),
		TABLE_ROW(signs_everything_and_still_defends, signing,
			  "CMAC covers the peer delay exchange",
			  SIGNING "delay_mechanism P2P\n",
			  KEYS("AES128 both-ends-use-it"),
			  COMMON_TYPES | SIM_TYPE(MSG_PDELAY_REQ) |
				  SIM_TYPE(MSG_PDELAY_RESP) |
				  SIM_TYPE(MSG_PDELAY_RESP_FOLLOW_UP)),
		cmocka_unit_test(a_master_with_another_key_is_not_followed),
		REPLAY("the master's Meas, again at once", 1, 0, false),
		REPLAY("the master's Meas, a minute later", 1, 60, false),
		REPLAY("the master's Meas, to a restarted slave", 1, 100, true),
		TABLE_ROW(a_replayed_request_is_not_answered, replay,
			  "the slave's Meas, again at once", 1, 0, false),
		TABLE_ROW(a_replayed_request_is_not_answered, replay,
			  "the slave's Meas, a minute later", 1, 60, false),
		REPLAY("a Sync, a minute later", 0, 60, false),
		cmocka_unit_test(a_forged_timestamp_is_refused),
		MOVED("an answer moved to path 0", SIM_DOWN, 0, "10.0.0.1"),
		MOVED("an answer moved to path 2", SIM_DOWN, 2, "10.2.0.1"),
		MOVED("a request moved to path 0", SIM_UP, 0, "10.0.0.2"),
		MOVED("a request moved to path 2", SIM_UP, 2, "10.2.0.2"),
		TABLE_ROW(lost_syncs_lock_nobody_out, loss, "four lost Syncs",
			  4),
		TABLE_ROW(lost_syncs_lock_nobody_out, loss, "twelve lost Syncs",
			  12),
		TABLE_ROW(lost_syncs_lock_nobody_out, loss,
			  "a hundred lost Syncs", 100),
		cmocka_unit_test(a_restarted_master_is_heard_again),
		cmocka_unit_test(running_unauthenticated_draws_one_warning),
		cmocka_unit_test(an_unsigned_redundant_port_is_named),
		cmocka_unit_test(plain_ptp_draws_no_warning),
	};

	return cmocka_run_group_tests(tests, NULL, pair_tear_down);
}
