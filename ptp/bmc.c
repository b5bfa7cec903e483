#include "ptp/bmc.h"

#define BETTER 1
#define BETTER_BY_TOPOLOGY 2

/* Clocks of this class or a lower one are never slaves. */
#define LAST_PRIMARY_CLASS 127

static int lower_wins(uint64_t a, uint64_t b)
{
	return a == b ? 0 : a < b ? BETTER : -BETTER;
}

/* How a candidate one step nearer to the grandmaster beats @farther. */
static int beats_farther(const struct candidate *farther)
{
	int order = port_id_compare(farther->receiver, farther->sender);

	return order == 0 ? 0 : order < 0 ? BETTER : BETTER_BY_TOPOLOGY;
}

static int compare_topology(const struct candidate *a,
			    const struct candidate *b)
{
	int steps = a->announce.steps_removed - b->announce.steps_removed;
	int order;

	if (steps == -1)
		return beats_farther(b);
	if (steps == 1)
		return -beats_farther(a);
	if (steps)
		return steps < 0 ? BETTER : -BETTER;
	order = port_id_compare(a->sender, b->sender);
	if (!order)
		order = a->receiver.number - b->receiver.number;
	return order == 0  ? 0
	       : order < 0 ? BETTER_BY_TOPOLOGY
			   : -BETTER_BY_TOPOLOGY;
}

/* Class, accuracy, variance and priority2 as one number, in their order. */
static uint64_t grade(const struct announce_body *a)
{
	return (uint64_t)a->quality.class << 32 |
	       (uint64_t)a->quality.accuracy << 24 |
	       (uint64_t)a->quality.variance << 8 | a->priority2;
}

static int compare_ieee1588(const struct candidate *a,
			    const struct candidate *b)
{
	const struct announce_body *x = &a->announce, *y = &b->announce;
	int order;

	if (x->grandmaster == y->grandmaster)
		return compare_topology(a, b);
	order = lower_wins(x->priority1, y->priority1);
	if (!order)
		order = lower_wins(grade(x), grade(y));
	return order ? order : lower_wins(x->grandmaster, y->grandmaster);
}

static int compare_g8275(const struct candidate *a, const struct candidate *b)
{
	const struct announce_body *x = &a->announce, *y = &b->announce;
	int order = lower_wins(grade(x), grade(y));

	if (!order)
		order = lower_wins(a->local_priority, b->local_priority);
	if (!order && x->quality.class > LAST_PRIMARY_CLASS)
		order = lower_wins(x->grandmaster, y->grandmaster);
	return order ? order : compare_topology(a, b);
}

int bmc_compare(enum comparison rule, const struct candidate *a,
		const struct candidate *b)
{
	if (!a || !b)
		return a ? BETTER : b ? -BETTER : 0;
	return rule == COMPARE_G8275 ? compare_g8275(a, b)
				     : compare_ieee1588(a, b);
}

bool bmc_offers_differ(const struct announce_body *a,
		       const struct announce_body *b)
{
	return a->priority1 != b->priority1 || grade(a) != grade(b) ||
	       a->grandmaster != b->grandmaster ||
	       a->steps_removed != b->steps_removed;
}

enum port_event bmc_recommend(enum comparison rule, const struct candidate *own,
			      const struct candidate *best,
			      const struct candidate *port_best,
			      enum port_state state)
{
	if (!port_best && state == PORT_LISTENING)
		return EVENT_NONE;
	if (own->announce.quality.class <= LAST_PRIMARY_CLASS)
		return bmc_compare(rule, own, port_best) > 0
			       ? EVENT_RS_GRAND_MASTER
			       : EVENT_RS_PASSIVE;
	if (bmc_compare(rule, own, best) > 0)
		return EVENT_RS_GRAND_MASTER;
	if (best == port_best)
		return EVENT_RS_SLAVE;
	return bmc_compare(rule, best, port_best) == BETTER_BY_TOPOLOGY
		       ? EVENT_RS_PASSIVE
		       : EVENT_RS_MASTER;
}
