#include "ptp/management/server.h"

#include <stdlib.h>

#include "ptp/management/answer.h"
#include "ptp/management/local.h"

/* Its TLV: header, ID and data set. */
#define PARENT_TLV_LENGTH 38

struct management {
	struct responder responder;
	/* On the read-write socket. Replies from the network go there. */
	struct local_address latest_sender;
	uint8_t parent_as_told[PARENT_TLV_LENGTH];
	struct log_limit complaints;
};

struct management *management_create(struct instance *instance,
				     const struct management_ops *ops,
				     void *clock)
{
	struct management *m = calloc(1, sizeof(*m));
	struct responder *r;

	if (!m)
		return NULL;
	r = &m->responder;
	*r = (struct responder){
		.instance = instance,
		.ops = ops,
		.clock = clock,
		.subscribers = subscribers_create(instance),
		.backlogs = { backlog_create(instance, LOCAL_READ_WRITE),
			      backlog_create(instance, LOCAL_READ_ONLY) },
	};
	if (r->subscribers && r->backlogs[LOCAL_READ_WRITE] &&
	    r->backlogs[LOCAL_READ_ONLY])
		return m;
	management_destroy(m);
	return NULL;
}

void management_destroy(struct management *m)
{
	if (!m)
		return;
	subscribers_destroy(m->responder.subscribers);
	backlog_destroy(m->responder.backlogs[LOCAL_READ_WRITE]);
	backlog_destroy(m->responder.backlogs[LOCAL_READ_ONLY]);
	free(m);
}

static bool is_request(const struct msg *msg)
{
	uint8_t action = msg->management.action;

	return action == ACTION_GET || action == ACTION_SET ||
	       action == ACTION_COMMAND;
}

static bool is_reply(const struct msg *msg)
{
	return msg->management.action == ACTION_RESPONSE ||
	       msg->management.action == ACTION_ACKNOWLEDGE;
}

static bool port_forwards(const struct port_ds *port)
{
	return !port->redundant && (port_state_is_master(port->state) ||
				    port_state_is_slave(port->state) ||
				    port->state == PORT_PRE_MASTER);
}

static bool may_go_on(const struct instance *instance, const struct arrival *a)
{
	/* The replies would cross a transparent clock without stopping here. */
	if (clock_type_is_transparent(instance->type))
		return false;
	if (!a->msg->management.hops)
		return false;
	if (a->port == NO_PORT)
		return came_by_read_write_socket(a);
	return port_forwards(&instance->ports[a->port]);
}

/* Our key must not vouch for what anyone on the network could have sent. */
static bool would_launder(const struct config *config, int from, int to)
{
	return from != NO_PORT && config_int(config, from, OPT_SPP) == NO_SPP &&
	       config_int(config, to, OPT_SPP) != NO_SPP;
}

static void forward(struct management *m, const struct arrival *a)
{
	const struct responder *r = &m->responder;
	const struct instance *instance = r->instance;
	struct msg copy = *a->msg;

	copy.management.hops--;
	copy.flags &= ~FLAG_UNICAST;
	/* Each way out signs with its own key. */
	copy.tlvs_length = unsigned_tlvs_length(a->msg);
	for (int port = 0; port < instance->port_count; port++) {
		if (port != a->port && port_forwards(&instance->ports[port]) &&
		    !would_launder(instance->config, a->port, port))
			r->ops->send(r->clock, port, &copy);
	}
	if (is_reply(a->msg) && a->port != NO_PORT && m->latest_sender.length &&
	    !would_launder(instance->config, a->port, GLOBAL))
		backlog_send(r->backlogs[LOCAL_READ_WRITE], &m->latest_sender,
			     &copy);
}

static void complain(struct management *m, int port)
{
	struct instance *instance = m->responder.instance;

	if (port != NO_PORT)
		instance->ports[port].dropped[DROP_MALFORMED]++;
	if (log_limit_allows(&m->complaints, instance->now))
		log_error(instance->log, "port %d: bad message", port + 1);
}

static void handle(struct management *m, struct arrival *a)
{
	const struct instance *instance = m->responder.instance;
	clock_id target = a->msg->peer.clock;
	bool understood = envelope_open(a->msg, &a->envelope);

	if (understood && !envelope_is_sound(&a->envelope)) {
		complain(m, a->port);
		return;
	}
	if (may_go_on(instance, a))
		forward(m, a);
	if (understood && !a->envelope.is_error && is_request(a->msg) &&
	    (target == ANY_CLOCK || target == instance->own.identity))
		answer_request(&m->responder, a);
}

void management_receive(struct management *m, int port, const struct msg *msg)
{
	handle(m, &(struct arrival){ .msg = msg, .port = port });
}

void management_receive_local(struct management *m, enum local_socket socket,
			      const struct local_address *from,
			      const uint8_t *bytes, size_t length)
{
	struct msg msg;
	struct arrival a = {
		.msg = &msg, .port = NO_PORT, .socket = socket, .from = from
	};

	if (!local_accept(m->responder.instance, &m->complaints, bytes, length,
			  &msg))
		return;
	if (socket == LOCAL_READ_WRITE)
		m->latest_sender = *from;
	handle(m, &a);
}

static uint16_t id_pushed_for(enum notification event)
{
	switch (event) {
	case NOTIFY_PORT_STATE:
		return MID_PORT_DATA_SET;
	case NOTIFY_TIME_SYNC:
		return MID_TIME_STATUS_NP;
	case NOTIFY_PARENT_DATA_SET:
		return MID_PARENT_DATA_SET;
	case NOTIFY_CMLDS:
		return MID_CMLDS_INFO_NP;
	default:
		return MID_PTPSEC_STATUS_NP;
	}
}

static bool is_news_of_parent(struct management *m, const uint8_t *tlv)
{
	bool changed = memcmp(m->parent_as_told, tlv, PARENT_TLV_LENGTH) != 0;

	memcpy(m->parent_as_told, tlv, PARENT_TLV_LENGTH);
	return changed;
}

void management_notify(struct management *m, enum notification event, int port)
{
	const struct responder *r = &m->responder;
	bool is_parent = event == NOTIFY_PARENT_DATA_SET;
	const struct management_id *id;
	uint8_t bytes[ENVELOPE_CAPACITY];
	struct writer tlv = writer_of(bytes, sizeof(bytes));

	/* The parent is followed even unheard, to know later what is news. */
	if (!is_parent && !subscribers_want(r->subscribers, event))
		return;
	id = management_id_find(id_pushed_for(event));
	answer_put_value(r, id, port, &tlv);
	if (is_parent && !is_news_of_parent(m, bytes))
		return;
	subscribers_push(r->subscribers, event,
			 id->traits & ID_PER_PORT
				 ? r->instance->ports[port].identity.number
				 : 0,
			 &tlv);
}
