/* Network cards: sending, receiving and timestamps. */
#include "tools/sim/world/world.h"

#define NS_PER_BYTE 8
#define FRAME_OVERHEAD 66
#define TIMESTAMP_LENGTH 10
#define RESET_BLOCKS_SLOT (15 * NS_PER_SEC)

struct card *card_of(const struct sim_port *p)
{
	struct machine *m = p->node->machine;

	if (p->interface.card < 0 || p->interface.card >= m->slots)
		sim_abort("the machine has no such card");
	return &m->cards[p->interface.card];
}

struct sim_card *sim_card(struct sim_node *n, int port)
{
	return &card_of(node_port(n, port))->model;
}

static struct instant read_stamp(const struct sim_port *p)
{
	struct instant t = sim_read_clock(p->node, p->interface.clock);
	int64_t resolution = card_of(p)->model.resolution;

	if (resolution > 1)
		t.ns -= t.ns % resolution;
	return t;
}

static bool recognises(const struct sim_card *card, const struct frame *f)
{
	if (f->length < MSG_HEADER_LENGTH || !msg_is_event(frame_type(f)))
		return false;
	if (card->stamps_only_version_0 && f->bytes[1] != PTP_VERSION)
		return false;
	return !(card->blind_types & SIM_TYPE(frame_type(f)));
}

static bool count_down(unsigned int *count)
{
	if (!*count)
		return false;
	--*count;
	return true;
}

/* Whether @f, which leaves at @departure, will get its TX timestamp. */
static bool request_stamp(struct sim_port *p, struct frame *f,
			  int64_t departure)
{
	struct card *card = card_of(p);
	struct sim_card *model = &card->model;
	struct sim_node *n = p->node;

	if (model->tx_stamping_off || !recognises(model, f))
		return false;
	if (p->interface.clock != SYSTEM_CLOCK &&
	    n->sim->now < card->slot_free_at) {
		n->counters.stamps_skipped++;
		return false;
	}
	if (count_down(&model->lose_stamps) ||
	    noise_chance(&n->machine->rng, model->tx_stamp_loss)) {
		card->slot_free_at =
			sim_after(n->sim, model->lost_stamp_blocks);
		return false;
	}
	card->slot_free_at = departure + span_round(model->stamp_latency).ns;
	f->stamp_latency = model->stamp_latency;
	if (count_down(&model->delay_stamps))
		f->stamp_latency += model->lateness;
	return true;
}

static bool is_on_link(const struct sim_link *l, const struct address *a)
{
	for (size_t i = 0; l && i < l->ports.count; i++) {
		const struct sim_port *p = l->ports.items[i];

		if (address_equal(a, &p->interface.address))
			return true;
	}
	return false;
}

void card_send(struct sim_port *p, const struct outgoing *packet)
{
	struct card *card = card_of(p);
	struct sim *s = p->node->sim;
	struct event e = {
		.time = MAX(sim_after(s, card->model.send_latency),
			    card->wire_free_at),
		.kind = EVENT_DEPARTURE,
		.node = p->node,
		.port = p->index,
		.opening = p->opening,
	};
	struct frame *f;

	if (!p->interface.link_up ||
	    (card->model.waits_for_arp && packet->destination == TO_ADDRESS &&
	     !is_on_link(p->link, packet->address)))
		return;
	f = frame_create(s, packet->bytes, packet->length);
	f->from = p;
	f->source = p->interface.address;
	f->destination = packet->destination;
	f->address = packet->destination == TO_ADDRESS
			     ? *packet->address
			     : p->groups[packet->destination];
	f->stamping = packet->stamping;
	if (f->stamping == STAMP_TWO_STEP && !request_stamp(p, f, e.time))
		f->stamping = STAMP_NONE;
	card->wire_free_at =
		e.time + (int64_t)(f->length + FRAME_OVERHEAD) * NS_PER_BYTE;
	p->node->counters.sent[frame_type(f)]++;
	e.frame = f;
	events_add(&s->events, &e);
}

/* Hardware knows how to complete only these two. */
static void stamp_in_place(const struct sim_port *p, struct frame *f)
{
	struct writer w =
		writer_of(f->bytes + MSG_HEADER_LENGTH, TIMESTAMP_LENGTH);

	if (f->length < MSG_HEADER_LENGTH + TIMESTAMP_LENGTH)
		return;
	if (frame_type(f) == MSG_SYNC)
		writer_put_timestamp(&w, read_stamp(p));
	if (frame_type(f) == MSG_PDELAY_RESP)
		frame_add_correction(
			f, instant_diff(read_stamp(p), p->pdelay_req_received));
}

void card_transmit(const struct event *departure)
{
	struct sim_port *p = node_port(departure->node, departure->port);
	struct frame *f = departure->frame;
	struct sim *s = p->node->sim;

	if (!p->interface.link_up)
		return;
	if (f->stamping == STAMP_ONE_STEP)
		stamp_in_place(p, f);
	if (f->stamping == STAMP_TWO_STEP) {
		struct event e = *departure;

		e.time = sim_after(s, f->stamp_latency);
		e.kind = EVENT_TX_STAMP;
		e.frame = frame_hold(f);
		e.stamped = true;
		e.stamp = read_stamp(p);
		events_add(&s->events, &e);
	}
	f->direction =
		!p->link || p->link->ports.items[0] == p ? SIM_DOWN : SIM_UP;
	frame_show_taps(f, NULL);
	if (p->link)
		link_carry(p->link, f);
}

void card_receive(const struct event *arrival)
{
	struct sim_port *p = node_port(arrival->node, arrival->port);
	const struct sim_card *model = &card_of(p)->model;
	struct event e = *arrival;
	struct sim *s = p->node->sim;

	if (!p->interface.link_up)
		return;
	if (e.frame->from)
		frame_show_taps(e.frame, p);
	if (!p->open)
		return;
	e.time = sim_after(s, model->receive_latency);
	e.kind = EVENT_RECEIVE;
	e.opening = p->opening;
	e.stamped = recognises(model, e.frame) &&
		    !noise_chance(&p->node->machine->rng, model->rx_stamp_loss);
	if (e.stamped)
		e.stamp = read_stamp(p);
	if (e.stamped && frame_type(e.frame) == MSG_PDELAY_REQ)
		p->pdelay_req_received = e.stamp;
	frame_hold(e.frame);
	events_add(&s->events, &e);
}

void sim_reset_card(struct sim_node *n, int port)
{
	struct sim_port *p = node_port(n, port);
	const struct oscillator *system = node_clock(n, SYSTEM_CLOCK);
	struct oscillator *phc = node_clock(n, p->interface.clock);
	struct card *card = card_of(p);

	if (phc == system)
		return;
	phc->whole = system->whole;
	phc->fraction = system->fraction;
	phc->adjustment = 0;
	phc->phase_to_shift = 0;
	if (n->sim->now < card->slot_free_at)
		card->slot_free_at = n->sim->now + RESET_BLOCKS_SLOT;
}
