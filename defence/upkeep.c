#include "defence/upkeep.h"

#include <math.h>

static bool is_witnessed(const struct readings *r, const struct finding *f)
{
	for (unsigned int i = 0; i < r->count; i++)
		if (f->shares[i] > 0 && r->paths[i].padding == 0 &&
		    r->paths[i].learnt && !r->paths[i].assumed)
			return true;
	return false;
}

/* A path that loses a vote is under suspicion; for good if it is alarmed on. */
static void note_outvoting(struct baseline *b, unsigned int index,
			   const struct verdict *v, const struct finding *f)
{
	if (has_path(f->outvoted, index)) {
		if (fabs(v->asymmetry) > b->outvoted_by + v->threshold / 4)
			b->outvoted_by = fabs(v->asymmetry);
		b->convicted |= v->alarm.raised;
	} else if (!v->suspect && !b->convicted && f->basis == BASIS_PATHS &&
		   f->shares[index] == 0) {
		b->outvoted_by = 0;
	}
}

enum baseline_change upkeep_baseline(struct baseline *baselines,
				     unsigned int index, const struct lesson *l)
{
	const struct readings *r = l->readings;
	const struct finding *f = l->finding;
	const struct path_reading *path = &r->paths[index];
	struct baseline *b = &baselines[index];
	struct baseline_sample sample = {
		.round_trip = path->round_trip,
		.difference = path->offset + b->usual.standing - f->offset,
		.explicable = evidence_explicable(l->evidence, path, f),
		.witnessed = is_witnessed(r, f),
		.blur = r->blur,
		.seconds = l->seconds,
	};
	enum baseline_change change = baseline_update(b, &sample);

	note_outvoting(b, index, l->verdict, f);
	/* It was padded, so those that it outvoted may have been right. */
	for (unsigned int i = 0; i < r->count && change == BASELINE_FELL; i++) {
		baselines[i].outvoted_by = 0;
		baselines[i].convicted = false;
	}
	return change;
}
