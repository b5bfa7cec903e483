/* The plots of ptpsec-sim: a row for each scenario's worst run. */
#ifndef TOOLS_SIM_VIEWS_H
#define TOOLS_SIM_VIEWS_H

#include <stdio.h>

#include "tools/sim/study.h"

struct view {
	const char *name;
	unsigned int methods; /* Those whose traces it draws, as in a plan. */
	double row_height;
	void (*draw_head)(FILE *out);
	void (*draw_row)(FILE *out, double top, const struct study *s);
};

/* The first is the default; the last has no name. */
extern const struct view views[];

void view_draw(const struct view *v, FILE *out, const struct study *studies,
	       size_t count);

#endif
