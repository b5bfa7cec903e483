/* What the parts of the simulator share. Its users need only sim.h. */
#ifndef TOOLS_SIM_WORLD_WORLD_H
#define TOOLS_SIM_WORLD_WORLD_H

#include "tools/sim/sim.h"
#include "tools/sim/world/events.h"
#include "tools/sim/world/noise.h"
#include "tools/sim/world/oscillator.h"

/* Addresses end in a node's number; this one is nobody's. */
#define STRANGER 0xfffe

/* A packet on its way, shared by all its receivers. */
struct frame {
	unsigned int references;
	uint64_t serial;
	struct sim_port *from; /* NULL if injected. */
	enum sim_direction direction;
	enum destination destination;
	enum stamping stamping;
	struct address source;
	struct address address;
	const char *local_source;
	double stamp_latency;
	size_t length;
	uint8_t bytes[];
};

struct card {
	struct sim_card model;
	int64_t wire_free_at;
	int64_t slot_free_at;
};

struct machine {
	struct sim_machine model;
	struct sim *sim;
	struct rng rng;
	struct oscillator system;
	struct instant leap_at; /* On the system clock. */
	int slots;		/* So many cards and PHCs. */
	struct card *cards;
	struct oscillator *phcs;
	VECTOR(struct sim_node *) daemons;
};

struct sim_port {
	struct sim_node *node;
	int index;
	struct interface interface;
	struct address groups[TO_ADDRESS];
	struct sim_link *link;
	bool open;
	unsigned int opening;
	struct instant pdelay_req_received; /* For a one-step answer. */
	struct rng noise[MSG_TYPE_COUNT];   /* Of the way to this port. */
};

struct sim_node {
	struct sim *sim;
	unsigned int number;
	struct machine *machine;
	struct config *config;
	struct keyring *keys;
	struct host host;
	struct log log;
	struct rng rng;
	struct clock *daemon;
	bool launched; /* It has been started or stopped. */
	bool killed;
	int main_clock;
	int64_t stalled_until;
	int64_t wake_at;
	struct sim_counters counters;
	VECTOR(char) journal;
	char *found_line;
	VECTOR(struct sim_datagram) datagrams;
	size_t datagrams_taken;
	int port_count;
	struct sim_port *ports;
};

struct sim_link {
	struct sim *sim;
	struct sim_wire wire;
	struct rng rng;
	VECTOR(struct sim_port *) ports;
	VECTOR(struct sim_attack) attacks;
	sim_attacker *attacker;
	void *attacker_context;
};

struct tap {
	enum event_kind kind;
	sim_tap *see;
	void *context;
};

struct sim {
	uint64_t seed;
	int64_t start_utc;
	int64_t now;
	uint64_t frames;
	bool echo_log;
	struct events events;
	VECTOR(struct sim_node *) nodes;
	size_t nodes_launched;
	VECTOR(struct sim_link *) links;
	VECTOR(struct tap) taps;
};

static inline int64_t sim_after(const struct sim *s, double ns)
{
	return saturating_add(s->now, span_round(MAX(ns, 0)).ns);
}

/* frame.c */
struct frame *frame_create(struct sim *s, const void *bytes, size_t length);
struct frame *frame_hold(struct frame *f);
void frame_release(struct frame *f); /* Accepts NULL. */
enum msg_type frame_type(const struct frame *f);
void frame_add_correction(struct frame *f, struct span amount);
/* A copy of @f, with one reference. */
struct frame *frame_copy(const struct frame *f);
/* @storage receives the decoded message. @to may be NULL. */
struct sim_packet frame_view(const struct frame *f, const struct sim_port *to,
			     struct msg *storage);
void frame_show_taps(const struct frame *f, const struct sim_port *to);

/* machine.c */
struct machine *machine_create(struct sim *s, unsigned int number, int slots);
void machine_destroy(struct machine *m);
/* Brought up to now. NULL if there is no such clock. */
struct oscillator *machine_clock(struct machine *m, int clock);
void machine_arm_leap(struct machine *m, int leap);
/* The same, for a clock that must exist. */
struct oscillator *node_clock(struct sim_node *n, int clock);

/* port.c */
void sim_port_init(struct sim_node *n, int index);
struct sim_port *node_port(const struct sim_node *n, int port);
struct address sim_address(enum transport transport, unsigned int node,
			   int port);

/* card.c */
struct card *card_of(const struct sim_port *p);
void card_send(struct sim_port *p, const struct outgoing *packet);
void card_transmit(const struct event *departure);
void card_receive(const struct event *arrival);

/* link.c */
void link_carry(struct sim_link *l, struct frame *f);
void link_destroy(struct sim_link *l);

/* attack.c: the delay that all attackers of @l add, or SIM_DROP. */
double attack_delay(struct sim_link *l, const struct frame *f,
		    const struct sim_port *to);

/* host.c */
extern const struct host_ops sim_host_ops;

/* node.c */
void node_destroy(struct sim_node *n);

/* process.c */
void process_input(const struct event *e);

/* local.c */
int node_send_local(void *node, int socket, const struct local_address *to,
		    const uint8_t *bytes, size_t length);

/* journal.c */
void journal_write(void *node, enum log_level level, const char *text);
void journal_follow_environment(struct sim *s);

#endif
