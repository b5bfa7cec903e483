/* For a clock whose frequency comes from elsewhere, as with SyncE. */
#include <math.h>

#include "servo/algorithm.h"

static void nullf_sample(struct servo *s, const struct servo_input *in,
			 struct servo_output *out)
{
	double size = fabs((double)in->offset.ns);

	out->frequency = 0;
	if (size < s->stable_threshold || size <= s->step_threshold) {
		out->state = SERVO_LOCKED;
	} else if (servo_should_step(s, size)) {
		out->state = SERVO_JUMP;
		out->correction = span_neg(in->offset);
	}
}

const struct servo_algorithm nullf_algorithm = { .sample = nullf_sample };
