/* What the box does to each message type from each side, and its commands. */
#ifndef LAB_DELAYBOX_RULES_H
#define LAB_DELAYBOX_RULES_H

#include "lab/world/frame.h"

#define SIDES 2
#define RULES_DROP (-1)

struct rule {
	/* In ns, or RULES_DROP. A ramp ends here. */
	int64_t delay;
	/* In ns per second; 0 for a static delay. */
	int64_t growth;
	int64_t since;
};

struct rules {
	const char *interfaces[SIDES];
	struct rule table[SIDES][TYPE_COUNT];
};

/* Carries out @command, cutting it up. Else prints why not, changes nothing. */
bool rules_command(struct rules *rules, char *command);

/* The delay in ns, or RULES_DROP, for a frame that came in on @side. */
int64_t rules_delay(const struct rules *rules, int side, unsigned int type,
		    int64_t arrival);

/* Reads a time of 0 to 60 s, such as "1.5us". Else prints why not. */
bool parse_duration(const char *text, int64_t *ns);

#endif
