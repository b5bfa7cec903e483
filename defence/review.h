/* Holds the story that is being followed against hindsight. */
#ifndef DEFENCE_REVIEW_H
#define DEFENCE_REVIEW_H

#include "defence/gap.h"
#include "defence/hindsight.h"

/*
 * Changes to a story whose history is clearly straighter, or gives up a bent
 * one for none. Either way it returns the moment before the bend, to which the
 * oscillator model must go back. NULL if the story stands.
 */
const struct moment *review_story(struct gap *g, const struct hindsight *h);

#endif
