/* The steps of a script: what strangers, attackers and bad hardware can do. */
#include <errno.h>
#include <math.h>

#include "tests/fuzz/harness.h"
#include "tests/fuzz/network/network.h"

#define STRANGER UINT64_C(0x0a0000fffe000001)
#define EDIT_SCRIPT_LENGTH 16
#define FLOOD_PACKETS 120
#define FLOOD_GAP 1e-4

static void deliver(struct network *n, const struct capture *c)
{
	uint8_t bytes[MSG_MAX_LENGTH];
	size_t length = forgery_encode(&c->copy, n, bytes);

	sim_inject(c->to, c->port, bytes, length,
		   c->source.length ? &c->source : NULL);
	n->packets++;
}

static void copy_capture(struct capture *to, const struct capture *from)
{
	to->to = from->to;
	to->port = from->port;
	to->source = from->source;
	forgery_copy(&to->copy, &from->copy.msg);
}

static double intercept(void *network, const struct sim_packet *p)
{
	struct network *n = network;
	struct tampering *t = &n->tampering;
	struct reader edits = t->edits;
	struct capture *c, forged;

	/* Whatever a daemon was fed, it sends only well-formed messages. */
	REQUIRE(p->msg);
	n->packets++;
	c = &n->captures[2 * p->msg->type + (p->direction == SIM_UP)];
	c->to = p->to;
	c->port = p->to_port;
	c->source = sim_interface(p->from, p->from_port)->address;
	forgery_copy(&c->copy, p->msg);
	if (!t->packets_left || !(t->types & SIM_TYPE(p->msg->type)))
		return 0;
	t->packets_left--;
	copy_capture(&forged, c);
	forgery_edit(&forged.copy, n, &edits);
	deliver(n, &forged);
	return t->keeps_original ? 0 : SIM_DROP;
}

void mischief_prepare(struct network *n)
{
	for (int i = 0; i < n->link_count; i++)
		sim_set_attacker(n->links[i], intercept, n);
}

static void invent(struct network *n, struct reader *script, enum msg_type type,
		   struct capture *out)
{
	struct msg m = {
		.type = type,
		.source = { STRANGER, 1 },
		.peer = ANY_PORT,
		.announce.grandmaster = STRANGER,
		.meas.version = MEAS_VERSION,
		.transport_specific =
			n->captures[2 * MSG_SYNC].copy.msg.transport_specific,
	};

	out->to = pick_node(n, script);
	out->port = pick_port(out->to, script);
	out->source = (struct address){ 0 };
	forgery_copy(&out->copy, &m);
}

/* A packet that was seen, or a stranger's if there was none of that type. */
static void forge(struct network *n, struct reader *script, struct capture *out)
{
	size_t slot = pick(script, ARRAY_SIZE(n->captures));

	if (n->captures[slot].to)
		copy_capture(out, &n->captures[slot]);
	else
		invent(n, script, slot / 2, out);
	if (!pick(script, 4)) {
		out->to = pick_node(n, script);
		out->port = pick_port(out->to, script);
	}
	forgery_edit(&out->copy, n, script);
}

static void replay(struct network *n, struct reader *script)
{
	struct capture c;

	forge(n, script, &c);
	for (size_t copies = 1 + pick(script, 3); copies; copies--) {
		deliver(n, &c);
		c.copy.msg.sequence++;
	}
}

/* Plain PTP reports on each Sync of its master, however fast they come. */
static size_t count_limited_lines(const struct sim_node *node)
{
	return sim_log_count(node, "") - sim_log_count(node, "master offset");
}

/* Two packets in turn, as they are or from ever new identities. */
static void flood(struct network *n, struct reader *script)
{
	bool new_identities = pick(script, 2);
	struct capture pair[2];
	size_t lines;

	forge(n, script, &pair[0]);
	copy_capture(&pair[1], &pair[0]);
	forgery_edit(&pair[1].copy, n, script);
	lines = count_limited_lines(pair[0].to);
	for (size_t i = 0; i < FLOOD_PACKETS; i++) {
		struct capture *c = &pair[i % 2];

		c->copy.msg.sequence = pair[1 - i % 2].copy.msg.sequence + 1;
		deliver(n, c);
		sim_run(n->sim, FLOOD_GAP);
		if (new_identities && i % 2) {
			pair[0].copy.msg.source.clock += 1 << 8;
			pair[0].source.bytes[1]++;
			pair[1].copy.msg.source = pair[0].copy.msg.source;
			pair[1].source = pair[0].source;
		}
	}
	/* A line for every other packet would show no limit at work. */
	REQUIRE(n->logs_debug ||
		count_limited_lines(pair[0].to) - lines < FLOOD_PACKETS / 2);
}

