/*
 * A slave that follows the PTPsec paper to the letter: it feeds the daemon's
 * servo with reported - asymmetry / 2, the asymmetry being measured against the
 * first redundant path, and alarms when that against any path is too large.
 *
 * The slave's daemon runs free and only keeps the packets coming. The model
 * stamps those very packets on the wire, and steers the slave's clock. In its
 * favour, it loses no timestamp and needs no cross-timestamps.
 */
#ifndef TOOLS_SIM_PAPER_H
#define TOOLS_SIM_PAPER_H

#include "tools/sim/testbed.h"

struct paper;

/* For a testbed of METHOD_PAPER, which must not run after paper_destroy(). */
struct paper *paper_create(struct testbed *t);
void paper_destroy(struct paper *p); /* Accepts NULL. */

/* STARTING until its servo locks, then SECURE or ATTACK. It has no bound. */
struct ptpsec_status paper_status(const struct paper *p);

#endif
