/* The masters that one port has heard of, and which of them qualify. */
#ifndef PTP_FOREIGN_H
#define PTP_FOREIGN_H

#include "ptp/bmc.h"
#include "ptp/channel.h"

/*
 * When it is full, only a better master gets in, in place of the worst. Those
 * that qualify are spared unless they fill more than half of it.
 */
#define FOREIGN_MASTERS_MAX 32

struct foreign_master {
	struct candidate candidate;
	uint16_t sequence;
	/* When the latest Announce and the one before it stop counting. */
	struct instant expiry[2];
	struct instant forget_at;
};

struct foreign_masters {
	struct channel *channel;
	size_t count;
	struct foreign_master masters[FOREIGN_MASTERS_MAX];
	/* The master that answers Meas: it counts without its Announces. */
	struct candidate vouched;
	struct instant vouched_until;
	/* The path trace of the latest Announce from the best of them. */
	size_t path_length;
	clock_id path[PATH_TRACE_MAX];
	struct log_limit log_limit;
};

struct announce_effect {
	bool needs_decision;
	bool from_best;
};

struct announce_effect foreign_announce(struct foreign_masters *f,
					const struct received *announce);

/* Counts @master as qualified for @duration, without its Announces. */
struct announce_effect foreign_vouch(struct foreign_masters *f,
				     const struct candidate *master,
				     struct span duration);
bool foreign_is_vouched(const struct foreign_masters *f, struct port_id sender);

/* Whether @master has fallen silent, and another brings its grandmaster. */
bool foreign_has_successor(const struct foreign_masters *f,
			   const struct candidate *master);

/* The best that qualifies now, or NULL. Valid until @f next changes. */
const struct candidate *foreign_best(const struct foreign_masters *f);

/* @sender must earn its qualification anew. */
void foreign_disqualify(struct foreign_masters *f, struct port_id sender);

/* Forgets all Announces, but not who is vouched for. */
void foreign_clear(struct foreign_masters *f);

#endif
