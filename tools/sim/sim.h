/*
 * The daemon's protocol code on simulated clocks, cards, links and attackers.
 * The same seed and the same calls give the same run.
 *
 *	struct sim *s = sim_create(1);
 *	struct sim_node *master = sim_add_node(s, "[a]\n");
 *	struct sim_node *slave =
 *		sim_add_node(s, "[global]\nslaveOnly 1\n[a]\n");
 *	struct sim_link *link = sim_connect(master, 0, slave, 0);
 *
 *	sim_delay(link, .direction = SIM_DOWN, .from = 100, .delay = 500e3);
 *	sim_run(s, 200);
 *	sim_error(slave, master);	// about -250e3
 *	sim_destroy(s);
 *
 * Times of the run are true seconds since its start. Delays and errors are in
 * ns, and frequencies in ppb. Models are handed out as pointers: change their
 * fields at any time. Running out of memory, or naming a port or a clock that
 * does not exist, aborts. PTPSEC_SIM_LOG=1 in the environment copies all log
 * lines to stderr, and PTPSEC_SIM_LOG=packets adds every packet sent.
 */
#ifndef TOOLS_SIM_SIM_H
#define TOOLS_SIM_SIM_H

#include "clock.h"
#include "tools/sim/models.h"

/* TAI minus UTC at the start. PHCs start near TAI, system clocks near UTC. */
#define SIM_UTC_OFFSET 37
/* The start, unless sim_set_date() says otherwise: 2027-01-15 08:00:00 UTC. */
#define SIM_START_UTC 1800000000
/* What each node's monotonic clock reads at the start. It keeps true time. */
#define SIM_UPTIME (1000 * NS_PER_SEC)

struct sim;
struct sim_link;
struct sim_node;

/* The run */

struct sim *sim_create(uint64_t seed);
void sim_destroy(struct sim *s); /* With all its nodes and links. */

/* Before the first node: the UTC second at which the run starts. */
void sim_set_date(struct sim *s, int64_t utc);

/* Both first start the nodes that have been neither started nor stopped. */
void sim_run(struct sim *s, double seconds);
void sim_run_until(struct sim *s, double time);
double sim_time(const struct sim *s);

/* Nodes */

/*
 * A machine with one daemon, from the text of a configuration file with one
 * section per port. NULL if that is refused; the cause goes to stderr.
 *
 * Nodes count from 1. Port p of node n has the addresses 10.p.0.n, fd00:p::n
 * and 02:00:00:p:00:n, so node 1 is clock 020000.fffe.000001. Port p is on card
 * p. Ordinary ports share PHC 0; a redundant port, and any port under
 * `boundary_clock_jbod`, has PHC p. One more card and PHC are spare. Clocks
 * start within 0.5 s and 20 ppm of the truth and wander by 1 ppb/sqrt(s), but
 * node 1's system clock and sim_main_clock() are perfect.
 */
struct sim_node *sim_add_node(struct sim *s, const char *config);
struct sim_node *sim_add_nodef(struct sim *s, const char *format, ...)
	PRINTF_LIKE(2, 3);

/*
 * A second daemon on the machine of @first, with no more ports than that: the
 * same clocks, cards and local sockets. Its ports join the links that those of
 * @first are on by now.
 */
struct sim_node *sim_add_daemon(struct sim_node *first, const char *config);

/* The text of its sa_file, before it starts. False if that is refused. */
bool sim_set_keys(struct sim_node *n, const char *sa_file);

/* False if the daemon refuses to start; its log says why. */
bool sim_start(struct sim_node *n);
/* As SIGTERM does, and as SIGKILL does. The machine's clocks run on. */
void sim_stop(struct sim_node *n);
void sim_kill(struct sim_node *n);
bool sim_restart(struct sim_node *n);
bool sim_is_running(const struct sim_node *n);

/* The process gets no CPU for @seconds. Its cards go on stamping. */
void sim_stall(struct sim_node *n, double seconds);

struct sim_machine *sim_machine(struct sim_node *n);
const struct sim_counters *sim_counters(const struct sim_node *n);

/* What the daemon knows. It must be running. */

struct clock *sim_daemon(const struct sim_node *n);
const struct instance *sim_data_sets(const struct sim_node *n);
const struct port_ds *sim_port(const struct sim_node *n, int port);
struct ptpsec_status sim_status(const struct sim_node *n);
struct ptpsec_path_status sim_path_status(const struct sim_node *n, int port);

/*
 * Every line up to `logging_level` is kept, across restarts too, so a long run
 * lowers that level or clears the log as it goes.
 */
size_t sim_log_count(const struct sim_node *n, const char *part);
/* The last line that contains @part, or NULL. Valid until the next call. */
const char *sim_log_find(struct sim_node *n, const char *part);
/* All lines, each ended by a newline. */
const char *sim_log_text(const struct sim_node *n);
void sim_log_clear(struct sim_node *n);
/* Copies the lines of all nodes to stderr from now on. */
void sim_log_echo(struct sim *s);

/* Clocks: @clock is a PHC index or SYSTEM_CLOCK. */

/* The one last steered; before that, the first ordinary port's. */
int sim_main_clock(const struct sim_node *n);

