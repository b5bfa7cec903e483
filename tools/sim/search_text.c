/* Strategies as text: see docs/threat-model.md. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "tools/sim/search_strategy.h"

#define BLANKS " \t\r"

static const char *const tactic_names[TACTICS] = {
	"step",	  "ramp",  "curve", "wave",  "noise", "bursts", "drop",
	"seesaw", "creep", "dodge", "climb", "pump",  "ambush",
};

static const char *const feature_names[FEATURES] = {
	"peer-delay", "standard-exchange", "separate-cards", "may-be-master",
	"min-delay",  "fast-sync",	   "warming",	     "lossy",
	"busy",
};

void strategy_print(const struct strategy *s, FILE *out)
{
	fprintf(out, "network seed %u paths %u untouched %d", s->seed, s->paths,
		s->untouched);
	for (enum feature f = 0; f < FEATURES; f++)
		if (strategy_has(s, f))
			fprintf(out, " %s", feature_names[f]);
	fputc('\n', out);
	for (const struct move *m = s->moves; m < s->moves + s->move_count; m++)
		fprintf(out,
			"%s legs %#x messages %#x from %.15g until %.15g "
			"size %.15g pace %.15g share %.15g\n",
			tactic_names[m->tactic], m->legs, m->messages, m->from,
			m->until, m->size, m->pace, m->share);
}

/* What is left of a line, and what was last looked for in it. */
struct words {
	char *rest;
	const char *wanted;
};

static const char *next_word(struct words *w)
{
	return strtok_r(NULL, BLANKS, &w->rest);
}

static int index_of(const char *word, const char *const *names, int count)
{
	while (count-- > 0 && strcmp(word, names[count]) != 0)
		continue;
	return count;
}

static bool take(struct words *w, const char *name, double least, double most,
		 double *out)
{
	const char *word = next_word(w);
	const char *value = next_word(w);
	char *end;

	w->wanted = name;
	if (!word || !value || strcmp(word, name) != 0)
		return false;
	*out = strtod(value, &end);
	return !*end && *out >= least && *out <= most;
}

static bool parse_network(struct words *w, struct strategy *s)
{
	double seed, paths, untouched;
	const char *word;

	if (!take(w, "seed", 0, UINT32_MAX, &seed) ||
	    !take(w, "paths", 2, MOST_SEARCHED_PATHS, &paths) ||
	    !take(w, "untouched", NO_PATH, floor(paths) - 1, &untouched))
		return false;
	*s = (struct strategy){ .seed = seed,
				.paths = paths,
				.untouched = untouched };
	w->wanted = "feature";
	while ((word = next_word(w))) {
		int feature = index_of(word, feature_names, FEATURES);

		if (feature < 0)
			return false;
		s->features |= 1U << feature;
	}
	return true;
}

static bool parse_move(const char *tactic, struct words *w, struct strategy *s)
{
	int index = index_of(tactic, tactic_names, TACTICS);
	double earliest = s->untouched == NO_PATH ? 0 : LEARNT_AT;
	struct move m = { 0 };
	double legs, messages;

	w->wanted = "tactic";
	if (index < 0 || !take(w, "legs", 0, UINT8_MAX, &legs) ||
	    !take(w, "messages", 0, UINT16_MAX, &messages) ||
	    !take(w, "from", earliest, INFINITY, &m.from) ||
	    !take(w, "until", 0, INFINITY, &m.until) ||
	    !take(w, "size", 0, 1e18, &m.size) ||
	    !take(w, "pace", 1e-3, 1e18, &m.pace) ||
	    !take(w, "share", 1e-3, 1, &m.share))
		return false;
	w->wanted = "end of the strategy";
	if (s->move_count == MOST_MOVES || next_word(w))
		return false;
	m.tactic = index;
	m.legs = legs;
	m.messages = messages;
	s->moves[s->move_count++] = m;
	return true;
}

bool strategy_parse(char *text, const char *name, const struct log *log,
		    struct strategy *out)
{
	out->paths = 0;
	for (unsigned int number = 1; text; number++) {
		struct words w = { .wanted = "network" };
		const char *first =
			strtok_r(strsep(&text, "\n"), BLANKS, &w.rest);

		if (!first || *first == '#')
			continue;
		if (out->paths ? parse_move(first, &w, out)
			       : !strcmp(first, "network") &&
					 parse_network(&w, out))
			continue;
		log_error(log, "%s:%u: expected a valid %s", name, number,
			  w.wanted);
		return false;
	}
	if (!out->paths)
		log_error(log, "%s: there is no network line", name);
	return out->paths;
}
