/*
 * A port's wire. Going out: header, signature, queue and TX timestamp. Coming
 * in: decoding, authentication and RX timestamp. The mechanisms of a port see
 * only this and the data sets.
 */
#ifndef PTP_CHANNEL_H
#define PTP_CHANNEL_H

#include "ptp/instance.h"
#include "ptp/timebase.h"
#include "ptp/txqueue.h"

enum fault {
	FAULT_UNSPECIFIED,
	FAULT_BAD_PEER_NETWORK,
	FAULT_SWITCH_PHC,
};

struct received {
	struct msg msg;
	struct address source;
	struct stamp stamp; /* Of an event message. */
};

/* Whom to tell when an event message has left, and what to remind them of. */
struct on_sent {
	enum tx_priority priority;
	tx_done *done;
	void *context;
	const void *note;
	size_t note_size;
};

#define ON_SENT(priority, done, context, note) \
	(&(struct on_sent){ priority, done, context, &(note), sizeof(note) })

struct channel {
	struct instance *instance;
	struct port_ds *ds;
	int index;
	char label[INTERFACE_NAME_SIZE + 16]; /* "port 1 (eth0)" */
	struct timebase *timebase;
	struct span asymmetry;
	struct span ingress_latency;
	struct span egress_latency;
	uint16_t signaling_sequence;

	/* The port's: it goes FAULTY when this expires. */
	struct timer failure;
	enum fault fault;

	/* The last message that was ignored for its domain or profile. */
	uint8_t other_domain;
	uint8_t other_transport_specific;
	bool other_version;

	/* The rest is private. */
	struct other_clock card_clock;
	bool converts;
	struct tx_queues *queues;
	struct tx_queue *queue; /* NULL while closed. */
	uint8_t transport_specific;
	uint8_t minor_version;
	bool any_transport_specific;
	int spp;
	unsigned int stamps_lost_in_a_row;
	struct log_limit input_limit;
	struct log_limit output_limit;
};

extern const struct tx_ops channel_tx_ops;

void channel_init(struct channel *ch, int index, struct timebase *timebase,
		  struct tx_queues *queues);
bool channel_open(struct channel *ch);
void channel_close(struct channel *ch);

static inline bool channel_is_open(const struct channel *ch)
{
	return ch->queue;
}

static inline int64_t channel_option(const struct channel *ch,
				     enum option_id id)
{
	return config_int(ch->instance->config, ch->index, id);
}

/* Whether the port has to earn asCapable. */
static inline bool channel_is_802_1as(const struct channel *ch)
{
	return channel_option(ch, OPT_FOLLOW_UP_INFO) &&
	       channel_option(ch, OPT_AS_CAPABLE) == AS_CAPABLE_AUTO;
}

/* Logs "port 1 (eth0): " and the rest. */
#define channel_log(ch, level, format, ...)                 \
	log_line((ch)->instance->log, level, "%s: " format, \
		 (ch)->label __VA_OPT__(, ) __VA_ARGS__)

/* The same, rate-limited, for what a peer can provoke. */
#define channel_complain(ch, limit, level, ...)                   \
	do {                                                      \
		if (log_limit_allows(limit, (ch)->instance->now)) \
			channel_log(ch, level, __VA_ARGS__);      \
	} while (0)

/* Takes the port to FAULTY, once the event at hand has been dealt with. */
void channel_fail(struct channel *ch, enum fault fault);

/* False if the card's @reading cannot be placed on the clock's present time. */
bool channel_stamp(struct channel *ch, struct instant reading,
		   struct span latency, struct stamp *out);

/* A message from this port, with no body yet. */
struct msg channel_message(const struct channel *ch, enum msg_type type,
			   uint16_t sequence);

/*
 * These send to @to, or to the group of the message's type if that is NULL.
 * False if the message is lost already; a port that is failing sends nothing.
 * An event message without @on_sent is one-step.
 */
bool channel_send(struct channel *ch, const struct msg *m,
		  const struct address *to, const struct on_sent *on_sent);
/* For bytes that are encoded and signed already. */
bool channel_send_bytes(struct channel *ch, const uint8_t *bytes, size_t length,
			const struct address *to,
			const struct on_sent *on_sent);

/* With this port's transportSpecific and version, whatever @m has. */
void channel_relay(struct channel *ch, const struct msg *m);

void channel_sent(struct channel *ch, const struct incoming *frame);
/* The host had taken @packet, and has since failed to send it. */
void channel_send_failed(struct channel *ch, const struct outgoing *packet,
			 int error);

/* False, and counted, if the packet is of no use to anyone. */
bool channel_receive(struct channel *ch, const struct incoming *packet,
		     struct received *out);

/* False, and counted, for another domain or profile, or our own message. */
bool channel_is_addressed(struct channel *ch, const struct msg *m);

#endif
