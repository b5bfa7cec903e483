/*
 * Finds the offset when no path is at its baseline. Where the edges leave a
 * gap, several stories would explain it: the down legs are delayed, the up legs
 * are, or both alike. The oscillator picks one, which is then followed for as
 * long as the oscillator bears it out.
 */
#ifndef DEFENCE_GAP_H
#define DEFENCE_GAP_H

#include "defence/finding.h"
#include "defence/story.h"

/* Starts out zeroed, and is zeroed whenever the gap closes. */
struct gap {
	bool following;
	bool just_opened; /* The story is one-sided and one round old. */
	struct story story;
	double excess[DIRECTIONS]; /* When the story was last followed. */

	struct story trial; /* A story that has yet to prove steady. */
	unsigned int trial_rounds;
	unsigned int unexplained_rounds;
	bool refuted; /* The last round put the prediction outside the gap. */
};

/* The legs of the paths in @ignored, as bits, are left out. */
struct finding gap_resolve(struct gap *g, const struct readings *r,
			   unsigned int ignored, const struct prediction *p);

/* Has it lately stopped following the middle, which bent the prediction? */
bool gap_guess_is_failing(const struct gap *g);

/* Drops the story, and is slow to take up another. */
void gap_give_up(struct gap *g);

/*
 * The same round again, after the story has been changed or given up.
 * BASIS_NONE if @p does not confirm the new one.
 */
struct finding gap_resume(struct gap *g, const struct readings *r,
			  const struct prediction *p);

#endif
