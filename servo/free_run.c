#include "servo/free_run.h"

bool free_run_add(struct free_run *f, uint64_t intervals, struct instant local,
		  struct instant master, double *ratio)
{
	struct span ours = instant_diff(local, f->first_local);
	struct span theirs = instant_diff(master, f->first_master);
	bool measured = f->samples > 0 && ours.ns > 0;

	if (measured && f->samples < intervals) {
		f->samples++;
		return false;
	}
	if (measured)
		*ratio = (double)theirs.ns / (double)ours.ns;
	*f = (struct free_run){ 1, local, master };
	return measured;
}
