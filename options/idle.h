/* Settings that are valid, but do nothing for want of another. */
#ifndef OPTIONS_IDLE_H
#define OPTIONS_IDLE_H

#include "config.h"

/* Warns of each one that differs from its default. */
void idle_settings_report(const struct config *c);

#endif
