#include "ptp/monitor.h"

#include "ptp/tlv.h"

#define LONGEST_REPORT 96

static void report(const struct instance *instance, enum tlv_type type,
		   uint16_t sequence, const struct transit *t)
{
	const struct config *config = instance->config;
	const char *path =
		config_string(config, GLOBAL, OPT_SLAVE_EVENT_MONITOR);
	bool is_sync = type == TLV_SLAVE_RX_SYNC_TIMING_DATA;
	uint8_t tlvs[LONGEST_REPORT], bytes[LONGEST_REPORT];
	struct writer w = writer_of(tlvs, sizeof(tlvs));
	struct local_address to;
	struct msg m;
	size_t tlv;

	if (!*path)
		return;
	tlv = tlv_begin(&w, type);
	writer_put_port_id(&w, t->master);
	writer_put(&w, 2, t->sequence);
	writer_put_timestamp(&w, is_sync ? t->remote : t->local);
	writer_put(&w, 8,
		   span_to_scaled(is_sync ? t->correction
					  : span_neg(t->correction)));
	writer_zeros(&w, is_sync ? sizeof(int32_t) : 0);
	writer_put_timestamp(&w, is_sync ? t->local : t->remote);
	tlv_end(&w, tlv);

	m = (struct msg){
		.type = MSG_SIGNALING,
		.transport_specific =
			config_int(config, GLOBAL, OPT_TRANSPORT_SPECIFIC),
		.minor_version =
			config_int(config, GLOBAL, OPT_PTP_MINOR_VERSION),
		.domain = instance->own.domain,
		.source.clock = instance->own.identity,
		.sequence = sequence,
		.log_interval = NO_INTERVAL,
		.peer = ANY_PORT,
		.tlvs = tlvs,
		.tlvs_length = w.length,
	};
	to = local_address_of(path);
	host_call(instance->host, send_local, LOCAL_READ_WRITE, &to, bytes,
		  msg_encode(&m, bytes, sizeof(bytes)));
}

void monitor_sync(struct monitor *m, const struct transit *sync)
{
	report(m->instance, TLV_SLAVE_RX_SYNC_TIMING_DATA, m->sync_sequence++,
	       sync);
}

void monitor_delay_req(struct monitor *m, const struct transit *delay_req)
{
	report(m->instance, TLV_SLAVE_DELAY_TIMING_DATA, m->delay_sequence++,
	       delay_req);
}
