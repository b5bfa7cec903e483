#include "ptp/management/answer.h"

#include "ptp/management/snapshot.h"
#include "ptp/tlv.h"

static enum management_action action_of(const struct arrival *request)
{
	return request->msg->management.action;
}

/* Goes back the way the request came, in the name of @port. */
static void reply(const struct responder *r, const struct arrival *request,
		  int port, const struct writer *tlv)
{
	const struct management_body *asked = &request->msg->management;
	uint8_t hops = MAX(asked->starting_hops - asked->hops, 0);
	int speaker = port == NO_PORT ? request->port : port;
	struct msg m = {
		.type = MSG_MANAGEMENT,
		.domain = r->instance->own.domain,
		.source = { r->instance->own.identity, 0 },
		.sequence = request->msg->sequence,
		.log_interval = NO_INTERVAL,
		.peer = request->msg->source,
		.management = { hops, hops, ACTION_RESPONSE },
		.tlvs = tlv->start,
		.tlvs_length = tlv->length,
	};

	if (speaker != NO_PORT)
		m.source = r->instance->ports[speaker].identity;
	if (asked->action == ACTION_COMMAND)
		m.management.action = ACTION_ACKNOWLEDGE;
	if (request->port == NO_PORT)
		backlog_send(r->backlogs[request->socket], request->from, &m);
	else
		r->ops->send(r->clock, request->port, &m);
}

static void refuse(const struct responder *r, const struct arrival *request,
		   int port, enum management_error error)
{
	uint8_t bytes[ENVELOPE_CAPACITY];
	struct writer tlv = writer_of(bytes, sizeof(bytes));

	envelope_put_error(&tlv, request->envelope.number, error);
	reply(r, request, port, &tlv);
}

static void gather(const struct responder *r, const struct management_id *id,
		   int port, struct management_data *data)
{
	snapshot_clock(r->instance, data);
	if (id->traits & ID_PER_PORT)
		snapshot_port(r->instance, port, data);
	if (id->number == MID_PTPSEC_PATH_NP)
		r->ops->ptpsec_path_status(r->clock, port, &data->path);
	if (id->number == MID_PTPSEC_STATUS_NP ||
	    id->number == MID_PTPSEC_BASELINE_NP)
		r->ops->ptpsec_status(r->clock, &data->ptpsec);
	while (id->row &&
	       r->ops->unicast_master(r->clock, port, data->master_count) &&
	       data->master_count < UINT16_MAX)
		data->master_count++;
}

void answer_put_value(const struct responder *r, const struct management_id *id,
		      int port, struct writer *w)
{
	size_t begun = envelope_begin(w, id->number);
	struct management_data data;

	gather(r, id, port, &data);
	layout_put(w, id->layout, &data);
	for (size_t i = 0; i < data.master_count; i++) {
		data.master = *r->ops->unicast_master(r->clock, port, i);
		layout_put(w, id->row, &data);
	}
	tlv_end(w, begun);
}

static void put_alternate_time(const struct responder *r,
			       const struct arrival *request, struct writer *w)
{
	struct reader asked = request->envelope.data;
	uint8_t key = reader_take(&asked, 1);
	bool exists = key < ALTERNATE_TIME_KEYS;
	struct management_data data = { 0 };

	if (exists)
		snapshot_alternate_time(r->instance, key, &data);
	envelope_put(w, request->envelope.id, exists ? &data : NULL);
}

static void put_subscription(const struct responder *r,
			     const struct arrival *request, struct writer *w)
{
	const struct management_data data = {
		.subscription =
			subscribers_get(r->subscribers, request->msg->source),
	};

	envelope_put(w, request->envelope.id,
		     came_by_read_write_socket(request) ? &data : NULL);
}

static void tell_value(const struct responder *r, const struct arrival *request,
		       int port)
{
	const struct management_id *id = request->envelope.id;
	uint8_t bytes[ENVELOPE_CAPACITY];
	struct writer tlv = writer_of(bytes, sizeof(bytes));

	if (id->traits & ID_KEYED)
		put_alternate_time(r, request, &tlv);
	else if (id->number == MID_SUBSCRIBE_EVENTS_NP)
		put_subscription(r, request, &tlv);
	else
		answer_put_value(r, id, port, &tlv);
	if (tlv.overrun)
		refuse(r, request, port, MANAGEMENT_RESPONSE_TOO_BIG);
	else
		reply(r, request, port, &tlv);
}

