/* Cables and switches: who gets a packet, and when. */
#include <stdlib.h>

#include "tools/sim/world/world.h"

struct sim_link *sim_add_segment(struct sim *s)
{
	struct sim_link *l = sim_allocate(sizeof(*l));

	l->sim = s;
	l->wire = SIM_USUAL_WIRE;
	l->rng = noise_stream(~s->seed, s->links.count);
	vector_push(&s->links, l);
	return l;
}

void link_destroy(struct sim_link *l)
{
	free(l->ports.items);
	free(l->attacks.items);
	free(l);
}

void sim_detach(struct sim_node *n, int port)
{
	struct sim_port *p = node_port(n, port);
	struct sim_link *l = p->link;
	size_t kept = 0;

	if (!l)
		return;
	for (size_t i = 0; i < l->ports.count; i++)
		if (l->ports.items[i] != p)
			l->ports.items[kept++] = l->ports.items[i];
	l->ports.count = kept;
	p->link = NULL;
}

void sim_attach(struct sim_link *l, struct sim_node *n, int port)
{
	struct sim_port *p = node_port(n, port);

	sim_detach(n, port);
	p->link = l;
	vector_push(&l->ports, p);
}

struct sim_link *sim_connect(struct sim_node *a, int port_a, struct sim_node *b,
			     int port_b)
{
	struct sim_link *l = sim_add_segment(a->sim);

	sim_attach(l, a, port_a);
	sim_attach(l, b, port_b);
	return l;
}

struct sim_wire *sim_wire(struct sim_link *l)
{
	return &l->wire;
}

void sim_set_link(struct sim_link *l, bool up)
{
	for (size_t i = 0; i < l->ports.count; i++) {
		struct sim_port *p = l->ports.items[i];

		p->interface.link_up = up;
		sim_interface_changed(p->node, p->index);
	}
}

static double time_in_switch(const struct sim_wire *w, struct rng *noise)
{
	double time = w->residence + noise_exponential(noise, w->jitter);

	if (noise_chance(noise, w->queue_chance))
		time += noise_exponential(noise, w->queue_delay);
	return time;
}

static void schedule_arrival(struct sim_link *l, struct frame *f,
			     struct sim_port *to, double switching,
			     double attack)
{
	const struct sim_wire *w = &l->wire;
	double cable = w->delay + (f->direction == SIM_DOWN ? w->asymmetry : 0);
	struct event e = {
		.time = sim_after(l->sim, cable + switching + attack),
		.kind = EVENT_ARRIVAL,
		.node = to->node,
		.port = to->index,
	};

	if (w->corrected_types & SIM_TYPE(frame_type(f))) {
		e.frame = frame_copy(f);
		frame_add_correction(e.frame, span_round(switching));
	} else {
		e.frame = frame_hold(f);
	}
	events_add(&l->sim->events, &e);
}

static void deliver(struct sim_link *l, struct frame *f, struct sim_port *to)
{
	struct rng *noise = &to->noise[frame_type(f)];
	const struct sim_wire *w = &l->wire;
	double switching;
	double attack;

	/* A card does not hear what it sends. */
	if (card_of(to) == card_of(f->from) && to->index == f->from->index)
		return;
	switching = time_in_switch(w, noise);
	attack = attack_delay(l, f, to);
	if (noise_chance(noise, w->loss) || attack < 0)
		return;
	schedule_arrival(l, f, to, switching, attack);
	if (noise_chance(noise, w->duplication))
		schedule_arrival(l, f, to, time_in_switch(w, noise), attack);
}

/* The address names the node, which saves searching a large segment. */
static void carry_unicast(struct sim_link *l, struct frame *f)
{
	const struct address *a = &f->address;
	const struct sim_node *n;
	size_t number;

	if (a->length < 2 || a->transport != f->from->groups[0].transport)
		return;
	number = a->bytes[a->length - 2] << 8 | a->bytes[a->length - 1];
	if (!number || number > l->sim->nodes.count)
		return;
	n = l->sim->nodes.items[number - 1];
	for (int i = 0; i < n->port_count; i++)
		if (n->ports[i].link == l &&
		    address_equal(a, &n->ports[i].interface.address))
			deliver(l, f, &n->ports[i]);
}

void link_carry(struct sim_link *l, struct frame *f)
{
	if (f->destination == TO_ADDRESS) {
		carry_unicast(l, f);
		return;
	}
	for (size_t i = 0; i < l->ports.count; i++) {
		struct sim_port *p = l->ports.items[i];

		if (address_equal(&f->address, &p->groups[TO_PRIMARY_GROUP]) ||
		    address_equal(&f->address, &p->groups[TO_PEER_GROUP]))
			deliver(l, f, p);
	}
}
