#include "tests/unit/witness.h"

#include <stdio.h>

#include "ptp/management/envelope.h"
#include "ptp/tlv.h"

static void note_departure(void *witness, const struct sim_packet *p)
{
	struct witness *w = witness;
	struct departures *seen;

	if (p->from != w->node || p->from_port != w->port)
		return;
	assert_non_null(p->msg);
	seen = &w->of[p->msg->type];
	seen->count++;
	seen->time = p->time;
	seen->length = p->msg->wire_length;
	memcpy(seen->bytes, p->bytes, seen->length);
}

void witness_start(struct witness *w, struct sim *s, struct sim_node *n,
		   int port)
{
	*w = (struct witness){ .node = n, .port = port };
	sim_tap_departures(s, note_departure, w);
}

void witness_forget(struct witness *w)
{
	memset(w->of, 0, sizeof(w->of));
}

void assert_sent_bytes(const struct witness *w, enum msg_type type,
		       size_t offset, const char *hex)
{
	uint8_t expected[MSG_MAX_LENGTH];
	size_t length = bytes_from_hex(hex, expected);

	assert_in_range(w->of[type].length, offset + length, MSG_MAX_LENGTH);
	assert_memory_equal(w->of[type].bytes + offset, expected, length);
}

void assert_sent_tail(const struct witness *w, enum msg_type type,
		      size_t offset, const char *hex)
{
	assert_in_range(w->of[type].length, offset, MSG_MAX_LENGTH);
	assert_hex_equal(w->of[type].bytes + offset,
			 w->of[type].length - offset, hex);
}

struct sim_node *add_clock(struct sim *s, int ports, const char *options)
{
	struct sim_node *n = sim_add_nodef(
		s, "[global]\n%s\n%.*s", options ? options : "",
		ports * (int)strlen("[a]\n"), "[a]\n[b]\n[c]\n[d]\n");

	assert_non_null(n);
	return n;
}

void assert_states(const struct sim_node *n, const char *expected)
{
	char text[100] = "";
	FILE *out = fmemopen(text, sizeof(text), "w");

	for (int i = 0; i < sim_data_sets(n)->port_count; i++) {
		enum port_state state = sim_port(n, i)->state;

		fprintf(out, "%s%s", i ? " " : "",
			port_state_is_master(state) ? "MASTER"
						    : port_state_name(state));
	}
	fclose(out);
	assert_string_equal(text, expected);
}

void send_management(struct sim_node *n, enum management_action action,
		     uint16_t id, const char *data, uint8_t hops)
{
	uint8_t value[ENVELOPE_CAPACITY], tlvs[ENVELOPE_CAPACITY];
	uint8_t bytes[MSG_MAX_LENGTH];
	struct writer w = writer_of(tlvs, sizeof(tlvs));
	size_t tlv = envelope_begin(&w, id);
	struct msg m = {
		.type = MSG_MANAGEMENT,
		.source = { RIG_CLIENT, 1 },
		.peer = ANY_PORT,
		.management = { hops, hops, action },
		.tlvs = tlvs,
	};

	writer_copy(&w, value, bytes_from_hex(data, value));
	tlv_end(&w, tlv);
	m.tlvs_length = w.length;
	sim_inject_local(n, LOCAL_READ_WRITE, bytes,
			 msg_encode(&m, bytes, sizeof(bytes)));
}
