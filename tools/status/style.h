/* How text for people looks: colour, symbols and units. */
#ifndef TOOLS_STATUS_STYLE_H
#define TOOLS_STATUS_STYLE_H

#include <stdio.h>

#include "tools/sim/quantity.h"
#include "tools/status/report.h"

struct style {
	bool colour;
	bool unicode;
};

/* Colour on a terminal only, unless NO_COLOR is set. Symbols by the locale. */
struct style style_for(FILE *out);

/* Escape sequences, or "" without colour. */
const char *style_health(const struct style *s, enum health health);
const char *style_heading(const struct style *s);
const char *style_end(const struct style *s);

struct quantity_text style_span(const struct style *s, struct span value);

#endif