static enum management_error relearn(const struct responder *r)
{
	if (config_int(r->instance->config, GLOBAL, OPT_PTPSEC_MODE) ==
	    PTPSEC_OFF)
		return MANAGEMENT_NOT_SUPPORTED;
	r->ops->ptpsec_relearn(r->clock);
	return MANAGEMENT_OK;
}

static bool affects_best_master(uint16_t number)
{
	return number == MID_PRIORITY1 || number == MID_PRIORITY2 ||
	       number == MID_GRANDMASTER_SETTINGS_NP;
}

/* linuxptp's choice of error, which clients know it by. */
static enum management_error refusal_of(const struct management_id *id)
{
	if (id->traits & ID_KEYED ||
	    (id->traits & ID_PER_PORT && id->number >= MID_FIRST_NON_PORTABLE))
		return MANAGEMENT_NO_SUCH_ID;
	return MANAGEMENT_NOT_SUPPORTED;
}

static enum management_error set(const struct responder *r,
				 const struct arrival *request, int port)
{
	const struct management_id *id = request->envelope.id;
	struct reader given = request->envelope.data;
	struct management_data data = { 0 };

	layout_take(&given, id->layout, &data);
	if (id->number == MID_PTPSEC_BASELINE_NP)
		return relearn(r);
	if (id->number == MID_SUBSCRIBE_EVENTS_NP)
		return subscribers_set(r->subscribers, request->msg->source,
				       request->from, &data.subscription)
			       ? MANAGEMENT_OK
			       : MANAGEMENT_GENERAL_ERROR;
	if (!settings_apply(r->instance, port, id->number, &data))
		return refusal_of(id);
	if (affects_best_master(id->number))
		r->ops->settings_changed(r->clock);
	return MANAGEMENT_OK;
}

/* Replies unless it returns an error. */
static enum management_error serve(const struct responder *r,
				   const struct arrival *request, int port)
{
	const struct management_id *id = request->envelope.id;
	enum management_error error = MANAGEMENT_OK;

	if (!id)
		return MANAGEMENT_NO_SUCH_ID;
	if (!id->layout)
		return MANAGEMENT_NOT_SUPPORTED;
	if (action_of(request) == ACTION_SET && id->traits & ID_SETTABLE)
		error = set(r, request, port);
	else if (action_of(request) != ACTION_GET)
		error = refusal_of(id);
	if (!error)
		tell_value(r, request, port);
	return error;
}

/* The first port from @port on that the request is for, or NO_PORT. */
static int next_target(const struct responder *r, const struct arrival *request,
		       int port)
{
	uint16_t wanted = request->msg->peer.number;

	for (; port < r->instance->port_count; port++) {
		if (wanted == ANY_PORT_NUMBER ||
		    wanted == r->instance->ports[port].identity.number)
			return port;
	}
	return NO_PORT;
}

/* Said once, by the first port that could have known the ID. */
static void disown(const struct responder *r, const struct arrival *request)
{
	int port = next_target(r, request, 0);

	refuse(r, request, port,
	       port == NO_PORT ? MANAGEMENT_WRONG_VALUE
			       : MANAGEMENT_NO_SUCH_ID);
}

static void serve_clock(const struct responder *r,
			const struct arrival *request)
{
	enum management_error error = serve(r, request, NO_PORT);

	if (error == MANAGEMENT_NO_SUCH_ID)
		disown(r, request);
	else if (error)
		refuse(r, request, NO_PORT, error);
}

static void serve_ports(const struct responder *r,
			const struct arrival *request)
{
	int port = next_target(r, request, 0);

	if (port == NO_PORT)
		refuse(r, request, NO_PORT, MANAGEMENT_WRONG_VALUE);
	for (; port != NO_PORT; port = next_target(r, request, port + 1)) {
		enum management_error error = serve(r, request, port);

		if (error)
			refuse(r, request, port, error);
		if (error == MANAGEMENT_NO_SUCH_ID)
			return;
	}
}

void answer_request(const struct responder *r, const struct arrival *request)
{
	const struct envelope *e = &request->envelope;
	unsigned int traits = e->id ? e->id->traits : 0;
	bool needs_privilege =
		action_of(request) != ACTION_GET || traits & ID_PRIVILEGED;

	if (action_of(request) == ACTION_SET && !e->data.left &&
	    e->number != MID_NULL_MANAGEMENT)
		refuse(r, request, NO_PORT, MANAGEMENT_WRONG_LENGTH);
	else if (needs_privilege && !came_by_read_write_socket(request))
		refuse(r, request, NO_PORT, MANAGEMENT_NOT_SUPPORTED);
	else if (traits & ID_PER_PORT)
		serve_ports(r, request);
	else
		serve_clock(r, request);
}
