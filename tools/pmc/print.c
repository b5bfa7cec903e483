#include "tools/pmc/print.h"

#include <inttypes.h>

#include "ptp/management/envelope.h"
#include "ptp/management/server.h"
#include "ptp/tlv.h"
#include "tools/pmc/notation.h"

#define MONITOR_LABEL_WIDTH 27
#define SYNC_RECORD_SIZE 34
#define DELAY_RECORD_SIZE 30

const char *action_name(unsigned int action)
{
	static const char *const names[] = {
		"GET", "SET", "RESPONSE", "COMMAND", "ACKNOWLEDGE",
	};

	return action < ARRAY_SIZE(names) ? names[action] : "unknown";
}

static void print_label(FILE *out, const char *label, int width)
{
	fprintf(out, "\n\t\t%-*s ", MAX(width - 1, 0), label);
}

static void print_bits(FILE *out, const struct field *f, int width,
		       const struct management_data *data)
{
	for (const struct field_bit *bit = f->bits; bit->label; bit++) {
		bool set = bit_is_set(f, bit, data);

		/* Those who do not use it get linuxptp's lines only. */
		if (bit->number == NOTIFY_PTPSEC_STATE && !set)
			continue;
		print_label(out, bit->label, width);
		if (f->notation == AS_EVENTS)
			fputs(set ? "on" : "off", out);
		else
			fputs(set ? "1" : "0", out);
	}
}

static bool is_shown(const struct field *f, const struct management_data *data)
{
	if (f->notation == AS_SLAVE_COUNT)
		return data->ptpsec.is_master || data->ptpsec.slaves_served;
	return f->label;
}

static void print_fields(FILE *out, const struct management_id *id,
			 const struct management_data *data)
{
	for (const struct field *f = id->layout; f->encoding != WIRE_END; f++) {
		if (f->bits) {
			print_bits(out, f, id->label_width, data);
		} else if (is_shown(f, data)) {
			print_label(out, f->label, id->label_width);
			field_print(out, f, data);
		}
	}
}

static void print_master(FILE *out, const struct unicast_master *m)
{
	static const char *const states[] = {
		"WAIT",
		"HAVE_ANN",
		"NEED_SYDY",
		"HAVE_SYDY",
	};

	fprintf(out,
		"\n\t\t%-3s %-24s %-34s %-9s %-10u 0x%02x         0x%04x"
		"                  %-3u %-3u",
		m->selected ? "yes" : "no", port_id_format(m->identity).text,
		address_format(&m->address).text,
		m->state < ARRAY_SIZE(states) ? states[m->state] : "unknown",
		m->quality.class, m->quality.accuracy, m->quality.variance,
		m->priority1, m->priority2);
}

static void print_masters(FILE *out, struct envelope *e,
			  struct management_data *data)
{
	fprintf(out, "\n\t\tBM  %-24s %-34s %-9s %s", "identity", "address",
		"state",
		"clockClass clockQuality offsetScaledLogVariance p1  p2");
	for (size_t i = 0; i < data->master_count; i++) {
		if (!layout_take(&e->data, e->id->row, data))
			return;
		print_master(out, &data->master);
	}
}

static void print_data(FILE *out, struct envelope *e)
{
	struct management_data data = { 0 };

	if (e->number == MID_NULL_MANAGEMENT)
		return;
	if (!e->data.left) {
		fputs("empty-tlv ", out);
		return;
	}
	if (!e->id || !e->id->layout)
		return;
	fprintf(out, "%s ", e->id->name);
	if (!layout_take(&e->data, e->id->layout, &data)) {
		fputs("short-tlv ", out);
		return;
	}
	print_fields(out, e->id, &data);
	if (e->id->row)
		print_masters(out, e, &data);
}

static void print_heading(FILE *out, const struct msg *m, const char *what)
{
	fprintf(out, "\t%s seq %u %s ", port_id_format(m->source).text,
		m->sequence, what);
}

static void print_management(FILE *out, const struct msg *m)
{
	struct envelope e;

	print_heading(out, m, action_name(m->management.action));
	if (!envelope_open(m, &e)) {
		fputs("unknown-tlv ", out);
	} else if (e.is_error) {
		fputs("MANAGEMENT_ERROR_STATUS ", out);
	} else {
		fputs("MANAGEMENT ", out);
		print_data(out, &e);
	}
	fputc('\n', out);
}

static void print_count(FILE *out, const char *label, int64_t value)
{
	print_label(out, label, MONITOR_LABEL_WIDTH);
	fprintf(out, "%" PRId64, value);
}

static void print_timestamp(FILE *out, const char *label, struct reader *r)
{
	uint64_t seconds = reader_take(r, 6);

	print_label(out, label, MONITOR_LABEL_WIDTH);
	fprintf(out, "%" PRIu64 ".%09" PRIu64, seconds, reader_take(r, 4));
}

static void print_record(FILE *out, bool of_sync, struct reader *r)
{
	print_count(out, "sequenceId", (int64_t)reader_take(r, 2));
	print_timestamp(
		out, of_sync ? "syncOriginTimestamp" : "delayOriginTimestamp",
		r);
	print_count(out, "totalCorrectionField",
		    span_from_scaled(reader_take_signed(r, 8)).ns);
	if (of_sync)
		print_count(out, "scaledCumulativeRateOffset",
			    reader_take_signed(r, 4));
	print_timestamp(out,
			of_sync ? "syncEventIngressTimestamp"
				: "delayResponseTimestamp",
			r);
}

static void print_records(FILE *out, struct tlv *tlv)
{
	bool of_sync = tlv->type == TLV_SLAVE_RX_SYNC_TIMING_DATA;
	struct port_id master = reader_take_port_id(&tlv->value);
	size_t count = tlv->value.left /
		       (of_sync ? SYNC_RECORD_SIZE : DELAY_RECORD_SIZE);

	fprintf(out, "%s N %zu ",
		of_sync ? "SLAVE_RX_SYNC_TIMING_DATA"
			: "SLAVE_DELAY_TIMING_DATA_NP",
		count);
	print_label(out, "sourcePortIdentity", MONITOR_LABEL_WIDTH);
	fputs(port_id_format(master).text, out);
	while (count--)
		print_record(out, of_sync, &tlv->value);
}

static void print_signaling(FILE *out, const struct msg *m)
{
	struct reader chain = reader_of(m->tlvs, m->tlvs_length);
	struct tlv tlv;

	while (tlv_next(&chain, &tlv)) {
		if (tlv.type != TLV_SLAVE_RX_SYNC_TIMING_DATA &&
		    tlv.type != TLV_SLAVE_DELAY_TIMING_DATA)
			continue;
		print_heading(out, m, "SIGNALING");
		print_records(out, &tlv);
		fputc('\n', out);
	}
}

void print_received(FILE *out, const struct msg *m)
{
	if (m->type == MSG_MANAGEMENT)
		print_management(out, m);
	else if (m->type == MSG_SIGNALING)
		print_signaling(out, m);
}
