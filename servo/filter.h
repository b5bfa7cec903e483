/* The moving median or mean of path delays. */
#ifndef SERVO_FILTER_H
#define SERVO_FILTER_H

#include "base/time.h"
#include "config.h"

/* Longer filters are cut to this, which bounds memory and time per sample. */
#define FILTER_MAX_LENGTH 16384

struct filter;

/* Over the latest @length samples, at least 1. NULL if out of memory. */
struct filter *filter_create(enum filter_type type, int length);
void filter_destroy(struct filter *f); /* Accepts NULL. */

/* Adds @sample and returns the filtered value. */
struct span filter_add(struct filter *f, struct span sample);
void filter_reset(struct filter *f);

#endif
