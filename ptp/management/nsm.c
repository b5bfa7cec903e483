/* The answer to a NetSync monitor. */
#include "ptp/management/catalog.h"
#include "ptp/management/server.h"
#include "ptp/management/snapshot.h"
#include "ptp/tlv.h"

void management_put_nsm_response(const struct instance *instance, int port,
				 struct writer *w)
{
	static const uint16_t data_sets[] = {
		MID_PARENT_DATA_SET,
		MID_CURRENT_DATA_SET,
		MID_TIME_PROPERTIES_DATA_SET,
	};
	const struct address *parent = &instance->parent.address;
	size_t begun = tlv_begin(w, TLV_NSM_RESPONSE);
	struct management_data data;

	snapshot_clock(instance, &data);
	snapshot_port(instance, port, &data);
	if (!parent->length)
		parent = &data.description.protocol_address;
	writer_put(w, 1, data.port.state);
	writer_zeros(w, 1);
	writer_put_address(w, parent);
	for (size_t i = 0; i < ARRAY_SIZE(data_sets); i++)
		layout_put(w, management_id_find(data_sets[i])->layout, &data);
	writer_put_timestamp(w, instance->last_ingress);
	tlv_end(w, begun);
}
