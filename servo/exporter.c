/* `ntpshm` and `refclock_sock`: another daemon steers, so these never lock. */
#include "servo/algorithm.h"

static void exporter_sample(struct servo *s, const struct servo_input *in,
			    struct servo_output *out)
{
	struct exported_sample sample = { .local = in->local,
					  .offset = in->offset,
					  .leap = in->leap };

	host_call(s->host, export_sample, &sample);
	out->frequency = 0;
}

const struct servo_algorithm exporter_algorithm = { .sample = exporter_sample };