static void tamper(struct network *n, struct reader *script)
{
	struct tampering *t = &n->tampering;
	size_t length;

	t->types = reader_take(script, 2);
	t->types &= reader_take(script, 2);
	t->packets_left = reader_take(script, 1);
	t->keeps_original = !pick(script, 4);
	length = MIN(script->left, EDIT_SCRIPT_LENGTH);
	t->edits = reader_of(reader_skip(script, length), length);
}

static void manage(struct network *n, struct reader *script)
{
	size_t way = pick(script, 4);
	int socket = way == 1 ? LOCAL_READ_ONLY : LOCAL_READ_WRITE;
	uint8_t bytes[MSG_MAX_LENGTH];
	struct sim_datagram reply;
	struct capture c;

	invent(n, script, MSG_MANAGEMENT, &c);
	c.copy.msg.management.action = pick(script, 7) % 5;
	c.copy.msg.management.hops = pick(script, 3);
	forgery_add_management(&c.copy, script);
	if (!pick(script, 4))
		forgery_edit(&c.copy, n, script);
	if (!way) {
		deliver(n, &c);
		return;
	}
	if (way == 3 && sim_port(c.to, 0)->delay_mechanism == DELAY_COMMON_P2P)
		socket = LOCAL_CMLDS;
	if (n->packets_only)
		socket = LOCAL_READ_ONLY;
	n->reconfigured |= socket != LOCAL_READ_ONLY &&
			   c.copy.msg.management.action != ACTION_GET;
	sim_inject_local(c.to, socket, bytes,
			 forgery_encode(&c.copy, n, bytes));
	while (sim_take_local(c.to, &reply))
		REQUIRE(msg_decode(reply.bytes, reply.length, &c.copy.msg) ==
			MSG_VALID);
}

static void damage(struct network *n, struct reader *script)
{
	uint8_t bytes[MSG_MAX_LENGTH];
	struct capture c;
	size_t length, at;

	forge(n, script, &c);
	length = forgery_encode(&c.copy, n, bytes);
	at = pick(script, length + 1);
	if (pick(script, 2))
		bytes[at] = reader_take(script, 1);
	else
		length = at;
	sim_inject(c.to, c.port, bytes, length, NULL);
}

static void delay(struct network *n, struct reader *script)
{
	struct sim_link *link = n->links[pick(script, n->link_count)];
	struct sim_attack attack = { .from = sim_time(n->sim) };

	attack.direction = pick(script, 3);
	attack.until = attack.from + 1 + pick(script, 30);
	attack.drop = !pick(script, 4);
	attack.types = reader_take(script, 2);
	attack.delay = exp2(pick(script, 32));
	attack.ramp = exp2(pick(script, 16)) - 1;
	sim_add_attack(link, &attack);
}

static void break_hardware(struct network *n, struct reader *script)
{
	struct sim_node *node = pick_node(n, script);
	int port = pick_port(node, script);
	struct sim_card *card = sim_card(node, port);
	size_t amount = reader_take(script, 1);

	if (n->packets_only)
		return;
	n->may_fault = true;
	switch (pick(script, 6)) {
	case 0:
		sim_set_link(n->links[amount / 2 % n->link_count], amount % 2);
		break;
	case 1:
		sim_reset_card(node, port);
		break;
	case 2:
		card->lose_stamps = amount % 8;
		break;
	case 3:
		card->delay_stamps = 1 + amount % 4;
		card->lateness = exp2(amount % 33);
		break;
	case 4:
		card->send_error = amount % 4 ? 0 : ENOBUFS;
		break;
	default:
		sim_stall(node, amount / 32.0);
	}
}

static void upset_clock(struct network *n, struct reader *script)
{
	struct sim_node *node = pick_node(n, script);
	double step = exp2(pick(script, 56));

	if (!pick(script, 4))
		REQUIRE(sim_restart(node));
	else
		sim_step_clock(node, sim_main_clock(node),
			       pick(script, 2) ? step : -step);
}

void mischief_do(struct network *n, struct reader *script)
{
	static void (*const steps[])(struct network *, struct reader *) = {
		replay, replay, replay, replay,		tamper,	     tamper,
		tamper, tamper, manage, manage,		manage,	     flood,
		damage, delay,	delay,	break_hardware, upset_clock,
	};

	steps[pick(script, ARRAY_SIZE(steps))](n, script);
}
