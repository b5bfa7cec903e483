#include "tools/status/query.h"

#include <errno.h>
#include <libgen.h>
#include <poll.h>
#include <stdio.h>
#include <sys/random.h>
#include <unistd.h>

#include "os/timespec.h"
#include "ptp/management/envelope.h"
#include "tools/pmc/client.h"
#include "tools/pmc/printable.h"

#define ANSWER_MS 1000
#define RETRY_MS 10

/* Beside -errno. */
#define REFUSED 1

struct query {
	const struct config *config;
	struct client *client;
	struct management_data data; /* All answers so far. */
	const struct management_id *asked;
	int sequence;
	int outcome; /* -ETIMEDOUT until it is answered. */
};

static const char *server_of(const struct query *q)
{
	return config_string(q->config, GLOBAL, OPT_UDS_RO_ADDRESS);
}

static void take_answer(void *context, const struct msg *m)
{
	struct query *q = context;
	struct envelope e;

	if (m->type != MSG_MANAGEMENT || m->sequence != q->sequence ||
	    !port_id_equal(m->peer, client_identity(q->client)) ||
	    !envelope_open(m, &e) || e.id != q->asked)
		return;
	if (e.is_error)
		q->outcome = REFUSED;
	else if (!layout_take(&e.data, e.id->layout, &q->data))
		q->outcome = -EBADMSG;
	else
		q->outcome = 0;
}

static int ask(struct query *q, uint16_t number, uint16_t port)
{
	struct instant end = instant_add(monotonic_now(), span_ms(ANSWER_MS));
	struct pollfd wait = { client_descriptor(q->client), POLLIN, 0 };
	struct port_id target = { ANY_CLOCK, port };
	uint8_t bytes[ENVELOPE_CAPACITY];
	struct writer tlv = writer_of(bytes, sizeof(bytes));

	q->asked = management_id_find(number);
	q->outcome = -ETIMEDOUT;
	q->sequence = -EAGAIN;
	envelope_put(&tlv, q->asked, NULL);
	while (q->outcome == -ETIMEDOUT &&
	       instant_before(monotonic_now(), end)) {
		if (q->sequence == -EAGAIN)
			q->sequence = client_send(q->client, ACTION_GET, target,
						  0, bytes, tlv.length);
		if (q->sequence < 0 && q->sequence != -EAGAIN)
			return q->sequence;
		poll(&wait, 1, RETRY_MS);
		client_read(q->client);
	}
	return q->outcome;
}

/* Anyone can write to an abstract name, but not guess whom to address. */
static int begin_at(struct query *q, const char *own_path)
{
	struct port_id identity = { .number = 1 };
	int error;

	if (getrandom(&identity.clock, sizeof(identity.clock), GRND_NONBLOCK) <
	    0)
		identity.clock = rng_mix(monotonic_now().ns);
	error = client_bind(q->client, own_path, server_of(q), identity);
	return error ? error : ask(q, MID_DEFAULT_DATA_SET, ANY_PORT_NUMBER);
}

/*
 * An abstract name needs no rights, and reaches us from inside any sandbox. But
 * a daemon in another network namespace can answer only to a file.
 */
static int begin(struct query *q)
{
	struct local_address server = local_address_of(server_of(q));
	char beside[LOCAL_PATH_SIZE + 32];
	int error = begin_at(q, "");

	if (error != -ETIMEDOUT)
		return error;
	snprintf(beside, sizeof(beside), "%s/ptpsec-status.%d",
		 dirname(server.path), getpid());
	return begin_at(q, beside) ? error : 0;
}

static int ask_about_port(struct query *q, uint16_t number,
			  struct port_report *out)
{
	const struct management_data *data = &q->data;
	int error = ask(q, MID_PTPSEC_PATH_NP, number);

	*out = (struct port_report){
		.state = data->port.state,
		.redundant = data->port.redundant,
		.delay_asymmetry = data->delay_asymmetry,
		.path = data->path,
	};
	memcpy(out->name, data->port_name, sizeof(out->name));
	make_printable(out->name);
	memcpy(out->dropped, data->port.dropped, sizeof(out->dropped));
	return error;
}

static int ask_everything(struct query *q, struct report *out)
{
	int error = begin(q);

	if (!error)
		error = ask(q, MID_PARENT_DATA_SET, ANY_PORT_NUMBER);
	if (!error)
		error = ask(q, MID_PTPSEC_STATUS_NP, ANY_PORT_NUMBER);
	out->identity = q->data.own.identity;
	out->grandmaster = q->data.parent.grandmaster;
	out->status = q->data.ptpsec;
	out->port_count = MIN(q->data.port_count, MAX_PORTS);
	for (size_t i = 0; i < out->port_count && !error; i++)
		error = ask_about_port(q, i + 1, &out->ports[i]);
	return error;
}

static void explain(const struct query *q, int error, const struct log *log)
{
	const char *server = server_of(q);

	if (error == REFUSED)
		log_error(log,
			  "the daemon at %s knows no PTPsec, so nothing is "
			  "protected: is it linuxptp's?",
			  server);
	else if (error == -ENOENT || error == -ECONNREFUSED)
		log_error(log, "no daemon is listening at %s", server);
	else if (error == -ETIMEDOUT)
		log_error(log,
			  "no answer from %s when asked in domain %d, with "
			  "transportSpecific %d and %s: if the daemon has not "
			  "stalled, name its configuration with -f",
			  server,
			  (int)config_int(q->config, GLOBAL, OPT_DOMAIN_NUMBER),
			  (int)config_int(q->config, GLOBAL,
					  OPT_TRANSPORT_SPECIFIC),
			  config_int(q->config, GLOBAL, OPT_SPP) == NO_SPP
				  ? "no key"
				  : "a key");
	else
		log_error(log, "cannot ask the daemon at %s: %s", server,
			  strerror(-error));
}

void query_daemon(const struct config *config, struct report *out)
{
	const struct log log = report_failure_log(out);
	struct query q = { .config = config };
	const struct client_setup setup = { config, &log, take_answer, &q };
	int error;

	*out = (struct report){
		.domain = config_int(config, GLOBAL, OPT_DOMAIN_NUMBER),
	};
	q.client = client_create(&setup, NULL);
	if (!q.client)
		return;
	error = ask_everything(&q, out);
	/* Complaints about stray datagrams are no failure. */
	out->failure[0] = '\0';
	if (error)
		explain(&q, error, &log);
	client_destroy(q.client);
}