/* The main clock of @n minus that of @reference, now. */
double sim_error(struct sim_node *n, struct sim_node *reference);
/* Runs for @seconds and returns the largest |sim_error()|, seen each 1/8 s. */
double sim_peak_error(struct sim_node *n, struct sim_node *reference,
		      double seconds);

struct instant sim_read_clock(struct sim_node *n, int clock);
/* Against true TAI for a PHC, and true UTC without leaps for the system's. */
double sim_clock_offset(struct sim_node *n, int clock);
void sim_set_clock_offset(struct sim_node *n, int clock, double ns);
/* As another program would. */
void sim_step_clock(struct sim_node *n, int clock, double ns);
/* Ask again after each run: a change counts from the time of this call. */
struct sim_crystal *sim_crystal(struct sim_node *n, int clock);
/* The frequency adjustment in force. */
double sim_adjustment(struct sim_node *n, int clock);

/* Cards */

/* That of the card which @port is on now. */
struct sim_card *sim_card(struct sim_node *n, int port);

/*
 * As an i210 does: its PHC takes the system clock's time, its frequency
 * adjustment is lost but still reported, and a TX timestamp in flight blocks
 * the slot for 15 s. Nobody is told.
 */
void sim_reset_card(struct sim_node *n, int port);

/*
 * Set `clock` or `card` to share them between ports, `name`, `clock` and `card`
 * for a bond's new member, or `link_up`. Then tell a running daemon.
 */
struct interface *sim_interface(struct sim_node *n, int port);
void sim_interface_changed(struct sim_node *n, int port);

/* Links. A port on none has carrier, and its packets reach only the taps. */

/* A cable. "Down" is from @a to @b, so name the master's side first. */
struct sim_link *sim_connect(struct sim_node *a, int port_a, struct sim_node *b,
			     int port_b);
/* A switch. "Down" is from the port that was attached first. */
struct sim_link *sim_add_segment(struct sim *s);
void sim_attach(struct sim_link *l, struct sim_node *n, int port);
void sim_detach(struct sim_node *n, int port);

struct sim_wire *sim_wire(struct sim_link *l);

/* Carrier, at every port of @l. For a cut that nobody sees, set `loss` to 1. */
void sim_set_link(struct sim_link *l, bool up);

/* Packets, as attackers and taps see them. Valid during the call only. */

struct sim_packet {
	const struct msg *msg; /* NULL if it does not decode. */
	const uint8_t *bytes;
	size_t length;
	enum destination destination;
	struct address address; /* Of the group or the receiver. */
	double time;		/* Now. */
	struct sim_link *link;
	enum sim_direction direction;
	struct sim_node *from;
	int from_port;
	struct sim_node *to; /* NULL for a tap of departures. */
	int to_port;
	struct sim_node *victim; /* `to` going down, `from` going up. */
	uint64_t serial;	 /* The same at departure and arrival. */
	double scripted; /* For an attacker: what sim_add_attack() adds. */
};

#define SIM_DROP (-1.0)

/*
 * Called as a packet leaves, once per receiver. Returns the delay to add, or
 * SIM_DROP. It may ask sim_status(), sim_error() and the like. NULL removes it.
 */
typedef double sim_attacker(void *context, const struct sim_packet *p);
void sim_set_attacker(struct sim_link *l, sim_attacker *attacker,
		      void *context);

/* Scripted attacks. They add to one another and to the attacker's delay. */
void sim_add_attack(struct sim_link *l, const struct sim_attack *attack);
void sim_end_attacks(struct sim_link *l);
#define sim_delay(link, ...) \
	sim_add_attack(link, &(struct sim_attack){ __VA_ARGS__ })
#define sim_drop(link, ...) sim_delay(link, .drop = true, __VA_ARGS__)

/* Taps see every link, and last to the end. They may look, and sim_send(). */
typedef void sim_tap(void *context, const struct sim_packet *p);
void sim_tap_departures(struct sim *s, sim_tap *tap, void *context);
void sim_tap_arrivals(struct sim *s, sim_tap *tap, void *context);

/* Playing a peer. What these set going happens in the next sim_run(). */

/* Arrives at @port now, and is stamped. A NULL @source is a stranger's. */
void sim_inject(struct sim_node *n, int port, const void *bytes, size_t length,
		const struct address *source);
void sim_inject_msg(struct sim_node *n, int port, const struct msg *m);

/* Leaves @port, of a stopped node too. A NULL @to is the type's group. */
void sim_send(struct sim_node *n, int port, const struct msg *m,
	      const struct address *to);

/* Local sockets */

#define SIM_CLIENT_PATH "/run/client"

struct sim_datagram {
	int socket; /* The enum local_socket that it left by. */
	struct local_address to;
	size_t length;
	uint8_t bytes[MSG_MAX_LENGTH];
};

/* From SIM_CLIENT_PATH to @socket, an enum local_socket. Handled at once. */
void sim_inject_local(struct sim_node *n, int socket, const void *bytes,
		      size_t length);

/* Takes the oldest that @n sent to no daemon of its machine. False if none. */
bool sim_take_local(struct sim_node *n, struct sim_datagram *out);

#endif
