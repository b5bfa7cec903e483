/* The port sections of each clock's ptp4l configuration. */
#ifndef PATHS_SECTIONS_H
#define PATHS_SECTIONS_H

#include "tools/paths/writer.h"

struct sections;

struct sections *sections_create(const struct report *report);
void sections_destroy(struct sections *sections);

void sections_add(struct sections *sections, const struct route *route);

/*
 * Writes the sections of each clock whose paths all have named interfaces,
 * each after a blank line. Returns the number of clocks.
 */
int sections_write(const struct sections *sections);

#endif
